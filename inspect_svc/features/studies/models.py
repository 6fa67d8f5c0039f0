"""What is stored about a study."""

from typing import Literal
from uuid import UUID

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model, added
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
