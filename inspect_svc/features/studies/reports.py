"""The reports on studies."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.studies.attributes import agreement_of, attribute_facts
from inspect_svc.features.studies.comparisons import SIDES, compared, files_of
from inspect_svc.features.studies.models import AttributeStudy, BenchComparison, GaugeStudy
from inspect_svc.features.studies.queries import study_state, wear_state
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading
from reports.pdf.fitness import wear_pdf
from reports.pdf.study import attribute_study_pdf, comparison_pdf, study_pdf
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


def _make_comparison(view: Reader, subject: UUID, heading: Heading) -> bytes:
    found = compared(view, subject)
    if found.result is None:
        raise Conflict(f"The comparison has no result yet. {found.conclusion[2][0]}")
    return comparison_pdf(found, heading)


def _comparison_basis(view: Reader, subject: UUID) -> Basis:
    sides, files = view.get(BenchComparison, subject).doc.sides, files_of(view, subject)
    rolled = [seq for side in sides if side.study_id for seq in _basis(view, side.study_id).entries]
    uploaded = zip(map(files.get, SIDES), sides, strict=True)
    return Basis(
        records=at_seqs(rolled),
        equipment=[(side.gauge_id, file.at) for file, side in uploaded if file and side.gauge_id],
        entries=[*rolled, *(file.seq for file in files.values())],
    )


declare_report(
    ReportKind(
        "comparison",
        "Comparison of two benches",
        "CMP",
        _make_comparison,
        "agreement.comparison",
        _comparison_basis,
    )
)


def _make_attribute_study(view: Reader, subject: UUID, heading: Heading) -> bytes:
    entry = view.get(AttributeStudy, subject)
    return attribute_study_pdf(attribute_facts(view, entry), agreement_of(entry.doc), heading)


declare_report(
    ReportKind(
        "attribute_study",
        "Attribute agreement study",
        "AAS",
        _make_attribute_study,
        page="agreement.attribute_study",
        rests_on=lambda view, subject: Basis(entries=[view.get(AttributeStudy, subject).seq]),
    )
)
