"""The reports on studies."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.studies.models import GaugeStudy
from inspect_svc.features.studies.queries import study_state, wear_state
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading
from reports.pdf.fitness import wear_pdf
from reports.pdf.study import study_pdf
from tolerances.record import PieceRecord


def _make_study(view: Reader, subject: UUID, heading: Heading) -> bytes:
    state = study_state(view, subject)
    if isinstance(state.result, str):
        raise Conflict(f"The study has no result yet. {state.result}")
    return study_pdf(state.item, state.result, state.measurements, state.unit, heading, state.simulated)


def _make_wear(view: Reader, subject: UUID, heading: Heading) -> bytes:
    state = wear_state(view, subject)
    return wear_pdf(state.item, state.lines, state.units, heading, state.simulated)


def _basis(view: Reader, subject: UUID) -> Basis:
    study = view.find(GaugeStudy, subject)
    if study and study.doc.measurements:
        return Basis(equipment=[(study.doc.gauge.id, study.at)])
    sound = [
        entry.seq
        for entry in view.about(PieceRecord, subject)
        if entry.doc.verdict != "invalid"
        and (study is None or (entry.doc.gauge and entry.doc.gauge.id == study.doc.gauge.id))
    ]
    return Basis(records=at_seqs(sound), entries=sound)


declare_report(ReportKind("study", "Gauge study report", "MSA", _make_study, "studies.show", _basis))


declare_report(ReportKind("wear", "Wear study report", "WEAR", _make_wear, "wear.wear", _basis))
