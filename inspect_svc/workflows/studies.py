"""Gauge studies, guided at a station or from a file."""

import random
from dataclasses import dataclass
from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.features.equipment.queries import equipment_named
from inspect_svc.features.parts.queries import current_revision, revision_of
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.uploads import Upload
from inspect_svc.store.documents import GaugeStudy, Step, Void
from instruments.files.measurements import factor_from
from instruments.files.studies import StudyColumns, parse_study
from reports.wording import Facts, given
from tolerances.characteristics import Characteristic
from tolerances.drawing import Size
from tolerances.errors import InputError
from tolerances.measurement import Measurement as MeasuredPiece
from tolerances.model import Line, Model, Name
from tolerances.quality.gauge_studies import GaugeRR, Measurement, TypeOne, gauge_rr, type_one
from tolerances.record import PieceRecord, Record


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


@dataclass(frozen=True)
class StudyState:
    study: Entry[GaugeStudy]
    item: Facts
    measurements: list[Measurement]
    result: GaugeRR | TypeOne | str  # or why there is none
    next_step: Step | None
    simulated: bool
    unit: str


def _steps(form: StudyForm) -> tuple[Step, ...]:
    """Each appraiser takes the gears in a new random order in each trial."""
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


def _result(study: GaugeStudy, measurements: list[Measurement]) -> GaugeRR | TypeOne:
    if study.kind == "rr":
        return gauge_rr(measurements, study.tolerance)
    if study.reference is None or study.tolerance is None:
        raise InputError("A Type 1 study needs the reference value and a tolerance. Give them.")
    return type_one([each.value for each in measurements], study.reference, study.tolerance)


def _from_file(
    form: StudyForm, file: Upload, studied: Characteristic
) -> tuple[tuple[Measurement, ...], tuple[str, ...]]:
    """The values in the part's unit, which the tolerance is in; and what was left out or converted."""
    sheet = parse_study(
        file.content, file.name, StudyColumns(sheet=form.sheet or None), crossed=form.kind == "rr"
    )
    factor, remarks = factor_from(sheet.unit, studied, file.name), list(sheet.warnings)
    if factor != 1:
        remarks.append(f"The file's values were converted from {sheet.unit} to {studied.unit}.")
    converted = (
        each.model_copy(update={"value": round(each.value * factor, 12)}) for each in sheet.measurements
    )
    return tuple(converted), tuple(remarks)


def start_study(tx: Writer, form: StudyForm, file: Upload | None = None) -> Entry[GaugeStudy]:
    """With a `file`, the study is whole at once; without, the station guides it."""
    revision = current_revision(tx, form.part)
    studied = revision.characteristic(form.characteristic, form.feature)
    if studied.distribution is None:
        raise InputError(f"{studied.title} gives no values to study. Choose another characteristic.")
    measurements, remarks = _from_file(form, file, studied) if file else ((), ())
    study = GaugeStudy(
        name=form.name,
        kind=form.kind,
        gauge=equipment_named(tx, "gauge", form.gauge).named,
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
        _result(study, list(study.measurements))
    return tx.append(study)


def study_rolls(view: Reader, study_id: UUID) -> list[Record]:
    """The whole, sound rolls of a gauge study or a wear study, oldest first."""
    records = (entry.doc for entry in view.about(Record, study_id))
    whole = (
        each
        for each in records
        if each.evaluation.verdict != "invalid" and (each.dial or each.evaluation.is_whole)
    )
    return [each for each in whole if each.study and not view.last(Void, each.id)]


def _values(view: Reader, study_id: UUID, studied: Characteristic) -> list[tuple[PieceRecord, float | None]]:
    if studied.rolled:
        return [(record, record.charted_value(studied.name)) for record in study_rolls(view, study_id)]
    records = (entry.doc for entry in view.about(MeasuredPiece, study_id) if not view.last(Void, entry.id))
    return [(record, record.observed.value) for record in records if record.verdict != "invalid"]


def study_state(view: Reader, study_id: UUID) -> StudyState:
    entry = view.get(GaugeStudy, study_id)
    study, values = entry.doc, {}
    studied = revision_of(view, study.revision_id).characteristic(study.characteristic, study.feature)
    rolls = [
        (record, value)
        for record, value in _values(view, study_id, studied)
        if record.gauge and record.gauge.id == study.gauge.id
    ]
    for record, value in rolls:
        if record.study and value is not None:
            step = Step(gear=record.study.gear, appraiser=record.study.appraiser, trial=record.study.trial)
            values[step] = round(value * studied.scale, 9)
    measurements = list(study.measurements) + [
        Measurement(part=step.gear, appraiser=step.appraiser, trial=str(step.trial), value=values[step])
        for step in study.steps
        if step in values
    ]
    next_step = next((step for step in study.steps if step not in values), None)
    try:
        result = (
            f"{len(measurements)} of {len(study.steps)} rolls are done."
            if next_step
            else _result(study, measurements)
        )
    except InputError as error:
        result = str(error)
    item = [
        ("Study", study.name),
        ("Gauge", study.gauge.name),
        ("Part", revision_of(view, study.revision_id).part.title),
        ("Characteristic", studied.full_title),
        ("Values from", "guided rolls in random order" if study.steps else "a file"),
        ("Remarks", " ".join(study.remarks)),
        ("Set up by", entry.who),
    ]
    return StudyState(
        entry,
        given(item),
        measurements,
        result,
        next_step,
        any(each.simulated for each, _ in rolls),
        studied.unit,
    )
