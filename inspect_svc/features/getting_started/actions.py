"""The guided set-up: all that a first verdict needs besides the part, in one step."""

from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.equipment.actions import CalibrationForm, EquipmentForm, calibrate, save_equipment
from inspect_svc.features.equipment.masters import masters_for
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import history_of
from inspect_svc.features.parts.approvals import ApprovalForm, approve
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.stations.actions import StationForm, save_station
from inspect_svc.features.stations.models import Station
from inspect_svc.features.suppliers.actions import save_supplier
from inspect_svc.features.suppliers.models import Supplier, SupplierForm
from inspect_svc.ledger.entries import Entry, Writer
from instruments.settings import parse_settings
from tolerances.days import Day
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.model import Line, Model, Name
from tolerances.units import GaugeUnit, from_mm


class Calibrated(Model):
    name: Name = Field(description="What is marked on it.")
    on: Day | None = Field(None, title="Calibrated on", description="Not needed if it is on record.")
    due: Day | None = Field(None, title="Next due")


class BenchForm(Model):
    confirmed: bool = Field(False, title="I have checked these limits against the drawing")
    seen: int | None = None  # the ledger's last entry when the draft was shown
    master: Calibrated | None = Field(None, title="The master gear")
    gauge: Calibrated | None = Field(None, title="The gauge")
    blocks: Calibrated | None = Field(None, title="The gauge blocks")
    by: Name = Field(title="Calibrated by", description="Who found all three in tolerance.")
    station: Name = Field("Bench 1", title="The bench's name")
    protocol: Line = Field("", description="Leave it empty for a plain dial indicator.")
    port: Line = Field("", description="Such as COM3; or virtual, for the simulated bench.")
    units: GaugeUnit | None = Field(None, title="Unit on the gauge's display")
    press: Line = Field("", title="A press of yours", description="To open lots for.")


def _master_keys(feature: Feature) -> dict[str, object]:
    gear = feature.gear
    master = feature.master
    return {
        "units": feature.units,
        "teeth": master.teeth,
        "module": gear.module,
        "pressure_angle": gear.pressure_angle,
        "coast_pressure_angle": gear.coast_pressure_angle,
        "helix_angle": gear.master_helix,
        "tooth_thickness": from_mm(master.tooth_thickness, feature.units),
    }


def _equipment(tx: Writer, form: BenchForm, kind: str, keys: dict[str, object]) -> UUID:
    """Add a piece of equipment unless its name is on record, and likewise its calibration."""
    given: Calibrated | None = getattr(form, kind)
    if given is None:
        raise InputError(f"The {kind} and its calibration are missing. Add them.")
    entry = tx.named(Equipment, given.name)
    if entry is None or entry.doc.kind != kind:
        entry = save_equipment(tx, EquipmentForm.model_validate({"kind": kind, "name": given.name} | keys))
    known = [each.doc for each in history_of(tx, entry.subject)]
    if known and given.on is None and given.due is None:
        return entry.subject
    if given.on is None or given.due is None:
        raise InputError(
            f"Give the day on which {given.name} was calibrated, and the day that it is next due."
        )
    if any(each.on == given.on and not each.left_in_tolerance for each in known):
        raise Conflict(
            f"{given.name} was found out of tolerance on {given.on}. Check the date, or see its page under Equipment."
        )
    if not any((each.on, each.due) == (given.on, given.due) for each in known):
        calibration = CalibrationForm(on=given.on, due=given.due, by=form.by, result="in_tolerance")
        calibrate(tx, calibration, entry.subject)
    return entry.subject


def set_up_bench(tx: Writer, form: BenchForm, revision_id: UUID, version: UUID | None) -> Entry[Station]:
    """Approve the part, and add its equipment and a station: all of it, or none.

    `version` is the draft that was shown.
    """
    if tx.named(Station, form.station):
        raise Conflict(
            f"{form.station} is set up already. To correct it, edit it under Stations, and its equipment and "
            "calibrations under Equipment. For another bench, give another name."
        )
    revision = revision_of(tx, revision_id)
    if revision.superseded:
        raise Conflict(f"{revision.part.title} is no longer in force. Choose the revision that is.")
    if revision.approval is None:
        revision = approve(
            tx, ApprovalForm(confirmed=form.confirmed, seen=form.seen, version=version), revision_id
        )
    feature = revision.features[0]
    if form.master or not masters_for(tx, feature):
        master = _equipment(tx, form, "master", _master_keys(feature))
        if master not in {each.subject for each in masters_for(tx, feature)}:
            raise InputError(
                "The master of that name on record does not suit this part. Name the one that does."
            )
    gauge = _equipment(tx, form, "gauge", {})
    _equipment(tx, form, "blocks", {})
    if bool(form.protocol) != bool(form.port):
        raise InputError("A gauge on a cable needs both its protocol and its port. Give both, or neither.")
    connection = parse_settings(form.model_dump(include={"protocol", "port", "units"})) if form.port else None
    if form.press and not tx.named(Supplier, form.press):
        save_supplier(tx, SupplierForm(name=form.press, in_house=True))
    return save_station(tx, StationForm(name=form.station, gauge_id=gauge, connection=connection))
