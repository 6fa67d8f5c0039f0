"""Which master suits a part, its size and runout on a day, and how it wears."""

import math
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise
from typing import Any

import numpy as np

from inspect_svc.features.equipment.models import Calibration, Equipment, MasterNumbers
from inspect_svc.features.equipment.queries import (
    calibration_at,
    equipment_in_use,
    equipment_named,
    history_of,
)
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.rolling.measuring.master import oversize
from tolerances.units import format_length

SAME_THICKNESS = 0.0013  # mm: half of a drawing's last place in inches
OTHER_THICKNESS = 0.05  # modules. A spare or a worn master is nearer; further off, it is another, or a typo
_NO_SIZE = 0.0001  # mm: a drawing's rounding of a standard tooth, which is not worth a line on a report


def master_mismatch(master: Equipment, feature: Feature) -> str | None:
    """Say what keeps this master from standing in for the one on the part's drawing."""
    gear = feature.gear
    wanted = feature.master
    for what, its, ours in (
        ("pitch", master.module, gear.module),
        ("pressure angle", master.pressure_angle, gear.pressure_angle),
        (
            "coast pressure angle",
            master.coast_pressure_angle or master.pressure_angle,
            gear.coast_pressure_angle or gear.pressure_angle,
        ),
        ("helix angle", abs(master.helix_angle), gear.master_helix),
    ):
        if not math.isclose(its or 0, ours, rel_tol=5e-4):
            return f"its {what} is not the gear's, so it cannot mesh"
    if master.teeth != wanted.teeth:
        return f"it has {master.teeth} teeth, and the part calls for {wanted.teeth}"
    if abs((master.tooth_thickness or 0) - wanted.tooth_thickness) > OTHER_THICKNESS * gear.module:
        return f"the part calls for teeth about {format_length(wanted.tooth_thickness, feature.units)} thick"
    return None


def masters_for(view: Reader, feature: Feature) -> list[Entry[Equipment]]:
    return [each for each in equipment_in_use(view, "master") if master_mismatch(each.doc, feature) is None]


def usual_masters(view: Reader, feature: Feature) -> list[Entry[Equipment]]:
    """List those that a job may mean when it names none: just the drawing's, or else the spares."""
    suited, drawn = masters_for(view, feature), feature.master.tooth_thickness
    return [
        each for each in suited if abs((each.doc.tooth_thickness or 0) - drawn) <= SAME_THICKNESS
    ] or suited


def master_on_the_bench(view: Reader, name: str, feature: Feature) -> Entry[Equipment] | None:
    """Give the master of this name; or, without one, the only master that can be meant."""
    if not name:
        suited = usual_masters(view, feature)
        if len(suited) > 1:
            raise InputError("Several masters suit this part. Choose the one on the bench.")
        return next(iter(suited), None)
    master = equipment_named(view, "master", name)
    if mismatch := master_mismatch(master.doc, feature):
        raise InputError(f"Master {master.doc.name} does not suit this part: {mismatch}.")
    return master


def numbers_at(view: Reader, master: Entry[Equipment], at: datetime) -> MasterNumbers:
    """Give the size and the runout that a master was last left with. Until it has a size, its record gives one."""
    history = history_of(view, master.subject)
    in_force = calibration_at(history, at, zone_of(view))
    so_far = history[: history.index(in_force) + 1] if in_force else []
    left = [each.doc.left for each in reversed(so_far) if each.doc.left]
    size = next(
        (each for each in left if each.has_size), MasterNumbers(tooth_thickness=master.doc.tooth_thickness)
    )
    return size.model_copy(
        update={"runout": next((each.runout for each in left if each.runout is not None), None)}
    )


def master_conditions(
    view: Reader, master: Entry[Equipment] | None, feature: Feature, at: datetime
) -> dict[str, Any]:
    """Give the fields of a roll's `Conditions` that say how the master on the bench differs from the drawing's."""
    if master is None:
        return {}
    numbers = numbers_at(view, master, at)
    larger = round(oversize(feature, numbers.tooth_thickness, numbers.test_radius), 7)
    return {"master_oversize": larger if abs(larger) > _NO_SIZE else 0.0, "master_runout": numbers.runout}


def thickness_of(master: Equipment, numbers: MasterNumbers) -> float | None:
    """Give the tooth thickness, from a test radius if need be, so that one trend holds both."""
    if numbers.test_radius is None:
        return numbers.tooth_thickness
    module, angles = (
        master.module or 0,
        (master.pressure_angle, master.coast_pressure_angle or master.pressure_angle),
    )
    pitch_radius = (master.teeth or 0) * module / (2 * math.cos(math.radians(master.helix_angle)))
    return math.pi * module / 2 + (numbers.test_radius - pitch_radius) * sum(
        math.tan(math.radians(angle or 0)) for angle in angles
    )


@dataclass(frozen=True)
class Wear:
    """A master's as-found values by day, in mm."""

    thickness: list[tuple[date, float]]
    runout: list[tuple[date, float]]
    loss_a_year: float | None  # of thickness, between calibrations. Regrinding is not wear


def wear_of(master: Equipment, history: list[Entry[Calibration]]) -> Wear:
    found = [(each.doc, each.doc.found) for each in history if each.doc.found]
    thickness = [(doc.on, size) for doc, numbers in found if (size := thickness_of(master, numbers))]
    left = {doc.on: size for doc, _ in found if doc.left and (size := thickness_of(master, doc.left))}
    spans = [
        ((day - before).days, left.get(before, was) - size)
        for (before, was), (day, size) in pairwise(thickness)
    ]
    days, lost = np.sum(spans, axis=0).tolist() if spans else (0, 0)
    runout = [(doc.on, numbers.runout) for doc, numbers in found if numbers.runout is not None]
    return Wear(thickness, runout, 365.25 * lost / days if days else None)
