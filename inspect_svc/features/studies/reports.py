"""The reports on studies."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.studies.queries import study_state, wear_state
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading
from reports.pdf.fitness import wear_pdf
from reports.pdf.study import study_pdf


def make_study_report(view: Reader, subject: UUID, heading: Heading) -> bytes:
    state = study_state(view, subject)
    if isinstance(state.result, str):
        raise Conflict(f"The study has no result yet. {state.result}")
    return study_pdf(state.item, state.result, state.measurements, state.unit, heading, state.simulated)


def make_wear_report(view: Reader, subject: UUID, heading: Heading) -> bytes:
    state = wear_state(view, subject)
    return wear_pdf(state.item, state.lines, state.units, heading, state.simulated)
