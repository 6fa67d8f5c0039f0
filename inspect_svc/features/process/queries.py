"""Control charts, capability and cavity views of one part, from its latest production rolls."""

from collections.abc import Iterable
from datetime import datetime
from operator import attrgetter
from typing import Annotated, Literal, TypeVar
from uuid import UUID, uuid5

from pydantic import Field

from inspect_svc.features.claims.examining import examine
from inspect_svc.features.documents.basis import Basis, Examined
from inspect_svc.features.imports.queries import imported_values
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.parts.models import Approval, Revision
from inspect_svc.features.parts.queries import PartRevision, revision_of
from inspect_svc.features.plant.queries import start_of, zone_of
from inspect_svc.features.process.models import ControlLimits
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.records.values import PieceValues, Values, latest_values, value_of
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent
from inspect_svc.features.runs.summary import happened
from inspect_svc.ledger.entries import Reader
from reports.process import Mark, Point, Process
from reports.wording import moment
from tolerances.characteristics import ROLLED, Characteristic
from tolerances.days import Day, require_in_order
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.geometry import gear_in_mm
from tolerances.model import Line, Model, Name
from tolerances.part import Part
from tolerances.quality.capability import Capability, Distribution, capability
from tolerances.quality.cavities import cavity_views
from tolerances.quality.cavity import CavityView
from tolerances.quality.control import compare, control_charts, drift
from tolerances.record import Cavity, Record

LATEST = 125  # rolls on a chart
MOST_IN_A_PERIOD = 600
T = TypeVar("T")
_CHARTS = UUID(int=3)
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
    since: Day | None = None
    until: Day | None = None
    pieces: Literal["cold", "hot"] = Field(
        "cold", description="Hot ones came before the wait after molding was over."
    )
    event: UUID | None = Field(None, title="Before and after", description="An event of a run or a mold.")


def _comparable(part: Part, feature: str) -> list[tuple[object, ...]]:
    """Say what must be the same for two revisions' values to belong on one chart."""
    gears = (gear_in_mm(data.gear, part.units) for data in part.feature_data if data.name == feature)
    teeth = [(gear.noun, gear.teeth, round(gear.module, 4), gear.helix_angle) for gear in gears]
    return [*teeth, *((data.kind, data.unit) for data in part.characteristic if data.name == feature)]


def same_gear(view: Reader, revision_id: UUID, feature: str) -> list[UUID]:
    """Give the part's approved revisions whose values of this feature or characteristic belong on one chart."""
    part = view.latest(Revision, revision_id).doc.part
    approved = dict.fromkeys(approval.subject for approval in view.labeled(Approval, part.number))
    own = _comparable(part, feature)
    return [each for each in approved if _comparable(view.latest(Revision, each).doc.part, feature) == own]


def latest_rolls(view: Reader, revision_id: UUID, feature: str, most: int) -> Values:
    return latest_values(view, same_gear(view, revision_id, feature), feature, most)


def _values(rolls: Values, characteristic: Characteristic, most: int = LATEST) -> list[float]:
    return [value for roll in rolls if (value := value_of(roll, characteristic)) is not None][-most:]


def _bounds(characteristic: Characteristic, rolls: Values) -> tuple[float | None, float | None]:
    """Give where a charted value may lie. A whole trace must fit, so its mean loses half the usual total error."""
    low = characteristic.low
    high = characteristic.high
    if not characteristic.has_two_ends or low is None or high is None:
        return low, high
    totals = _values(rolls, ROLLED["total_composite"])
    half = sum(totals) / max(1, 2 * len(totals))
    return low + half, high - half


