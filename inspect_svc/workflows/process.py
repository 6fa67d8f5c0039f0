"""Control charts, capability and cavity views of one part, from its latest production rolls."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Annotated, Any
from uuid import UUID

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.store.counting import MEASURES_A_GEAR
from inspect_svc.store.documents import Approval, Revision, Studied
from inspect_svc.store.ledger import Reader
from inspect_svc.store.tables import inspections
from inspect_svc.workflows.parts import PartRevision, revision_of
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.geometry import gear_in_mm
from tolerances.model import Line, Model
from tolerances.part import Part
from tolerances.quality.capability import Capability, Distribution, capability
from tolerances.quality.cavities import cavity_views
from tolerances.quality.cavity import CavityView
from tolerances.quality.control import ControlChart, control_charts, drift
from tolerances.record import Cavity, Record

LATEST = 125  # rolls on a chart
_SEARCHED = 2000  # the most rolls among which each cavity's are looked for
_PER_CAVITY = 12  # rolls in a cavity view

# Fixed beforehand: picking the family by a test of fit goes wrong most of the time.
FAMILIES: dict[Studied, Distribution] = {
    "total_composite": "lognormal",
    "tooth_to_tooth": "lognormal",
    "runout": "rayleigh",
    "testing_radius": "normal",
}


class ProcessQuery(Model):
    feature: Line = ""
    characteristic: Studied = "total_composite"
    cavity: Cavity | None = None
    subgroup: Annotated[int, Field(ge=1, le=25)] = Field(
        1, description="1 gives an individuals chart; more, X̄-R."
    )
    distribution: Distribution | None = None


@dataclass(frozen=True)
class Process:
    """Charts and standard deviations are in mm. Where there is no capability, a sentence says why."""

    feature: Feature
    values: list[float]
    charts: tuple[ControlChart, ControlChart] | None
    capability: Capability | str
    by_cavity: dict[int, Capability | str]
    simulated: bool


def _same_gear(view: Reader, revision_id: UUID, feature: str) -> list[UUID]:
    """The part's revisions whose values belong on one chart: those with the same teeth."""
    part = view.latest(Revision, revision_id).doc.part

    def teeth(other: Part) -> list[tuple[int, float, float]]:
        gears = (gear_in_mm(data.gear, other.units) for data in other.feature_data if data.name == feature)
        return [(gear.teeth, round(gear.module, 4), gear.helix_angle) for gear in gears]

    approved = (approval.subject for approval in view.labeled(Approval, part.number))
    return [each for each in approved if teeth(view.latest(Revision, each).doc.part) == teeth(part)]


def latest_rolls(
    view: Reader, revision_id: UUID, feature: str, most: int, lots: Sequence[UUID] | None = None
) -> list[sa.Row[Any]]:
    """The whole rolls that count, oldest first: of a part, over its revisions; or of some of its `lots`."""
    column, revisions = inspections.c, _same_gear(view, revision_id, feature)
    query = (
        sa.select(*column["seq", "revision_id", "lot_id", "piece", "cavity", "simulated", *FAMILIES])
        .where(column.feature == feature, column.total_composite.is_not(None), MEASURES_A_GEAR)
        .order_by(column.seq.desc())
        .limit(most)
    )
    if lots is not None:
        found = list(view.connection.execute(query.where(column.lot_id.in_(lots))))
    else:
        # One by one, so that each is read in order from its index.
        found = [
            row
            for each in revisions
            for row in view.connection.execute(query.where(column.revision_id == each))
        ]
    return sorted(found, key=attrgetter("seq"))[-most:]


def _values(rolls: list[sa.Row[Any]], name: str, cavity: int | None = None) -> list[float]:
    values = (getattr(roll, name) for roll in rolls if cavity in (None, roll.cavity))
    return [value for value in values if value is not None][-LATEST:]


def _radius_band(feature: Feature, rolls: list[sa.Row[Any]]) -> tuple[float, float] | None:
    """Where a mean radius may lie: the whole trace must fit, so each end loses half the usual total error."""
    limit = feature.limits.testing_radius
    if limit is None or limit.min is None:
        return None
    totals = _values(rolls, "total_composite")
    half = sum(totals) / max(1, 2 * len(totals))
    return limit.min + half, limit.max - half


def _bounds(feature: Feature, name: Studied, rolls: list[sa.Row[Any]]) -> tuple[float | None, float] | None:
    limit = getattr(feature.limits, name)
    return _radius_band(feature, rolls) if name == "testing_radius" else limit and (None, limit.max)


