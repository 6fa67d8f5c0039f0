"""Check that a run's checks are as they were signed."""

from uuid import UUID

from inspect_svc.errors import Damaged
from inspect_svc.features.parts.control_plans import plan_id
from inspect_svc.features.parts.models import ControlVersion
from inspect_svc.features.records.caches import inspection_row
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent
from inspect_svc.features.runs.molds import mold_id
from inspect_svc.features.runs.shots import shot_row, summaries_of
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.raw import as_stored, raw
from tolerances.record import PieceRecord

NOT_FROM_THE_LEDGER = (
    "The list of this lot's rolls does not follow from the ledger. Run gearqc verify, then reindex."
)


def require_signed_run(view: Reader, run: Entry[Run]) -> None:
    """Compare a run's checks with the signed chain. A hidden fail would hide that the run's lots are suspect."""
    view.signed(RunEvent, run.id)
    view.signed(MoldEvent, mold_id(run.doc.part, run.doc.mold))
    view.signed(ControlVersion, plan_id(run.doc.part))
    firsts: dict[UUID, Entry[PieceRecord]] = {}
    for each in view.signed(PieceRecord, run.id):
        if each.doc.shot:
            firsts.setdefault(each.doc.shot.id, each)
            if each.doc.verdict == "fail":
                view.signed(Void, each.id)
                stored = view.connection.execute(
                    raw(inspections).where(inspections.c.seq == each.seq)
                ).first()
                if stored is None or stored._asdict() != as_stored(inspection_row(each)):
                    raise Damaged(NOT_FROM_THE_LEDGER)
    if summaries_of(view, run.id)[::-1] != [shot_row(view, first)["summary"] for first in firsts.values()]:
        raise Damaged(NOT_FROM_THE_LEDGER)
