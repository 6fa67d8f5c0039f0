"""Start a gauge study or a wear study."""

import random
from typing import Annotated, Literal

from pydantic import Field

from inspect_svc.features.equipment.queries import equipment_named
from inspect_svc.features.parts.queries import current_revision
from inspect_svc.features.studies.models import GaugeStudy, Step, WearStudy
from inspect_svc.features.studies.queries import result_of
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.uploads import Upload
from instruments.files.results.matching import named
from instruments.files.results.series_values import factor_from
from instruments.files.studies import StudyColumns, parse_study
from tolerances.characteristics import Characteristic
from tolerances.drawing import Size
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name, Note
from tolerances.quality.gauge_studies import Measurement

CONTROL = "control"


class StudyForm(Model):
    """Lengths are in the part's unit."""

    name: Name
    kind: Literal["rr", "type1"] = "rr"
    gauge: Name
    part: Name
    feature: Line = Field("", description="Of a compound gear.")
    characteristic: Name = "total_composite"
    gears: Annotated[int, Field(ge=2, le=30)] = Field(10, description="For R&R. Number them from 1.")
    appraisers: Line = Field("", description="For R&R: their names, separated by commas.")
    trials: Annotated[int, Field(ge=2, le=100)] | None = Field(
        None, description="Usually 3 for R&R, and 25 for Type 1."
    )
    reference: Size | None = Field(None, description="For Type 1: the reference gear's true value.")
    tolerance: Size | None = Field(None, description="If not the part's own.")
    sheet: Line = Field("", description="Of the file, if it is a workbook with several.")


def _steps(form: StudyForm) -> tuple[Step, ...]:
    """List a study's steps. Each appraiser takes the gears in a new random order in each trial."""
    names = list(dict.fromkeys(filter(None, (name.strip() for name in form.appraisers.split(",")))))
    if form.kind == "type1":
        if (form.trials or 25) < 10:
            raise InputError("A Type 1 study needs 10 trials or more.")
        return tuple(
            Step(gear="1", appraiser=", ".join(names), trial=trial + 1) for trial in range(form.trials or 25)
        )
    if not 1 <= len(names) <= 8 or (form.trials or 3) > 10:
        raise InputError("An R&R study needs 1 to 8 appraisers and 2 to 10 trials. Check both.")
    return tuple(
        Step(gear=str(gear + 1), appraiser=name, trial=trial + 1)
        for trial in range(form.trials or 3)
        for name in names
        for gear in random.sample(range(form.gears), form.gears)
    )


def _from_file(
    form: StudyForm, file: Upload, studied: Characteristic, drawn: tuple[Characteristic, ...]
) -> tuple[tuple[Measurement, ...], tuple[str, ...]]:
    """Give the values in the part's unit, which the tolerance is in; and what was left out or converted."""
    columns = StudyColumns(sheet=form.sheet or None, is_studied=lambda text: named(text, drawn) == studied)
    sheet = parse_study(file.content, file.name, columns, crossed=form.kind == "rr")
    factor = factor_from(sheet.unit, studied, file.name)
    remarks = list(sheet.warnings)
    if factor != 1:
        remarks.append(f"The file's values were converted from {sheet.unit} to {studied.unit}.")
    converted = (
        each.model_copy(update={"value": round(each.value * factor, 12)}) for each in sheet.measurements
    )
    return tuple(converted), tuple(remarks)


def new_study(view: Reader, form: StudyForm, file: Upload | None = None) -> GaugeStudy:
    """Make a gauge study, to be saved. With a `file`, it is whole at once; without, the station guides it."""
    revision = current_revision(view, form.part)
    studied = revision.characteristic(form.characteristic, form.feature)
    if studied.distribution is None:
        raise InputError(f"{studied.title} gives no values to study. Choose another characteristic.")
    measurements, remarks = (
        _from_file(form, file, studied, tuple(revision.characteristics)) if file else ((), ())
    )
    study = GaugeStudy(
        name=form.name,
        kind=form.kind,
        gauge=equipment_named(view, "gauge", form.gauge).named,
        characteristic=studied.name,
        units=revision.part.units,
        tolerance=form.tolerance or (studied.tolerance and round(studied.tolerance * studied.scale, 9)),
        reference=form.reference,
        revision_id=revision.id,
        feature=studied.feature,
        steps=() if file else _steps(form),
        measurements=measurements,
        remarks=remarks,
    )
    if file or (study.kind == "type1" and None in (study.reference, study.tolerance)):
        result_of(study, list(study.measurements))
    return study


def start_study(tx: Writer, form: StudyForm) -> Entry[GaugeStudy]:
    return tx.append(new_study(tx, form))


class WearForm(Model):
    name: Name
    part: Name
    feature: Line = Field("", description="Of a compound gear.")
    gears: Annotated[int, Field(ge=1, le=8)] = Field(
        3, description="Number them from 1, and keep one more unrun."
    )
    test: Note = Field("", title="Test conditions", description="Load, speed, lubrication and the mate.")


def start_wear_study(tx: Writer, form: WearForm) -> Entry[WearStudy]:
    revision = current_revision(tx, form.part)
    study = WearStudy(
        name=form.name,
        revision_id=revision.id,
        feature=revision.feature(form.feature).name,
        gears=tuple(str(number + 1) for number in range(form.gears)),
        control=CONTROL,
        test=form.test,
    )
    return tx.append(study)
