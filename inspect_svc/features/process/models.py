"""What is stored about a part's control charts."""

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model


@stored_as("control_limits")
class ControlLimits(Model):
    """Fixed control limits, whose subject is one chart of one mold.

    Without values, the limits follow the chart's first points again.
    """

    center: float | None
    sigma: float | None
    values: int = 0
