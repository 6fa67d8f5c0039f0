"""Control charts, capability and cavity views of one part, from its latest production rolls."""

from dataclasses import dataclass
from typing import Annotated
from uuid import UUID

from pydantic import Field

from inspect_svc.store.documents import Approval, Revision
from inspect_svc.store.ledger import Reader
from inspect_svc.store.values import Values, latest_values, value_of
from inspect_svc.workflows.parts import PartRevision, revision_of
from tolerances.characteristics import ROLLED, Characteristic
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.geometry import gear_in_mm
from tolerances.model import Line, Model, Name
from tolerances.part import Part
from tolerances.quality.capability import Capability, Distribution, capability
from tolerances.quality.cavities import cavity_views
from tolerances.quality.cavity import CavityView
from tolerances.quality.control import ControlChart, control_charts, drift
from tolerances.record import Cavity, Record

LATEST = 125  # rolls on a chart
_SEARCHED = 2000  # the most rolls among which each cavity's are looked for
_PER_CAVITY = 12  # rolls in a cavity view


class ProcessQuery(Model):
    feature: Line = ""
    characteristic: Name = "total_composite"
    cavity: Cavity | None = None
    subgroup: Annotated[int, Field(ge=1, le=25)] = Field(
        1, description="1 gives an individuals chart; more, X̄-R."
    )
    distribution: Distribution | None = None


@dataclass(frozen=True)
class Process:
    """Lengths are in mm. Where there is no capability, a sentence says why."""

    characteristic: Characteristic
    values: list[float]
    charts: tuple[ControlChart, ControlChart] | None
    capability: Capability | str
    by_cavity: dict[int, Capability | str]
    simulated: bool


def _comparable(part: Part, feature: str) -> list[tuple[object, ...]]:
    """What must be the same for two revisions' values to belong on one chart."""
    gears = (gear_in_mm(data.gear, part.units) for data in part.feature_data if data.name == feature)
    teeth = [(gear.noun, gear.teeth, round(gear.module, 4), gear.helix_angle) for gear in gears]
    return [*teeth, *((data.kind, data.unit) for data in part.characteristic if data.name == feature)]


def same_gear(view: Reader, revision_id: UUID, feature: str) -> list[UUID]:
    """The part's approved revisions whose values of this feature or characteristic belong on one chart."""
    part = view.latest(Revision, revision_id).doc.part
    approved = (approval.subject for approval in view.labeled(Approval, part.number))
    own = _comparable(part, feature)
    return [each for each in approved if _comparable(view.latest(Revision, each).doc.part, feature) == own]


def latest_rolls(view: Reader, revision_id: UUID, feature: str, most: int) -> Values:
    return latest_values(view, same_gear(view, revision_id, feature), feature, most)


def _values(rolls: Values, characteristic: Characteristic) -> list[float]:
    return [value for roll in rolls if (value := value_of(roll, characteristic)) is not None][-LATEST:]


def _bounds(characteristic: Characteristic, rolls: Values) -> tuple[float | None, float | None]:
    """Where a charted value may lie. A whole trace must fit, so its mean loses half the usual total error."""
    low, high = characteristic.low, characteristic.high
    if not characteristic.has_two_ends or low is None or high is None:
        return low, high
    totals = _values(rolls, ROLLED["total_composite"])
    half = sum(totals) / max(1, 2 * len(totals))
    return low + half, high - half


def capability_of(
    characteristic: Characteristic, rolls: Values, size: int = 1, family: Distribution | None = None
) -> Capability | str:
    if characteristic.is_attribute:
        return f"{sum(roll.verdict == 'fail' for roll in rolls)} of the last {len(rolls)} were bad."
    low, high = _bounds(characteristic, rolls)
    family = family or characteristic.distribution
    if not characteristic.is_judged or family is None:
        return "It has no limit."
    if characteristic.rolled and (family == "normal") != characteristic.has_two_ends:
        return "The testing radius is taken as normal, and errors that are bounded at zero are not."
    if low is not None and high is not None and low >= high:
        return "The total composite error fills the whole band."
    try:
        return capability(_subgroups(_values(rolls, characteristic), size), low, high, family)
    except InputError as error:
        return str(error)


def _subgroups(values: list[float], size: int) -> list[list[float]]:
    return [values[start : start + size] for start in range(len(values) % size, len(values), size)]


def process_of(view: Reader, revision: PartRevision, query: ProcessQuery) -> Process:
    charted = revision.characteristic(query.characteristic, query.feature or revision.part.features[0].name)
    most = min(_SEARCHED, 2 * LATEST * revision.part.mold.cavities)
    rolls = latest_rolls(view, revision.id, charted.feature, most)
    by_cavity: dict[int | None, Values] = {}
    for roll in rolls:
        by_cavity.setdefault(roll.cavity, []).append(roll)
    chosen = by_cavity.get(query.cavity, []) if query.cavity else rolls
    values = _values(chosen, charted)
    subgroups = _subgroups(values, query.subgroup)
    floor = 0.0 if charted.has_natural_zero else None
    return Process(
        characteristic=charted,
        values=values,
        charts=control_charts(subgroups, floor=floor) if len(subgroups) >= 3 else None,
        capability=capability_of(charted, chosen, query.subgroup, query.distribution),
        by_cavity={
            cavity: capability_of(charted, by_cavity[cavity], 1, query.distribution)
            for cavity in sorted(filter(None, by_cavity))
        },
        simulated=any(roll.simulated for roll in chosen[-LATEST:]),
    )


def drifts(view: Reader, revision_id: UUID, feature: Feature) -> list[tuple[str, int]]:
    """The characteristics that are heading for a limit, and which way. Each cavity counts from its own level."""
    rolls, found = latest_rolls(view, revision_id, feature.name, 200), []
    for each in feature.characteristics:
        known = [(roll.cavity, value) for roll in rolls if (value := value_of(roll, each)) is not None]
        low, high = _bounds(each, rolls)
        if not known or high is None:
            continue
        firsts: dict[int | None, list[float]] = {}
        for cavity, value in known[: max(1, len(known) // 2)]:
            firsts.setdefault(cavity, []).append(value)
        levels = {cavity: sum(values) / len(values) for cavity, values in firsts.items()}
        center = sum(levels.values()) / len(levels)
        if way := drift(
            [value - levels[cavity] + center for cavity, value in known if cavity in levels], low, high
        ):
            found.append((each.name, way))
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
