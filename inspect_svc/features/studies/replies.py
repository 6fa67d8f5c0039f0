"""What the API says of gauge studies and wear studies."""

from pydantic import Field

from inspect_svc.features.studies.models import AttributeStudy, BenchComparison, GaugeStudy, Step, WearStudy
from inspect_svc.web.replies import Listing, Stored
from inspect_svc.web.routing import name_schema
from tolerances.fitness.wear import WearLine
from tolerances.quality.agreement import Agreement, Paired
from tolerances.quality.gauge_studies import GaugeRR, TypeOne
from tolerances.quality.gauge_studies import Measurement as StudyValue
from tolerances.units import Unit

# The schema named Measurement is the record of a further characteristic.
name_schema(StudyValue, "StudyValue")


class GaugeStudyRow(Stored[GaugeStudy]):
    """A gauge study."""


class GaugeStudyList(Listing[GaugeStudyRow]):
    """A page of gauge studies."""


class GaugeStudyReply(GaugeStudyRow):
    """A gauge study, and how far it is."""

    result: GaugeRR | TypeOne | str = Field(description="Where there is none yet, a sentence says why.")
    next_step: Step | None
    measurements: list[StudyValue]
    ignored: str = Field(description="Which of its records were not used, and why.")


class WearStudyRow(Stored[WearStudy]):
    """A wear study."""


class WearStudyList(Listing[WearStudyRow]):
    """A page of wear studies."""


class WearStudyReply(WearStudyRow):
    """A wear study, and how each gear has changed."""

    units: Unit = Field(description="The unit of the lengths in `lines`.")
    lines: list[WearLine]


class ComparisonRow(Stored[BenchComparison]):
    """A comparison of two benches."""


class ComparisonList(Listing[ComparisonRow]):
    """A page of comparisons."""


class ComparisonReply(ComparisonRow):
    """A comparison of two benches, and its result. Lengths are mm."""

    first: dict[str, float] = Field(description="That bench's mean of each gear.")
    second: dict[str, float]
    result: Paired | None = Field(description="The second less the first.")
    conclusion: str
    doubts: tuple[str, ...] = Field(description="Why the records behind this cannot be relied on.")


class AttributeStudyRow(Stored[AttributeStudy]):
    """An attribute agreement study."""


class AttributeStudyList(Listing[AttributeStudyRow]):
    """A page of attribute agreement studies."""


class AttributeStudyReply(AttributeStudyRow):
    """An attribute agreement study, and its result."""

    result: Agreement