def capability_of(
    feature: Feature,
    name: Studied,
    rolls: list[sa.Row[Any]],
    size: int = 1,
    family: Distribution | None = None,
) -> Capability | str:
    bounds = _bounds(feature, name, rolls)
    if bounds is None:
        return "It has no limit."
    family = family or FAMILIES[name]
    if (family == "normal") != (name == "testing_radius"):
        return "The testing radius is taken as normal, and errors that are bounded at zero are not."
    if bounds[0] is not None and bounds[0] >= bounds[1]:
        return "The total composite error fills the whole band."
    try:
        return capability(_subgroups(_values(rolls, name), size), *bounds, family)
    except InputError as error:
        return str(error)


def _subgroups(values: list[float], size: int) -> list[list[float]]:
    return [values[start : start + size] for start in range(len(values) % size, len(values), size)]


def process_of(view: Reader, revision: PartRevision, query: ProcessQuery) -> Process:
    feature, name = revision.feature(query.feature or revision.part.features[0].name), query.characteristic
    rolls = latest_rolls(
        view, revision.id, feature.name, min(_SEARCHED, 2 * LATEST * revision.part.mold.cavities)
    )
    by_cavity: dict[int | None, list[sa.Row[Any]]] = {}
    for roll in rolls:
        by_cavity.setdefault(roll.cavity, []).append(roll)
    chosen = by_cavity.get(query.cavity, []) if query.cavity else rolls
    values = _values(chosen, name)
    subgroups = _subgroups(values, query.subgroup)
    floor = None if name == "testing_radius" else 0.0
    return Process(
        feature=feature,
        values=values,
        charts=control_charts(subgroups, floor=floor) if len(subgroups) >= 3 else None,
        capability=capability_of(feature, name, chosen, query.subgroup, query.distribution),
        by_cavity={
            cavity: capability_of(feature, name, by_cavity[cavity], 1, query.distribution)
            for cavity in sorted(filter(None, by_cavity))
        },
        simulated=any(roll.simulated for roll in chosen[-LATEST:]),
    )


def drifts(view: Reader, revision_id: UUID, feature: Feature) -> list[tuple[Studied, int]]:
    """The characteristics that are heading for a limit, and which way. Each cavity counts from its own level."""
    rolls, found = latest_rolls(view, revision_id, feature.name, 200), []
    for name in FAMILIES:
        known, bounds = (
            [roll for roll in rolls if getattr(roll, name) is not None],
            _bounds(feature, name, rolls),
        )
        if not known or bounds is None:
            continue
        firsts: dict[int | None, list[float]] = {}
        for roll in known[: max(1, len(known) // 2)]:
            firsts.setdefault(roll.cavity, []).append(getattr(roll, name))
        levels = {cavity: sum(values) / len(values) for cavity, values in firsts.items()}
        center = sum(levels.values()) / len(levels)
        values = [
            getattr(roll, name) - levels[roll.cavity] + center for roll in known if roll.cavity in levels
        ]
        if way := drift(values, *bounds):
            found.append((name, way))
    return found


def _drawn_size(feature: Feature) -> float | None:
    limit = feature.limits.testing_radius
    return round(((limit.min or 0) + limit.max) / 2, 3) if limit else None


def cavities_of(view: Reader, revision: PartRevision, feature: Feature) -> tuple[list[CavityView], bool]:
    """Each cavity from its latest rolls, and whether any of those was simulated."""
    cavities = revision.part.mold.cavities
    chosen: dict[int | None, list[int]] = {}
    rolls = latest_rolls(view, revision.id, feature.name, min(_SEARCHED, 10 * _PER_CAVITY * cavities))
    # A revision that changes the size or the cavities means other steel, which earlier rolls say nothing about.
    others = (revision_of(view, each) for each in {roll.revision_id for roll in rolls})
    same_steel = {
        each.id
        for each in others
        if each.part.mold.cavities == cavities
        and _drawn_size(each.feature(feature.name)) == _drawn_size(feature)
    }
    for roll in (each for each in rolls if each.revision_id in same_steel):
        chosen.setdefault(roll.cavity or (1 if cavities == 1 else None), []).append(roll.seq)
    seqs = [seq for cavity, own in chosen.items() if cavity for seq in own[-_PER_CAVITY:]]
    records = [entry.doc for entry in view.by_seq(Record, seqs)]
    return cavity_views(feature, max([cavities, *filter(None, chosen)]), records), any(
        each.simulated for each in records
    )
