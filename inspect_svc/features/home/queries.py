"""What needs attention in the plant, and what is left to set up."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated

from pydantic import Field

from inspect_svc.features.alerts.queries import count_stuck_alerts
from inspect_svc.features.benches.models import CheckGear
from inspect_svc.features.benches.queries import CheckGearState, check_gear_state
from inspect_svc.features.deliveries.queries import unsettled
from inspect_svc.features.documents.models import Report
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import CalibrationState, calibration_state
from inspect_svc.features.lots.customers import UNNAMED, trouble_text, untold_customers
from inspect_svc.features.lots.look_backs import LookBack, look_backs
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.quantities import certificates_of
from inspect_svc.features.lots.queries import canceled_lots_with_fails, count_lots, lots_in_trouble
from inspect_svc.features.lots.search import LotSearch, find_lots
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import PartRevision, all_revisions
from inspect_svc.features.plant.queries import today
from inspect_svc.features.quarantines.models import Quarantine
from inspect_svc.features.quarantines.queries import in_force
from inspect_svc.features.records.yields import FirstPass, first_pass, recent_fails
from inspect_svc.features.runs.molds import mold_of
from inspect_svc.features.runs.plans import plan_of_run
from inspect_svc.features.runs.queries import ListedRun, active_runs, runs_with_unsorted_parts
from inspect_svc.features.runs.shots import checks_of
from inspect_svc.features.runs.summary import superseded_by
from inspect_svc.features.selections.queries import in_production
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import SILENT_AFTER, Status, station_status
from inspect_svc.features.suppliers.models import AuditFinding, Supplier
from inspect_svc.features.suppliers.queries import overdue_actions
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import ClockStep
from inspect_svc.ledger.timekeeping import LAST_LEAP
from tolerances.model import Model
from tolerances.quality.runs import Check
from tolerances.quality.standing import RELEASED_STATES, UNDECIDED, LotStanding
from tolerances.record import PieceRecord

_MOST_FALLEN = 12
_CLOCK_NEWS = timedelta(days=3)  # long enough to outlast a weekend
_MOST_OF_A_KIND = 10


@dataclass(frozen=True)
class Fallen:
    """A lot that was let go, and whose decision no longer holds, or of which too much was shipped."""

    lot: Entry[Lot]
    standing: LotStanding
    certificates: list[Entry[Report]]
    news: str  # what is wrong, and where it went
    untold: list[str]

    @property
    def needs_decision(self) -> bool:
        return self.standing.holds is False and self.standing.state in (*RELEASED_STATES, *UNDECIDED)


def _fallen(view: Reader, lot: Entry[Lot]) -> Fallen:
    standing = standing_of_lot(view, lot)
    untold = [name or UNNAMED for name in untold_customers(view, lot, standing)]
    return Fallen(lot, standing, certificates_of(view, lot.id), trouble_text(view, lot, standing), untold)


class Period(Model):
    days: Annotated[int, Field(ge=1, le=366)] = 30


@dataclass(frozen=True)
class Tile:
    """A run on its press."""

    listed: ListedRun
    last: Check | None
    blocked: frozenset[int]
    late_first_shot: bool
    superseded: bool


def _tile(view: Reader, listed: ListedRun) -> Tile:
    run = listed.run
    fresh = [
        check for check in checks_of(view, run.id, 8) if check.rechecks is None or check.outcome == "fail"
    ]
    mold = mold_of(view, view.latest(Revision, run.doc.revision_id).doc.part, run.doc.mold)
    hours = plan_of_run(view, run).check_hours or 4
    late = listed.state == "first_shot" and view.now > run.doc.at + timedelta(hours=hours)
    return Tile(listed, fresh[-1] if fresh else None, mold.blocked, late, bool(superseded_by(view, run)))


@dataclass(frozen=True)
class Overview:
    tiles: list[Tile]  # the worst first
    unsorted: list[ListedRun]  # that are not held, but made suspect parts
    silent: list[tuple[Entry[Station], Status]]
    stuck_alerts: int
    held_deliveries: int
    clock_jumps: list[tuple[datetime, datetime]]  # of late, each from and to
    first_pass: FirstPass
    fails: list[Entry[PieceRecord]]
    missing: list[str]  # part, master, gauge, blocks, station, supplier
    stations: list[Entry[Station]]
    lots: list[tuple[Entry[Lot], Row]]  # not yet decided
    fallen: list[Fallen]
    counts: dict[str, int]  # of all such lots, by the state that a search takes
    unsorted_in_all: int
    quarantines: list[Entry[Quarantine]]
    canceled_with_fails: list[Entry[Lot]]
    drafts: list[PartRevision]
    calibrations: list[tuple[Entry[Equipment], CalibrationState]]  # overdue or due soon
    check_gears: list[CheckGearState]  # due or out
    look_backs: list[LookBack]  # with lots to decide
    actions: list[Entry[AuditFinding]]
    late_reports: list[Entry[Nonconformance]]  # whose actions are overdue

    def listed(self, state: str) -> int:
        """Count the undecided lots of this state that are shown."""
        return sum(row.state == state for _, row in self.lots)


def _clock_jumps(view: Reader) -> list[tuple[datetime, datetime]]:
    jumps = [
        *((each.doc.was, each.at) for each in view.every(ClockStep)[-3:]),
        *filter(None, [LAST_LEAP.get(view)]),
    ]
    return [(was, to) for was, to in jumps if timedelta(0) <= view.now - to < _CLOCK_NEWS]


def overview(view: Reader, period: Period) -> Overview:
    since = view.now - timedelta(days=period.days)
    revisions = all_revisions(view)
    day = today(view)
    equipment = [entry for entry in view.current(Equipment) if entry.doc.active]
    stations = [entry for entry in view.current(Station) if entry.doc.active]
    have = {entry.doc.kind for entry in equipment} | {
        name
        for name, some in (("part", revisions), ("station", stations), ("supplier", view.every(Supplier)))
        if some
    }
    states = ((entry, calibration_state(view, entry, day)) for entry in equipment)
    searches = (LotSearch(state=state, limit=_MOST_OF_A_KIND) for state in reversed(UNDECIDED))
    heard = ((each, station_status(view, each.subject)) for each in stations if each.doc.remote)
    checks = (check_gear_state(view, each, view.now) for each in view.current(CheckGear))
    unsorted = [each for each in runs_with_unsorted_parts(view) if each.state != "held"]
    return Overview(
        tiles=[_tile(view, each) for each in active_runs(view)],
        unsorted=unsorted[:_MOST_OF_A_KIND],
        unsorted_in_all=len(unsorted),
        silent=[(each, status) for each, status in heard if status and status.silent > SILENT_AFTER],
        clock_jumps=_clock_jumps(view),
        held_deliveries=len(unsettled(view)),
        stuck_alerts=count_stuck_alerts(view),
        first_pass=first_pass(view, since, in_production(view)),
        fails=recent_fails(view, since, 8),
        missing=[
            name for name in ("part", "master", "gauge", "blocks", "station", "supplier") if name not in have
        ],
        stations=stations,
        lots=[item for search in searches for item in find_lots(view, search).items],
        fallen=[_fallen(view, lot) for lot in lots_in_trouble(view, _MOST_FALLEN)],
        counts=count_lots(view),
        quarantines=in_force(view),
        canceled_with_fails=canceled_lots_with_fails(view),
        drafts=[each for each in revisions if each.state == "draft"],
        calibrations=[(entry, state) for entry, state in states if state.due_soon or not state.fit],
        check_gears=[each for each in checks if each.fault],
        look_backs=[each for each in look_backs(view, awaited=True) if each.undecided],
        actions=overdue_actions(view),
        late_reports=[
            each
            for each in view.current(Nonconformance)
            if each.doc.state == "open" and each.doc.due and each.doc.due < day
        ],
    )
