"""What is stored about a station. Lengths are mm."""

from uuid import UUID

from inspect_svc.ledger.kinds import stored_as
from instruments.settings import GaugeSettings
from tolerances.model import Model, added
from tolerances.record import BenchSetting
from tolerances.rolling.conditions import Turning


class HandGauge(Model):
    """A caliper, micrometer or balance on a port of its own."""

    gauge_id: UUID
    connection: GaugeSettings


@stored_as("station", label="name", edited=True, sent_to_floor=1)
class Station(Model):
    name: str
    gauge_id: UUID
    connection: GaugeSettings | None  # None is a plain dial indicator
    remote: bool
    setting_hours: float
    keeps_zero: bool
    active: bool
    enrollment: int = 0  # raised to make every enrolled browser forget the station
    turning: Turning | None = added(None)
    hand_gauges: tuple[HandGauge, ...] = added(())


@stored_as("setting", made_on_floor=True)
class Setting(Model):
    """A bench setting, whose subject is the station.

    It holds for one feature of one part, since the slide is moved for the next.
    """

    setting: BenchSetting
    number: str
    feature: str
    gauge_id: UUID
    distances: tuple[float, float]
    readings: tuple[float, float]
