"""What is stored about a study."""

from typing import Literal
from uuid import UUID

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Model, added
from tolerances.quality.agreement import Call
from tolerances.quality.gauge_studies import Measurement as StudyValue
from tolerances.record import Named
from tolerances.units import Unit


class Step(Model):
    gear: str
    appraiser: str = ""
    trial: int = 1


@stored_as("gauge_study", sent_to_floor=1)
class GaugeStudy(Model):
    """A gauge study.

    It is guided, with `steps` in the order to roll; or from a file, with its `measurements` in `units`.
    """

    name: str
    kind: Literal["rr", "type1"]
    gauge: Named
    characteristic: str
    units: Unit
    tolerance: float | None
    reference: float | None
    revision_id: UUID
    feature: str
    steps: tuple[Step, ...] = ()
    measurements: tuple[StudyValue, ...] = ()
    remarks: tuple[str, ...] = added(())  # on how the file was read


@stored_as("wear_study", sent_to_floor=1)
class WearStudy(Model):
    name: str
    revision_id: UUID
    feature: str
    gears: tuple[str, ...]
    control: str
    test: str


class Side(Model):
    """One bench of a comparison."""

    name: str
    gauge_id: UUID | None  # None for someone else's
    study_id: UUID | None  # of the gauge study that guides its rolls


@stored_as("bench_comparison")
class BenchComparison(Model):
    """Two benches that measure the same numbered gears."""

    name: str
    revision_id: UUID
    feature: str
    characteristic: str
    sides: tuple[Side, Side]


@stored_as("compared_values")
class ComparedValues(Model):
    """One bench's values from a file, for the comparison that is its subject. They replace its earlier ones."""

    side: Literal["first", "second"]
    file: Attachment
    values: dict[str, float]  # each gear's mean. Lengths are mm


@stored_as("attribute_study")
class AttributeStudy(Model):
    name: str
    revision_id: UUID
    feature: str
    characteristic: str
    file: Attachment
    calls: tuple[Call, ...]
    reference: dict[str, bool]  # whether each piece is truly good
    remarks: tuple[str, ...]
