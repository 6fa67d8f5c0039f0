"""The tooth ripple in evenly timed readings. Real teeth are too unlike for its count to prove a turn."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tolerances.rolling.coverage.tracking import TO_THE_READINGS, TO_THE_SPEED, follow
from tolerances.rolling.signal.noise import Noise, quantile
from tolerances.rolling.trace import Array

# Clarity is the share of the short waves that the average tooth explains.
_CLEAR = 0.55  # the ripple is worth following
_REGULAR = 0.69  # it is a ripple of teeth, not waves that happen to look alike
_PLAIN = 0.78  # its count is off by a tooth or two at most
_FLAWLESS = 0.85  # no tooth is missed
_FEWEST_READINGS = 4  # a tooth


@dataclass(frozen=True, eq=False)
class Ripple:
    phase: Array  # teeth rolled, at each reading; never falling
    clarity: float

    @property
    def clear(self) -> bool:
        return self.clarity >= _CLEAR

    @property
    def regular(self) -> bool:
        return self.clarity >= _REGULAR

    @property
    def plain(self) -> bool:
        return self.clarity >= _PLAIN

    @property
    def flawless(self) -> bool:
        return self.clarity >= _FLAWLESS

    def falls_short(self, counted: Any, teeth: int) -> Any:
        """Whether this count, or each of these, is too low for so many teeth to have passed."""
        for clarity, share in ((_FLAWLESS, 0.95), (_PLAIN, 0.85), (_REGULAR, 0.65)):
            if self.clarity >= clarity:
                return counted < share * teeth - 1
        return counted < 0


def find_ripple(even: Array, swings: NDArray[np.intp], noise: Noise) -> Ripple | None:
    """The ripple whose teeth are most alike: one swing up and down a tooth, or two."""
    best = None
    for points in (2, 4):
        if len(swings) < 2 * points + 2 or (best and (best.plain or not best.clear)):
            break
        period = quantile((swings[points:] - swings[:-points]).astype(float), 0.45)
        followed = follow(even, period, noise, TO_THE_READINGS) if period >= _FEWEST_READINGS else None
        if followed and (best is None or followed[1] > best.clarity):
            best = Ripple(*followed)
    return best


def ripple_of_period(even: Array, period: float, noise: Noise) -> Ripple | None:
    """The ripple, once a revolution has shown how many readings a tooth takes."""
    followed = follow(even, period, noise, TO_THE_SPEED) if period >= _FEWEST_READINGS else None
    return Ripple(*followed) if followed else None
