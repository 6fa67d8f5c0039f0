"""Gauge studies, guided at a station or from a file."""

import random
from dataclasses import dataclass
from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.store.documents import GaugeStudy, Step, Studied, Void
from inspect_svc.store.ledger import Entry, Reader, Writer
from inspect_svc.workflows.attachments import Upload
from inspect_svc.workflows.equipment import equipment_named
from inspect_svc.workflows.parts import current_revision, revision_of
from instruments.files.studies import StudyColumns, parse_study
from reports.wording import Facts, given
from tolerances.drawing import Size
from tolerances.errors import InputError
from tolerances.limits import TITLES
from tolerances.model import Line, Model, Name
from tolerances.quality.gauge_studies import GaugeRR, Measurement, TypeOne, gauge_rr, type_one
from tolerances.record import Record
from tolerances.units import Unit, from_mm


class StudyForm(Model):
    """Lengths are in the part's unit."""

    name: Name
    kind: Literal["rr", "type1"] = "rr"
    gauge: Name
    part: Name
    feature: Line = Field("", description="Of a compound gear.")
    characteristic: Studied = "total_composite"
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


def _from_file(form: StudyForm, file: Upload, units: Unit) -> tuple[tuple[Measurement, ...], tuple[str, ...]]:
    """The values in the part's unit, which the tolerance is in; and what was left out or converted."""
    sheet = parse_study(
        file.content, file.name, StudyColumns(sheet=form.sheet or None), crossed=form.kind == "rr"
    )
    if sheet.unit is None:
        return tuple(sheet.measurements), tuple(sheet.warnings)
    if sheet.unit.mm is None:
        raise InputError(
            f"{file.name}: its values are in {sheet.unit}, which is no length. Save them in {units}."
        )
    factor, remarks = from_mm(sheet.unit.mm, units), list(sheet.warnings)
    if factor != 1:
        remarks.append(f"The file's values were converted from {sheet.unit} to {units}.")
    converted = (
        each.model_copy(update={"value": round(each.value * factor, 12)}) for each in sheet.measurements
    )
    return tuple(converted), tuple(remarks)


def start_study(tx: Writer, form: StudyForm, file: Upload | None = None) -> Entry[GaugeStudy]:
    """With a `file`, the study is whole at once; without, the station guides it."""
    revision = current_revision(tx, form.part)
    feature = revision.feature(form.feature)
    limit = getattr(feature.limits, form.characteristic)
    measurements, remarks = _from_file(form, file, feature.units) if file else ((), ())
    study = GaugeStudy(
        name=form.name,
        kind=form.kind,
        gauge=equipment_named(tx, "gauge", form.gauge).named,
        characteristic=form.characteristic,
        units=feature.units,
        tolerance=form.tolerance
        or (limit and round(from_mm(limit.max - (limit.min or 0), feature.units), 9)),
        reference=form.reference,
        revision_id=revision.id,
        feature=feature.name,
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


def study_state(view: Reader, study_id: UUID) -> StudyState:
    entry = view.get(GaugeStudy, study_id)
    study, values = entry.doc, {}
    rolls = [each for each in study_rolls(view, study_id) if each.gauge and each.gauge.id == study.gauge.id]
    for record in rolls:
        judged = getattr(record.evaluation, study.characteristic)
        value = judged.mean if study.characteristic == "testing_radius" else judged.value
        if record.study and value is not None:
            step = Step(gear=record.study.gear, appraiser=record.study.appraiser, trial=record.study.trial)
            values[step] = round(from_mm(value, study.units), 9)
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
        ("Part", ", ".join(filter(None, (revision_of(view, study.revision_id).part.title, study.feature)))),
        ("Characteristic", TITLES[study.characteristic]),
        ("Values from", "guided rolls in random order" if study.steps else "a file"),
        ("Remarks", " ".join(study.remarks)),
        ("Set up by", entry.who),
    ]
    return StudyState(
        entry, given(item), measurements, result, next_step, any(each.simulated for each in rolls)
    )
