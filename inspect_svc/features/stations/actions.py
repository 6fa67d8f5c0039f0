"""Stations, and the setting of their benches with gauge blocks."""

from datetime import timedelta
from typing import Annotated
from uuid import UUID, uuid4

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import equipment_named, unfit_sentences
from inspect_svc.features.parts.queries import current_revision
from inspect_svc.features.stations.models import HandGauge, Setting, Station
from inspect_svc.features.stations.queries import ENDED_SETTING
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.ledger.names import require_free_name
from instruments.protocols import protocol_for, protocol_for_rolls
from instruments.settings import VIRTUAL_PORT, GaugeSettings
from tolerances.drawing import Newtons, Size
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name
from tolerances.record import BenchSetting
from tolerances.rolling.bench_setting import zero_from_stacks
from tolerances.rolling.conditions import Turning
from tolerances.units import to_mm

Shown = Annotated[float, Field(ge=-10_000, le=10_000)]


class StationForm(Model):
    name: Name
    gauge_id: UUID = Field(title="Gauge")
    remote: bool = Field(False, title="The gauge is on a floor PC that runs gearqc station")
    keeps_zero: bool = Field(
        False,
        title="The gauge keeps its zero without power",
        description="If not, a lost connection ends the bench setting.",
    )
    setting_hours: Annotated[float, Field(gt=0, le=720)] = Field(8, title="Hours that a bench setting lasts")
    active: bool = Field(True, title="In use")
    turning: Turning | None = Field(None, title="How the gear turns")
    connection: GaugeSettings | None = None


class HandGaugeForm(Model):
    gauge: Name
    connection: GaugeSettings | None = None


class SettingForm(Model):
    """Lengths are in the part's unit."""

    part: Name
    feature: Line = ""
    blocks: Name
    arbors: tuple[Size, Size]
    stacks: tuple[Size, Size]
    readings: tuple[Shown, Shown]
    test_load: Newtons | None = Field(None, description="Newtons.")


def save_station(tx: Writer, form: StationForm, station_id: UUID | None = None) -> Entry[Station]:
    require_free_name(tx, Station, form.name, station_id)
    if tx.latest(Equipment, form.gauge_id).doc.kind != "gauge":
        raise InputError("That equipment is not a gauge. Choose a gauge.")
    if form.connection:
        protocol_for_rolls(form.connection)
    if form.turning and form.turning.turns:
        raise InputError("The turns in a file are given with each upload. Leave them out of the station.")
    if form.connection and form.connection.index_line and form.turning and form.turning.has_angles:
        raise InputError("Give an index pulse, or an encoder or a motor's period. Remove one.")
    kept = dict(tx.latest(Station, station_id).doc) if station_id else {}
    return tx.append(_with_ports_apart(Station(**kept | dict(form))), station_id)


def _with_ports_apart(station: Station) -> Station:
    connections = (station.connection, *(each.connection for each in station.hand_gauges))
    ports = [each.port.casefold() for each in connections if each]
    if len(set(ports)) < len(ports):
        raise InputError("Two gauges of this station would share a port. Give each its own.")
    return station


def connect_hand_gauge(tx: Writer, form: HandGaugeForm, station_id: UUID) -> Entry[Station]:
    """Connect a hand gauge to a station. Without a connection, the gauge is taken off the station."""
    station = tx.latest(Station, station_id).doc
    gauge = equipment_named(tx, "gauge", form.gauge)
    gauges = [each for each in station.hand_gauges if each.gauge_id != gauge.subject]
    if form.connection:
        protocol_for(form.connection)
        if form.connection.port == VIRTUAL_PORT:
            raise InputError("The virtual bench only rolls gears. Give the gauge's own port.")
        gauges.append(HandGauge(gauge_id=gauge.subject, connection=form.connection))
    elif len(gauges) == len(station.hand_gauges):
        raise InputError("Give the gauge's protocol and port.")
    return tx.append(_with_ports_apart(station.model_copy(update={"hand_gauges": tuple(gauges)})), station_id)


def forget_browsers(tx: Writer, station_id: UUID) -> Entry[Station]:
    station = tx.latest(Station, station_id).doc
    return tx.append(
        station.model_copy(update={"enrollment": station.enrollment + 1}), station_id, "browsers forgotten"
    )


def set_bench(tx: Writer, form: SettingForm, station_id: UUID) -> Entry[Setting]:
    station = tx.latest(Station, station_id).doc
    revision = current_revision(tx, form.part)
    feature = revision.feature(form.feature)
    blocks = equipment_named(tx, "blocks", form.blocks)
    if unfit_sentences(tx, [blocks], tx.now):
        raise Conflict("These gauge blocks have no valid calibration. Use others, or have them calibrated.")
    first, second = (to_mm(stack + sum(form.arbors) / 2, feature.units) for stack in form.stacks)
    readings = (to_mm(form.readings[0], feature.units), to_mm(form.readings[1], feature.units))
    zero, gain = zero_from_stacks(feature, (first, second), readings)
    setting = BenchSetting(
        id=uuid4(),
        at=tx.now,
        expires=tx.now + timedelta(hours=station.setting_hours),
        zero=zero,
        invert=gain < 0,
        gain=abs(gain),
        blocks=blocks.named,
        test_load=form.test_load,
    )
    document = Setting(
        setting=setting,
        number=revision.part.number,
        feature=feature.name,
        gauge_id=station.gauge_id,
        distances=(first, second),
        readings=readings,
    )
    return tx.append(document, station_id, entry_id=setting.id)


def end_setting(tx: Writer, station_id: UUID) -> None:
    """End the station's bench setting.

    Setting the bench disturbs it, so the old zero ends even if the new one is refused.
    """
    if entry := tx.last(Setting, station_id):
        ENDED_SETTING.set(tx, entry.id, station_id)


def lose_zero(tx: Writer, station_id: UUID) -> None:
    """End the setting of a gauge that does not keep its zero.

    A gauge that was out of sight may have lost power, and with it its zero.
    """
    station = tx.latest(Station, station_id).doc
    if station.connection and not station.keeps_zero:
        end_setting(tx, station_id)
