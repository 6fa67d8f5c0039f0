"""The imperfections of a simulated slide and gauge. Their usual sizes are estimates, not measurements."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from tolerances.rolling.trace import Array

_SHAKE_HERTZ = (7, 30)  # of a floor with presses on it


@dataclass(frozen=True)
class Probe:
    """Lengths are mm."""

    noise: float = 0.0002
    step: float = 0.0005
    friction: float = 0.0  # how far the gear must move back before the slide follows
    shift: float = 0.0  # it reads this much high while the gear turns forward, and as much low backward
    take_up: float = 0.0  # pitches that the shift takes to change sides
    seating: float = 0.0  # standard deviation of where the slide comes to rest, from one loading to the next
    shake: float = 0.0  # the floor's vibration, to either side
    drift: float = 0.0  # in a minute
    response_time: float = 0.0  # seconds that the gauge averages over

    def shifts(self, pitches: Array) -> Array:
        """Give the shift at each place of a gear's way."""
        moves = np.diff(pitches, prepend=pitches[0]) * 2 / max(self.take_up, 1e-9)
        sides = accumulate(moves.tolist(), lambda side, move: min(max(side + move, -1), 1))
        return np.array([self.shift * side for side in sides])

    def slide(self, positions: Array) -> Array:
        """Where the slide is as the gear pushes it through `positions`."""
        if not self.friction:
            return positions
        slack = self.friction / 2
        dragged = accumulate(positions.tolist(), lambda at, to: min(max(at, to - slack), to + slack))
        return np.array(list(dragged))

    def follow(self, times: Array, pitches: Array, positions: Array, seed: int) -> Array:
        """Give what the gauge senses over one loading, before its own noise and step."""
        random = np.random.default_rng([seed, 3])
        sensed: Array = self.slide(positions) + random.normal(0, self.seating) + self.drift * times / 60
        if self.shift:
            sensed += self.shifts(pitches)
        if self.shake:
            waves = times[:, None] * random.uniform(*_SHAKE_HERTZ, 3) + random.random(3)
            sensed += self.shake * np.sin(2 * np.pi * waves).mean(axis=1)
        if not self.response_time:
            return sensed
        area = np.cumsum(np.append(0, np.diff(times) * ((sensed[1:] + sensed[:-1]) / 2 - sensed[0])))
        return np.asarray(
            sensed[0] + (area - np.interp(times - self.response_time, times, area)) / self.response_time
        )

    def read(self, positions: Array, random: np.random.Generator) -> Array:
        noisy = positions + random.normal(0, self.noise, len(positions))
        return np.round(np.round(noisy / self.step) * self.step, 7)


SHOP_PROBE = Probe(noise=0.0001, step=0.001, friction=0.0008)  # an indicator on a plain slide
