"""An attribute agreement study of a visual check."""

from pydantic import Field

from inspect_svc.features.parts.queries import current_revision, revision_of
from inspect_svc.features.studies.models import AttributeStudy
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import Upload, attach
from instruments.files.attribute_studies import parse_attribute_study
from reports.wording import Facts, given
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name
from tolerances.quality.agreement import Agreement, attribute_agreement


class AttributeStudyForm(Model):
    name: Name
    part: Name
    characteristic: Name = Field(description="One that is good or bad.")
    sheet: Line = Field("", description="Of the file, if it is a workbook with several.")


def agreement_of(study: AttributeStudy) -> Agreement:
    return attribute_agreement(study.calls, study.reference)


def record_attribute_study(
    store: Store, actor: Actor, form: AttributeStudyForm, file: Upload | None
) -> Entry[AttributeStudy]:
    with store.read() as view:
        revision = current_revision(view, form.part)
    studied = revision.characteristic(form.characteristic, "")
    if not studied.is_attribute:
        raise InputError(
            f"{studied.title} is measured, so it takes a gauge study. Choose one that is good or bad."
        )
    if file is None:
        raise InputError("Choose the file with the appraisers' results.")
    sheet = parse_attribute_study(file.content, file.name, form.sheet or None)
    attribute_agreement(sheet.calls, sheet.reference)
    with store.write(actor) as tx:
        kept = attach(tx, file)
        assert kept is not None
        return tx.append(
            AttributeStudy(
                name=form.name,
                revision_id=revision.id,
                feature=studied.feature,
                characteristic=studied.name,
                file=kept,
                calls=tuple(sheet.calls),
                reference=sheet.reference,
                remarks=tuple(sheet.remarks),
            )
        )


def attribute_facts(view: Reader, entry: Entry[AttributeStudy]) -> Facts:
    study = entry.doc
    return given(
        [
            ("Study", study.name),
            ("Part", revision_of(view, study.revision_id).part.title),
            ("Characteristic", study.characteristic),
            ("Results from", study.file.name),
            ("Remarks", " ".join(study.remarks)),
            ("Entered by", entry.who),
        ]
    )
