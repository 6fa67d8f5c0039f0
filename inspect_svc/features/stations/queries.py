"""Find a station, how its gears turn, and its bench's setting."""

from datetime import timedelta
from uuid import UUID

from inspect_svc.errors import NotFound
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.stations.models import Setting, Station
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.working_state import WorkingState
from instruments.settings import GaugeSettings
from tolerances.record import BenchSetting
from tolerances.rolling.conditions import Turning

ENDED_SETTING: WorkingState[UUID] = WorkingState("zero lost", UUID)


def connection_of(view: Reader, station: Station) -> GaugeSettings | None:
    """Give the station's settings, with the step from its gauge's record."""
    if station.connection is None:
        return None
    step = view.latest(Equipment, station.gauge_id).doc.step or station.connection.step
    return station.connection.model_copy(update={"step": step})


def turning_of(station: Station) -> Turning:
    """Collect all that the station says about how its gears turn."""
    turning = station.turning or Turning()
    connection = station.connection
    if connection is None:
        return turning
    return turning.model_copy(
        update={
            "index_pulse": turning.index_pulse or connection.index_line is not None,
            "response_time": turning.response_time or connection.response_time,
        }
    )


def station_named(view: Reader, name: str) -> Entry[Station]:
    station = view.named(Station, name)
    if station is None:
        raise NotFound(f"There is no station named {name}. Check the name.")
    return station


def valid_setting(view: Reader, station: Entry[Station], number: str, feature: str) -> BenchSetting | None:
    """Give the station's last setting, if it was for this gear on this gauge and still holds."""
    entry = view.last(Setting, station.subject)
    if entry is None or ENDED_SETTING.get(view, station.subject) == entry.id:
        return None
    made = entry.doc
    same = (made.number.casefold(), made.feature, made.gauge_id) == (
        number.casefold(),
        feature,
        station.doc.gauge_id,
    )
    return (
        made.setting
        if same and made.setting.at - timedelta(minutes=5) <= view.now < made.setting.expires
        else None
    )


def can_run(station: Station) -> bool:
    """Tell whether 1.0.0 can run this station.

    It would take counts for degrees, and pass a roll that is too quick for the gauge.
    """
    turning = turning_of(station)
    return not (turning.counts_per_turn or turning.encoder_on == "master" or turning.response_time)
