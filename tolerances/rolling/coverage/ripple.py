"""The tooth ripple in evenly timed readings: its phase, and how far its count can be believed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tolerances.rolling.coverage.pulses import Pulses
from tolerances.rolling.coverage.tracking import follow
from tolerances.rolling.signal.noise import Noise, quantile
from tolerances.rolling.trace import Array

# Clarity is the share of the short waves that the average tooth explains.
_CLEAR = 0.55  # the ripple is worth following
_REGULAR = 0.69  # it is a ripple of teeth, not waves that happen to look alike
_PLAIN = 0.76  # its count is off by a tooth or two at most
_FLAWLESS = 0.85  # no tooth is missed
_SMOOTHED = 0.4  # of the noise that is left in the smoothed readings of faint teeth
_TWIN_SHARE = 0.46  # of the pulses, that are teeth if each tooth makes two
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


def find_ripple(even: Array, pulses: Pulses, noise: Noise) -> Ripple | None:
    """The ripple whose teeth are most alike: one swing up and down a tooth, or two."""
    if pulses.faint:
        # Else the teeth would pass for noise, and the gear for one at rest.
        even, noise = pulses.smooth, Noise(noise.step * _SMOOTHED, noise.sigma * _SMOOTHED)
    best = _followed(even, pulses.swings, 2, noise)
    if best is None or best.plain or not best.clear or pulses.twins:
        return best
    other = _followed(even, pulses.swings, 4, noise)
    # On a small gear, so long a ripple may be its lobes.
    is_of_teeth = other and np.ptp(other.phase) > _TWIN_SHARE * len(pulses.swings) / 2
    return other if other and is_of_teeth and other.clarity > best.clarity else best


def _followed(even: Array, swings: NDArray[np.intp], a_tooth: int, noise: Noise) -> Ripple | None:
    if len(swings) < 2 * a_tooth + 2:
        return None
    period = quantile((swings[a_tooth:] - swings[:-a_tooth]).astype(float), 0.5)
    followed = follow(even, period, noise) if period >= _FEWEST_READINGS else None
    return Ripple(*followed) if followed else None
