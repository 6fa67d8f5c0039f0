"""What the API says of gauge studies and wear studies."""

from pydantic import Field

from inspect_svc.features.studies.models import GaugeStudy, Step, WearStudy
from inspect_svc.web.replies import Listing, Stored
from inspect_svc.web.routing import name_schema
from tolerances.fitness.wear import WearLine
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


class WearStudyRow(Stored[WearStudy]):
    """A wear study."""


class WearStudyList(Listing[WearStudyRow]):
    """A page of wear studies."""


class WearStudyReply(WearStudyRow):
    """A wear study, and how each gear has changed."""

    units: Unit = Field(description="The unit of the lengths in `lines`.")
    lines: list[WearLine]
