"""How far a study is, and its result."""

from collections import Counter
from dataclasses import dataclass
from uuid import UUID

from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.records.models import Void
from inspect_svc.features.studies.models import GaugeStudy, Step, WearStudy
from inspect_svc.ledger.entries import Entry, Reader
from reports.wording import Facts, given
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.fitness.wear import WearLine, WearRoll, wear_lines
from tolerances.measurement import Measurement as MeasuredPiece
from tolerances.quality.gauge_studies import GaugeRR, Measurement, TypeOne, gauge_rr, type_one
from tolerances.record import PieceRecord, Record
from tolerances.units import Unit


@dataclass(frozen=True)
class StudyState:
    study: Entry[GaugeStudy]
    item: Facts
    measurements: list[Measurement]
    result: GaugeRR | TypeOne | str  # or why there is none
    next_step: Step | None
    simulated: bool
    unit: str
    ignored: str  # which of its records were not used, and why


def result_of(study: GaugeStudy, measurements: list[Measurement]) -> GaugeRR | TypeOne:
    if study.kind == "rr":
        return gauge_rr(measurements, study.tolerance)
    if study.reference is None or study.tolerance is None:
        raise InputError("A Type 1 study needs the reference value and a tolerance. Give them.")
    return type_one([each.value for each in measurements], study.reference, study.tolerance)


def study_rolls(view: Reader, study_id: UUID) -> list[Record]:
    """List the whole, sound rolls of a gauge study or a wear study, oldest first."""
    records = (entry.doc for entry in view.about(Record, study_id))
    whole = (
        each
        for each in records
        if each.evaluation.verdict != "invalid" and (each.dial or each.evaluation.is_whole)
    )
    return [each for each in whole if each.study and not view.last(Void, each.id)]


def _why_ignored(
    view: Reader, study: GaugeStudy, record: PieceRecord, step: Step, value: float | None
) -> str:
    if view.last(Void, record.id):
        return "void"
    if record.verdict == "invalid":
        return "invalid"
    if not record.gauge or record.gauge.id != study.gauge.id:
        return f"on {f'another gauge, {record.gauge.name}' if record.gauge else 'no gauge'}"
    if record.feature != study.feature or value is None:
        return "with no value of this characteristic"
    return "" if step in study.steps else "of no step of this study"


def _values(
    view: Reader, entry: Entry[GaugeStudy], studied: Characteristic
) -> tuple[dict[Step, tuple[PieceRecord, float]], str]:
    """Give each step's latest record and its value, and say what was not used."""
    found: dict[Step, tuple[PieceRecord, float]] = {}
    ignored = Counter[str]()
    for record in (each.doc for each in view.about(PieceRecord, entry.id)):
        step = (
            Step(**record.study.model_dump(include={"gear", "appraiser", "trial"}))
            if record.study
            else Step(gear="")
        )
        value = None
        if isinstance(record, Record) and studied.rolled:
            value = record.charted_value(studied.name)
        elif isinstance(record, MeasuredPiece):
            value = record.observed.value
        if (why := _why_ignored(view, entry.doc, record, step, value)) or value is None:
            ignored[why] += 1
            continue
        ignored["replaced by a later one"] += step in found
        found[step] = record, round(value * studied.scale, 9)
    counts = "; ".join(f"{count} {why}" for why, count in ignored.items() if count)
    return found, f"Records that were ignored: {counts}." if counts else ""


def wider_tolerance(study: GaugeStudy, studied: Characteristic) -> str:
    """Warn of a rating against more than the drawing allows, as when its tolerance was typed in µm."""
    if study.tolerance and studied.tolerance and study.tolerance > 1.001 * studied.tolerance * studied.scale:
        return (
            f"It is rated against {study.tolerance:g} {studied.unit}, "
            f"and the drawing allows only {studied.text(studied.tolerance)}."
        )
    return ""


def study_state(view: Reader, study_id: UUID) -> StudyState:
    entry = view.get(GaugeStudy, study_id)
    study = entry.doc
    studied = revision_of(view, study.revision_id).characteristic(study.characteristic, study.feature)
    used, ignored = _values(view, entry, studied)
    values = {step: value for step, (_, value) in used.items()}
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
            else result_of(study, measurements)
        )
    except InputError as error:
        result = str(error)
    item = [
        ("Study", study.name),
        ("Gauge", study.gauge.name),
        ("Part", revision_of(view, study.revision_id).part.title),
        ("Characteristic", studied.full_title),
        ("Values from", "guided rolls in random order" if study.steps else "a file"),
        ("Remarks", " ".join((*study.remarks, ignored)).strip()),
        ("Warning", wider_tolerance(study, studied)),
        ("Set up by", entry.who),
    ]
    return StudyState(
        entry,
        given(item),
        measurements,
        result,
        next_step,
        any(each.simulated for each, _ in used.values()),
        studied.unit,
        ignored,
    )


@dataclass(frozen=True)
class WearState:
    study: Entry[WearStudy]
    item: Facts
    units: Unit
    lines: list[WearLine]
    stages: dict[int, set[str]]  # by cycles, the gears that were rolled
    simulated: bool

    def next_gear(self, cycles: int) -> str | None:
        gears = (self.study.doc.control, *self.study.doc.gears)
        return next((gear for gear in gears if gear not in self.stages.get(cycles, ())), None)


def wear_state(view: Reader, study_id: UUID) -> WearState:
    entry = view.get(WearStudy, study_id)
    study = entry.doc
    records = study_rolls(view, study_id)
    revision = revision_of(view, study.revision_id)
    rolls = [WearRoll(each.study.gear, each.study.cycles, each.evaluation) for each in records if each.study]
    stages: dict[int, set[str]] = {}
    for roll in sorted(rolls, key=lambda roll: roll.cycles):
        stages.setdefault(roll.cycles, set()).add(roll.gear)
    item = [
        ("Study", study.name),
        ("Part", ", ".join(filter(None, (revision.part.title, study.feature)))),
        ("Test", study.test),
        ("Stages", ", ".join(f"{cycles:,}" for cycles in stages) + " cycles" if stages else ""),
    ]
    lines = wear_lines(rolls, study.control, revision.feature(study.feature).limits)
    return WearState(
        entry, given(item), revision.part.units, lines, stages, any(each.simulated for each in records)
    )


def study_of(view: Reader, study_id: UUID) -> GaugeStudy | WearStudy:
    gauge_study = view.find(GaugeStudy, study_id)
    return gauge_study.doc if gauge_study else view.get(WearStudy, study_id).doc
