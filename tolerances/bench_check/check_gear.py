"""A check gear's limits: how far today's roll of it may lie from its first ones. Lengths are mm."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from tolerances.model import Model
from tolerances.record import Record

FIRST_ROLLS = 5  # the fewest that limits are set from
_FALSE_ALARM = 0.001  # to either side, for each characteristic: an alarm starts a look-back
_LEAST_TOLERANCE = 0.002  # a few equal readings do not make a perfect bench


class CheckLimit(Model):
    name: str  # of a characteristic
    reference: float
    tolerance: float  # to either side

    def holds(self, value: float) -> bool:
        return abs(value - self.reference) <= self.tolerance + 1e-9


def limit_from(name: str, values: Sequence[float]) -> CheckLimit:
    """Give the interval in which the next roll is expected. More rolls make it narrower."""
    factor = float(stdtrit(len(values) - 1, 1 - _FALSE_ALARM)) * math.sqrt(1 + 1 / len(values))
    tolerance = max(_LEAST_TOLERANCE, factor * float(np.std(values, ddof=1)))
    return CheckLimit(name=name, reference=float(np.mean(values)), tolerance=tolerance)


def broken(limits: Sequence[CheckLimit], record: Record) -> list[tuple[CheckLimit, float]] | None:
    """List the limits that a roll is outside, with its values. None if it does not give every value."""
    values = [(limit, record.charted_value(limit.name)) for limit in limits]
    known = [(limit, value) for limit, value in values if value is not None]
    return [each for each in known if not each[0].holds(each[1])] if len(known) == len(values) else None
