"""What a floor PC and its server send each other."""

from typing import Annotated, Any
from uuid import UUID

from pydantic import Field

from inspect_svc.features.deliveries.models import FloorEntry
from inspect_svc.features.lots.actions import LotForm
from inspect_svc.features.stations.models import Setting
from tolerances.days import Moment
from tolerances.measurement import Measurement
from tolerances.model import Line, Model, Name, added
from tolerances.quality.runs import LotFail
from tolerances.record import Record
from tolerances.rolling.packing import TraceData

VERSION_HEADER = "GearQC-Sync"
STATION_HEADER = "GearQC-Station"
CLOCK_HEADER = "GearQC-Clock"  # the floor PC's time as it delivers, in seconds since 1970
PULL_WINDOW = 20_000  # entries looked at in one pull


class Hello(Model):
    """A floor PC's state, and the last entry that it has seen."""

    after: Annotated[int, Field(ge=0, le=2**31 - 1 - PULL_WINDOW)]
    after_hash: Line = ""
    clock: Moment
    waiting: Annotated[int, Field(ge=0, le=10**9)]
    state: Line
    software: Line


class Catalog(Model):
    station_id: UUID
    key: str
    restored: bool  # the entry that the station last saw is no longer in the ledger
    upto: int
    upto_hash: str
    more: bool
    entries: list[dict[str, Any]]
    lots: dict[UUID, list[dict[str, Any]]]
    pins: dict[UUID, str]
    runs: dict[UUID, list[str]] = added({})  # the summaries of each one's checks
    lot_fails: dict[UUID, list[LotFail]] = added({})  # of each run


class Delivery(Model):
    """One roll, measurement, bench setting, run or event, made on a floor PC."""

    who: Name
    record: Record | None = None
    readings: TraceData | None = None
    measurement: Measurement | None = added(None)
    setting: Setting | None = None
    entry: FloorEntry | None = added(None)
    unheard: bool = added(False)  # as its receipt said when it was first sent


class LotOrder(Model):
    """A lot that someone opens at a floor PC. Only the server can tell that its number is free."""

    who: Name
    lot: LotForm
