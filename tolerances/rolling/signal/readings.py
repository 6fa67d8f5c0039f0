"""The first step: from all that a gauge sent, to what it measured."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tolerances.rolling.signal.fresh import fresh_readings
from tolerances.rolling.signal.noise import Noise, gauge_step, measure_noise
from tolerances.rolling.signal.timing import spread_times
from tolerances.rolling.trace import Array, Trace


@dataclass(frozen=True, eq=False)
class Signal:
    """Fresh readings in the order taken."""

    values: Array
    places: NDArray[np.intp]  # of each in the trace
    angles: Array | None  # as the encoder gave them
    times: Array | None
    noise: Noise
    repeats: float = 1.0  # how often the gauge sent each

    def __len__(self) -> int:
        return len(self.values)

    def part(self, start: int, stop: int) -> Self:
        if (start, stop) == (0, len(self)):
            return self
        kept = slice(start, stop)
        return replace(
            self,
            values=self.values[kept],
            places=self.places[kept],
            angles=None if self.angles is None else self.angles[kept],
            times=None if self.times is None else self.times[kept],
            noise=measure_noise(self.values[kept]),
        )


def signal_of(trace: Trace) -> Signal:
    values, angles, times = trace.values, trace.angles, None if trace.untimed else spread_times(trace.times)
    step = gauge_step(values)
    places = fresh_readings(values, step)
    if len(places) < len(values):
        values = values[places]
        angles = None if angles is None else angles[places]
        times = None if times is None else times[places]
    repeats = len(trace) / len(places) if len(places) else 1.0
    return Signal(values, places, angles, times, measure_noise(values, step), repeats)
