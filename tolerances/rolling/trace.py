"""What a bench records."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tolerances.errors import InputError

Array = NDArray[np.floating[Any]]

MOST_READINGS = 2_000_000


@dataclass(frozen=True, eq=False)
class Trace:
    """Every reading of one capture, in the order taken. Lost readings are left out.

    With neither `angles` nor `times`, readings are evenly spaced in time.
    """

    values: Array  # mm, as the gauge gave them
    angles: Array | None = None  # degrees of the inspected gear; may wrap at 360 or run backward
    times: Array | None = None  # seconds, never falling
    absolute: bool = False  # the values are center distances
    marks: tuple[int, int] | None = None  # two readings one revolution apart: the operator's, or an index's
    faults: tuple[str, ...] = ()  # what went wrong with the gauge, a sentence each
    warnings: tuple[str, ...] = ()
    simulated: bool = False
    untimed: bool = False  # `times` only counts a file's rows, to keep the places of lost readings
    response_time: float | None = None  # seconds that the gauge itself said it averages over

    def __post_init__(self) -> None:
        if len(self.values) > MOST_READINGS:
            raise InputError(f"A trace may have {MOST_READINGS:,} readings at most. Record a shorter roll.")
        for name in ("values", "angles", "times"):
            if getattr(self, name) is None:
                continue
            column = np.asarray(getattr(self, name), dtype=np.float64)
            if column.shape != (len(self.values),):
                raise InputError(f"A trace needs as many {name} as readings. Give one for each.")
            if not (np.abs(column) < 1e12).all():
                raise InputError(f"The trace's {name} hold something that is no measurement. Leave it out.")
            object.__setattr__(self, name, column)
        if self.times is not None and (np.diff(self.times) < 0).any():
            raise InputError("The trace's times run backward. Give the readings in the order taken.")
        if self.marks is not None and not 0 <= self.marks[0] < self.marks[1] < len(self.values):
            raise InputError("The marks must be two readings of the trace, the start before the end.")

    def marked(self, first: int, last: int) -> "Trace":
        """With these readings, counted from 0, marked as the start and end of one steady revolution."""
        return replace(self, marks=(first, last))

    def __len__(self) -> int:
        return len(self.values)
