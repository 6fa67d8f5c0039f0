"""Composite errors from readings in order of angle."""

from dataclasses import dataclass

import numpy as np

from tolerances.rolling.signal.windows import window_ends, window_ranges
from tolerances.rolling.trace import Array


@dataclass(frozen=True)
class Swing:
    size: float
    angle: float  # of its high point


class Windows:
    """Every stretch of `pitch` degrees of a roll. A `closed` revolution wraps over its seam."""

    def __init__(self, angles: Array, pitch: float, *, closed: bool = False) -> None:
        seam = np.searchsorted(angles, (angles[-1] - 360 + 1e-6, angles[0] + 1.01 * pitch))
        self._again = slice(*seam) if closed else slice(0)
        self._angles = np.append(angles, angles[self._again] + 360) if closed else angles
        ends = window_ends(self._angles, pitch)
        # Those that start later lie inside the first one that reaches the end.
        self._ends = ends[: int(np.searchsorted(ends, len(ends))) + 1]

    def largest_swing(self, values: Array) -> Swing:
        """The tooth-to-tooth error.

        >>> Windows(np.array([0.0, 90, 180, 270]), 90, closed=True).largest_swing(np.array([0.0, 1, 2, 3])).size
        3.0
        """
        if len(self._angles) > len(values):
            values = np.append(values, values[self._again])
        ranges = window_ranges(values, self._ends)
        worst = int(ranges.argmax())
        high = worst + int(values[worst : self._ends[worst]].argmax())
        return Swing(float(ranges[worst]), float(self._angles[high] % 360))


class LongWaves:
    """Orders 1 to teeth / 4 of the first revolution of a whole roll."""

    def __init__(self, angles: Array, values: Array, teeth: int) -> None:
        count = teeth * (32 if len(values) < 48 * teeth else 48)
        self._angles, grid = angles, angles[0] + np.arange(count) * (360 / count)
        spectrum = np.fft.rfft(np.interp(grid, angles, values))
        self._amplitudes = spectrum[: max(1, teeth // 4) + 1] * (2 / count)

    def runout(self) -> float:
        count = max(1024, 32 * len(self._amplitudes))
        return float(np.ptp(np.fft.irfft(self._amplitudes, count))) * count / 2

    @property
    def eccentricity_amplitude(self) -> float:
        return abs(complex(self._amplitudes[1]))

    def eccentricity(self) -> Array:
        """The order-1 sinusoid at each reading."""
        first = complex(self._amplitudes[1])
        # Single precision is a hundred times finer than any gauge here, and several times quicker.
        turns = np.radians(self._angles - self._angles[0]) + np.angle(first)
        wave: Array = abs(first) * np.cos(turns.astype(np.float32)).astype(float)
        return wave
