"""What the API says of a part's process."""

from typing import Literal

from pydantic import Field

from inspect_svc.features.process.models import ControlLimits
from inspect_svc.web.replies import Reply, Stored
from reports.process import Mark, Point
from reports.process_study import StudyLine
from tolerances.fitness.molding import MoldFigures
from tolerances.quality.capability import Capability
from tolerances.quality.cavity import CavityView
from tolerances.quality.control import Comparison, ControlChart
from tolerances.quality.initial_study import StudyVerdict
from tolerances.units import Unit


class ProcessReply(Reply):
    """The control charts and capability of one characteristic."""

    units: Literal["mm"]
    selection: str = Field(description="Which pieces these are, and how many.")
    molds: list[str] = Field(description="That they are known to be of. Each is its own process.")
    outside: int = Field(description="How many are out of tolerance.")
    values: list[float]
    points: list[Point] = Field(description="A subgroup's point is that of its last value.")
    marks: list[Mark]
    fixed: bool = Field(description="Whether the control limits are fixed.")
    limits_set: str = Field(description="Who last fixed or reset the control limits, and why.")
    event: Mark | None = Field(description="The event that `comparison` is about.")
    comparison: Comparison | None
    cavity_values: dict[int, list[float]]
    charts: tuple[ControlChart, ControlChart] | None
    capability: Capability | str = Field(description="Where there is none, a sentence says why.")
    by_cavity: dict[int, Capability | str]
    simulated: bool
    notes: tuple[str, ...] = Field(description="Whether some values were imported, or are another tester's.")
    doubts: tuple[str, ...] = Field(description="Why the records behind this cannot be relied on.")


class ControlLimitsReply(Stored[ControlLimits]):
    """The control limits of one chart."""


class FeatureCavities(Reply):
    """Each cavity's view of one feature, and the mold's calculated sizes."""

    cavities: list[CavityView]
    simulated: bool
    mold: MoldFigures


class CavitiesReply(Reply):
    """A part's cavities, by feature."""

    units: Unit = Field(description="The unit of every length here.")
    mold: str = Field(description="That the advice is for. Empty if the pieces name none.")
    selection: str
    features: dict[str, FeatureCavities]
    doubts: tuple[str, ...] = Field(description="Why the records behind this cannot be relied on.")


class ProcessStudyReply(Reply):
    """The initial process study of a run."""

    verdict: StudyVerdict = Field(description="The worst of the lines'.")
    reasons: list[str]
    target: float = Field(description="The Ppk that the customer asks for.")
    selection: str
    lines: list[StudyLine] = Field(
        description="Each characteristic: of all cavities, then of each. Lengths are mm."
    )
    simulated: bool
    doubts: tuple[str, ...] = Field(description="Why the records behind this cannot be relied on.")
