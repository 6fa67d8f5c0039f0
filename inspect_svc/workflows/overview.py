"""What needs attention in the plant, and what is left to set up."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from inspect_svc.store.documents import AuditFinding, Equipment, Lot, Station, Supplier
from inspect_svc.store.ledger import Entry, Reader
from inspect_svc.workflows.calibration import Fitness, LookBack, fitness_on, look_backs
from inspect_svc.workflows.parts import PartRevision, all_revisions
from inspect_svc.workflows.plant import today
from inspect_svc.workflows.searching import LotSearch, find_lots
from inspect_svc.workflows.suppliers import overdue_actions


@dataclass(frozen=True)
class Overview:
    missing: list[str]  # part, master, gauge, blocks, station, supplier
    stations: list[Entry[Station]]
    lots: list[tuple[Entry[Lot], sa.Row[Any]]]  # not yet decided
    drafts: list[PartRevision]
    calibrations: list[tuple[Entry[Equipment], Fitness]]  # overdue or due soon
    look_backs: list[LookBack]  # with lots to decide
    actions: list[Entry[AuditFinding]]


def overview(view: Reader) -> Overview:
    revisions, day = all_revisions(view), today(view)
    equipment = [entry for entry in view.current(Equipment) if entry.doc.active]
    stations = [entry for entry in view.current(Station) if entry.doc.active]
    have = {entry.doc.kind for entry in equipment} | {
        name
        for name, some in (("part", revisions), ("station", stations), ("supplier", view.every(Supplier)))
        if some
    }
    states = ((entry, fitness_on(view, entry, day)) for entry in equipment)
    searches = (LotSearch(state=state, limit=10) for state in ("failed", "accepted", "open"))
    return Overview(
        missing=[
            name for name in ("part", "master", "gauge", "blocks", "station", "supplier") if name not in have
        ],
        stations=stations,
        lots=[item for search in searches for item in find_lots(view, search).items],
        drafts=[each for each in revisions if each.state == "draft"],
        calibrations=[(entry, state) for entry, state in states if state.due_soon or not state.fit],
        look_backs=[each for each in look_backs(view) if each.undecided],
        actions=overdue_actions(view),
    )
