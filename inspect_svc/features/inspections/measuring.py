"""Measure one further characteristic of a piece, and save the record before anyone sees the verdict."""

from typing import Annotated, Any
from uuid import UUID, uuid4

from pydantic import Field

from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import equipment_named, unfit_sentences
from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.inspections.roll_setup import (
    Job,
    hours_since_molding,
    place_in_shot,
    require_cavity,
    require_wanted_in_lot,
    returned_of,
    shot_for,
    subject_of,
)
from inspect_svc.features.lots.counting import running_tally
from inspect_svc.features.stations.queries import station_named
from inspect_svc.features.studies.models import GaugeStudy
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.version import VERSION
from tolerances.characteristics import Characteristic
from tolerances.dimensions import Value
from tolerances.errors import InputError
from tolerances.measurement import Measurement, Observed, is_possible, judge_observed
from tolerances.model import Line, Model, Name, Note
from tolerances.names import print_key
from tolerances.record import Cavity, Named, Origin, Piece, StudyStep


class MeasurementForm(Model):
    """Name a lot, a run, a study or a part. Give `value`, in the characteristic's unit, or `good`."""

    lot: Line = Field("", description="The lot number.")
    run: Line = Field("", description="The run's number.")
    shot: UUID | None = None
    rechecks: UUID | None = None
    part: Line = ""
    study: StudyStep | None = None
    returned: UUID | None = Field(
        None, description="For a gear that came back: the id of its lot's nonconformance report."
    )
    piece: Piece | None = Field(None, description="Leave it out for the next one.")
    cavity: Cavity | None = None
    serial: Line = ""
    characteristic: Name = Field(description="Its name, or its balloon number.")
    gauge: Line = Field("", description="If the part does not name it. An attribute needs none.")
    station: Line = ""
    value: Value | None = None
    good: bool | None = None
    defect: Line = ""
    hours_since_molding: Annotated[float, Field(ge=0, le=1e6)] | None = None
    reason: Note = Field("", description="Needed to replace a fail.")
    confirmed: bool = Field(False, description="It was checked, after a refusal as too far out to be so.")

    @property
    def job(self) -> Job:
        return Job(**{name: value for name, value in self if name in Job.model_fields})


def gauge_for(view: Reader, name: str, characteristic: Characteristic) -> Entry[Equipment] | None:
    title = characteristic.title
    named = characteristic.equipment
    if named and name and print_key(named) != print_key(name):
        # The drawing may name a kind of gauge, such as "Caliper", which binds to none.
        if view.named(Equipment, named):
            raise InputError(f"{title} is measured with {named}. Use that gauge.")
    elif named and view.named(Equipment, named):
        return equipment_named(view, "gauge", named)
    if name:
        return equipment_named(view, "gauge", name)
    if not characteristic.is_attribute:
        raise InputError(f"A measurement must name its gauge. Choose the one that measured {title}.")
    return None


def _value(form: MeasurementForm, characteristic: Characteristic) -> float | None:
    """Give the form's value as it is stored, or refuse it."""
    title = characteristic.title
    if form.defect and form.good is not False:
        raise InputError("Only a bad piece has a defect. Leave it out, or say that the piece is bad.")
    if characteristic.is_attribute:
        if form.good is None or form.value is not None:
            raise InputError(f"{title} is good or bad. Say which, and give no value.")
        return None
    if form.value is None or form.good is not None:
        raise InputError(f"{title} is measured. Give its value, and leave out good.")
    value = round(form.value / characteristic.scale, 10)
    if not form.confirmed and not is_possible(characteristic, value):
        raise InputError(
            f"{title} {characteristic.text(value)} is far from its limits ({characteristic.limit_text}). "
            "Check the decimal point and the unit. If it is right, send it as confirmed."
        )
    return value


def measure(
    tx: Writer, /, form: MeasurementForm, origin: Origin, record_id: UUID | None = None, **fields: Any
) -> Entry[Measurement]:
    """Judge and save a measurement.

    The same `record_id` sent again gives the first record back. `fields` are further fields of the record.
    """
    job = form.job
    revision, lot, _ = subject_of(tx, job)
    part = revision.part
    characteristic = part.further_named(form.characteristic)
    if form.study and tx.get(GaugeStudy, form.study.id).doc.characteristic != characteristic.name:
        raise InputError("This study is of another characteristic. Measure that one.")
    require_cavity(tx, job, part, lot)
    gauge = gauge_for(tx, form.gauge, characteristic)
    piece = form.piece if lot else None
    cavity = form.cavity
    shot = shot_for(tx, job, part, characteristic.name)
    if shot and not (record_id and tx.has(record_id)):
        piece, cavity = place_in_shot(shot, characteristic.name, job)
    if lot and not (record_id and tx.has(record_id)):
        require_wanted_in_lot(tx, lot, characteristic.name, job)
        sample = running_tally(tx, lot)
        cavity = cavity or sample.cavity_of_piece(form.piece or sample.next_piece(characteristic.name))
    observed = Observed(
        value=_value(form, characteristic),
        good=form.good,
        defect=form.defect,
        step=gauge.doc.step if gauge else None,
        hours_since_molding=hours_since_molding(tx, job, lot, shot),
        unfit_equipment=unfit_sentences(tx, [gauge] if gauge else [], tx.now),
    )
    verdict, reason = judge_observed(characteristic, observed)
    record = Measurement(
        id=record_id or uuid4(),
        at=tx.now,
        software=VERSION,
        part=part,
        revision_id=revision.id,
        feature=characteristic.name,
        observed=observed,
        result=verdict,
        reason=reason,
        origin=origin,
        gauge=gauge.named if gauge else None,
        station=station_named(tx, form.station).named if form.station else None,
        operator=Named(id=tx.actor.id, name=tx.actor.name),
        lot=lot.named if lot else None,
        piece=piece,
        shot=shot.shot if shot else None,
        cavity=cavity,
        serial=form.serial,
        study=form.study,
        returned=returned_of(tx, job),
        note=form.reason,
        **fields,
    )
    return file_record(tx, record, None)


def measurement_document(record: Measurement) -> dict[str, Any]:
    """Give the JSON that the API gives, in the characteristic's unit."""
    characteristic = record.characteristic
    observed = record.observed
    numbers = {"value": observed.value, "min": characteristic.low, "max": characteristic.high}
    return {
        "verdict": record.verdict,
        "reason": record.reason,
        "part": record.part.number,
        "characteristic": record.feature,
        "unit": characteristic.unit,
        **{name: each and round(each * characteristic.scale, 9) for name, each in numbers.items()},
        "good": observed.good,
        "defect": observed.defect,
        "gauge": record.gauge.name if record.gauge else None,
        "origin": record.origin,
        "provisional": record.provisional,
        "simulated": record.simulated,
    }
