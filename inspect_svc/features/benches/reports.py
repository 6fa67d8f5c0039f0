"""The report on a bench check."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.benches.checks import CheckState, check_facts, check_state
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.records.models import Void
from inspect_svc.ledger.entries import Reader
from reports.pdf.bench_check import bench_check_pdf
from reports.pdf.document import Heading


def _make(view: Reader, subject: UUID, heading: Heading) -> bytes:
    state = check_state(view, subject)
    if state.signed is None:
        raise Conflict("This bench check has no signed budget yet. Finish it, and sign it.")
    return bench_check_pdf(
        check_facts(view, state), state.feature, state.signed.doc.budget, heading, state.simulated
    )


def _basis(view: Reader, subject: UUID) -> Basis:
    state = check_state(view, subject)
    ended = state.withdrawal
    faults = [f"The bench check was withdrawn by {ended.who}: {ended.why}"] if ended else []
    seqs = [entry.seq for entry, _ in state.used]
    return Basis(records=at_seqs(seqs), own_faults=lambda: faults + _voided(view, state))


def _voided(view: Reader, state: CheckState) -> list[str]:
    """A signed budget keeps its rolls, so issuing the report again does not mend a void."""
    voids = filter(None, (view.last(Void, entry.id) for entry, _ in state.used))
    return [f"A roll that its budget rests on was voided by {each.who}: {each.why}" for each in voids]


declare_report(ReportKind("bench_check", "Bench check report", "BENCH", _make, "benches.check", _basis))
