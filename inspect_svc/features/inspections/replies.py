"""What the API says of rolls and measurements."""

from datetime import datetime
from uuid import UUID

from pydantic import ConfigDict, Field

from inspect_svc.features.records.models import Void
from inspect_svc.web.replies import Listing, Reply, Stored
from tolerances.measurement import Measurement
from tolerances.quality.lots import Exclusion
from tolerances.record import Flag, Origin, Record
from tolerances.rolling.analysis import Analysis
from tolerances.rolling.evaluation import Evaluation, Verdict
from tolerances.units import Unit


class Place(Reply):
    """Where a roll or a measurement belongs, and whether it counts."""

    id: UUID
    at: datetime
    piece: int | None
    cavity: int | None
    serial: str
    replaces: UUID | None
    flags: tuple[Flag, ...]
    lot: str | None
    operator: str | None
    station: str | None
    run: str | None
    shot: UUID | None
    voided: bool
    counts: bool
    aside: Exclusion | None = Field(description="Why it does not count.")
    doubts: list[str] = Field(description="Why its equipment cannot be trusted for that time.")


class RollResult(Evaluation, Reply):
    """What `gearqc inspect --json` prints, less the analysis, with the record's id."""

    # It is made from JSON data, which has lists for tuples.
    model_config = ConfigDict(strict=False)
    id: UUID
    units: Unit = Field(description="The unit of every length here.")
    part: str
    feature: str
    origin: Origin
    source: str
    simulated: bool
    readings: int


class Result(Place, RollResult):
    """What `gearqc inspect --json` prints, less the analysis, with the record's id and place."""

    model_config = ConfigDict(strict=False)


class AnalysisReply(Analysis, Reply):
    """What else a whole, sound roll shows, for information. `gearqc inspect --json` prints these keys too."""

    model_config = ConfigDict(strict=False)
    units: Unit = Field(description="The unit of every length here.")


class ResultList(Listing[Result]):
    """A page of rolls."""


class ManyResults(Reply):
    """The rolls of a zip, in the order of their files' names."""

    items: list[Result]


class RecordReply(Stored[Record | Measurement]):
    """The whole record of a roll or a measurement."""

    checkpoint: str


class VoidReply(Stored[Void]):
    """The voiding of a roll or a measurement."""


class MeasurementReply(Place):
    """One characteristic of one piece, judged."""

    verdict: Verdict
    reason: str
    part: str
    characteristic: str
    unit: str = Field(description="The unit of `value`, `min` and `max`.")
    value: float | None
    min: float | None
    max: float | None
    good: bool | None
    defect: str
    gauge: str | None
    origin: Origin
    provisional: bool
    simulated: bool


class MeasurementList(Listing[MeasurementReply]):
    """A page of measurements."""


class MeasurementSheetReply(Reply):
    """The measurements that a sheet gave."""

    items: list[MeasurementReply]
    rolls: list[Result] = Field(description="Another tester's results, which have no trace.")
    warnings: list[str]