def capability_of(
    characteristic: Characteristic,
    rolls: Values,
    size: int = 1,
    family: Distribution | None = None,
    most: int = LATEST,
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
        return capability(subgroups_of(_values(rolls, characteristic, most), size), low, high, family)
    except InputError as error:
        return str(error)


def subgroups_of(values: list[T], size: int) -> list[list[T]]:
    return [values[start : start + size] for start in range(len(values) % size, len(values), size)]


def chart_id(part: Part, charted: Characteristic, query: ProcessQuery) -> UUID:
    shape = _comparable(part, charted.feature)
    return uuid5(
        _CHARTS,
        repr((part.number.casefold(), charted.feature, charted.name, query.cavity, query.pieces, shape)),
    )


def _point(view: Reader, row: PieceValues, lots: dict[UUID, str]) -> Point:
    if row.lot_id and row.lot_id not in lots:
        lot = view.find(Lot, row.lot_id)
        lots[row.lot_id] = lot.doc.number if lot else ""
    number = lots[row.lot_id] if row.lot_id else row.imported_lot or ""
    return Point(row.id, datetime.fromisoformat(row.at), number, row.cavity, row.is_imported)


def _marks(view: Reader, part: Part, points: list[Point]) -> list[Mark]:
    """List what was done to the part's molds and runs while these points were made."""
    if not points:
        return []
    of_runs = view.labeled(RunEvent, part.number)
    retracted = {entry.doc.retracts for entry in of_runs}
    events = [
        happened(each)
        for each in of_runs
        if each.id not in retracted and each.doc.kind in ("adjusted", "resin")
    ]
    events += [happened(each) for each in view.labeled(MoldEvent, part.number) if each.doc.kind != "added"]
    marks = [Mark(each.id, each.at, f"{each.what}. {each.why}".strip()) for each in events]
    marks += [
        Mark(run.id, run.doc.at, f"Run {run.doc.number} started on {run.doc.press}.")
        for run in view.labeled(Run, part.number)
    ]
    return sorted(
        (mark for mark in marks if points[0].at <= mark.at <= points[-1].at), key=lambda mark: mark.at
    )


def _charted(revision: PartRevision, query: ProcessQuery) -> Characteristic:
    return revision.characteristic(query.characteristic, query.feature or revision.part.features[0].name)


def _most_shown(query: ProcessQuery) -> int:
    return MOST_IN_A_PERIOD if query.since else LATEST


def process_rolls(view: Reader, revision: PartRevision, query: ProcessQuery) -> Values:
    """List the records that a chart and its cavities' indices are drawn from, in the order that they were made."""
    zone = zone_of(view)
    charted = _charted(revision, query)
    feature = charted.feature
    require_in_order(query.since, query.until)
    period = (
        start_of(query.since, zone) if query.since else None,
        start_of(query.until, zone, 1) if query.until else None,
    )
    revisions = same_gear(view, revision.id, feature)
    most = min(_SEARCHED, 2 * _most_shown(query) * revision.part.mold.cavities)
    rolls = latest_values(view, revisions, feature, most, period=period, hot=query.pieces == "hot")
    if query.pieces == "cold":
        rolls += imported_values(view, revision.part.number, revisions, charted, most, period)
    return sorted(rolls, key=attrgetter("at"))[-most:]  # a floor PC may deliver late


def own_seqs(rolls: Iterable[PieceValues]) -> list[int]:
    return [roll.seq for roll in rolls if not roll.is_imported]


def imports_among(rolls: Iterable[PieceValues]) -> list[UUID]:
    return list(dict.fromkeys(roll.id for roll in rolls if roll.is_imported))


def examine_process(view: Reader, revision: PartRevision, query: ProcessQuery) -> Examined:
    rolls = process_rolls(view, revision, query)
    return examine(view, Basis(records=at_seqs(own_seqs(rolls)), imports=lambda: imports_among(rolls)))


def process_of(view: Reader, revision: PartRevision, query: ProcessQuery) -> Process:
    part = revision.part
    zone = zone_of(view)
    charted = _charted(revision, query)
    shown = _most_shown(query)
    rolls = process_rolls(view, revision, query)
    by_cavity: dict[int | None, Values] = {}
    for roll in rolls:
        by_cavity.setdefault(roll.cavity, []).append(roll)
    chosen = by_cavity.get(query.cavity, []) if query.cavity else rolls
    valued = [roll for roll in chosen if value_of(roll, charted) is not None][-shown:]
    values = _values(valued, charted, shown)
    lots = dict[UUID, str]()
    points = [_point(view, group[-1], lots) for group in subgroups_of(valued, query.subgroup)]
    subgroups = subgroups_of(values, query.subgroup)
    marks = _marks(view, part, points)
    limits = view.last(ControlLimits, chart_id(part, charted, query))
    fixed = (limits.doc.center or 0.0, limits.doc.sigma) if limits and limits.doc.sigma else None
    floor = 0.0 if charted.has_natural_zero else None
    comparison = None
    if event := next((mark for mark in marks if mark.id == query.event), None):
        before = sum(datetime.fromisoformat(roll.at) < event.at for roll in valued)
        comparison = compare(values[:before], values[before:])
    cavities = sorted(filter(None, by_cavity))
    return Process(
        characteristic=charted,
        values=values,
        points=points,
        marks=marks,
        fixed=fixed is not None,
        limits_set=f"by {limits.who}, {moment(limits.at, zone)}: {limits.why}" if limits else "",
        event=event,
        comparison=comparison,
        cavity_values={cavity: _values(by_cavity[cavity], charted) for cavity in cavities},
        charts=control_charts(subgroups, floor=floor, fixed=fixed) if len(subgroups) >= 3 else None,
        capability=capability_of(charted, chosen, query.subgroup, query.distribution, shown),
        by_cavity={
            cavity: capability_of(charted, by_cavity[cavity], 1, query.distribution) for cavity in cavities
        },
        simulated=any(roll.simulated for roll in chosen[-shown:]),
    )


def drifts(view: Reader, revision_id: UUID, feature: Feature) -> list[tuple[str, int]]:
    """List the characteristics that are heading for a limit, and which way. Each cavity counts from its own level."""
    rolls = latest_rolls(view, revision_id, feature.name, 200)
    found = []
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


def cavity_rolls(view: Reader, revision: PartRevision, feature: Feature) -> list[int]:
    """List the seqs of each cavity's latest rolls."""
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
    return [seq for cavity, own in chosen.items() if cavity for seq in own[-_PER_CAVITY:]]


def cavities_of(view: Reader, revision: PartRevision, feature: Feature) -> tuple[list[CavityView], bool]:
    """Describe each cavity from its latest rolls, and tell whether any of those was simulated."""
    records = [entry.doc for entry in view.by_seq(Record, cavity_rolls(view, revision, feature))]
    cavities = max([revision.part.mold.cavities, *(each.cavity or 1 for each in records)])
    return cavity_views(feature, cavities, records), any(each.simulated for each in records)
