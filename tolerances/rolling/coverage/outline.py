"""A trace redrawn so that the hand's speed and rests hardly show in it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from tolerances.rolling.coverage.hand import HandRoll
from tolerances.rolling.signal.movement import distance_moved
from tolerances.rolling.signal.noise import quantile, runs
from tolerances.rolling.trace import Array

_POINTS_A_TOOTH = 12
_MOST_POINTS = 1800  # keeps a match within a tenth of a second
_FINER = 4  # each point is the mean of this many, so that no crest falls between two
_TRAVEL_WEIGHT = 2.2  # against time's 1
_FINE_TRAVEL = 0.41  # of the noise's range: a precise gear's teeth move the slide by little more
_STEEPEST = 0.98  # of the readings. Travel counts up to twice what they keep within
# For the outline that discounts re-grips:
_FEWEST_STEADY_POINTS = 600  # it leans on time, so it needs more points to hold a small gear's crests
_STEADY_TRAVEL_WEIGHT = 0.5  # a slide that crosses its play travels far, and the gear does not
_NEAR_REST = 0.65  # pitches of time in which a gear falls back, and regains its place
_PACE_NEAR_REST, _PACE_AT_REST = 0.8, 0.28  # of the usual pace, since the hand slows and stops


@dataclass(frozen=True, eq=False)
class Outline:
    heights: Array  # µm
    samples: Array  # where among the evenly timed samples each point lies
    noise: float  # µm
    teeth: float  # about how many it holds

    def backward(self) -> "Outline":
        return replace(self, heights=self.heights[::-1], samples=self.samples[::-1])

    @property
    def bends(self) -> Array:
        """How sharp the outline is near each point. Readings catch a sharp crest at another height each time."""
        second = np.diff(self.heights, 2, prepend=self.heights[0], append=self.heights[-1])
        return np.asarray(maximum_filter1d(np.abs(second), 3))


def outline_of(hand: HandRoll, teeth: float) -> Outline:
    """Points spaced by the slide's travel and by time not at rest, for about this many teeth."""
    smooth, noise = _smooth(hand.even), hand.signal.noise
    distance = distance_moved(smooth, _FINE_TRAVEL * noise.still)
    # A tall nick must not take up the outline.
    distance = np.minimum(distance, 2 * quantile(distance, _STEEPEST))
    steps = _TRAVEL_WEIGHT * _shares(distance, distance) + _shares(hand.moving, hand.moving)
    return _redrawn(smooth, steps, noise.floor, teeth, 0)


def steady_outline(hand: HandRoll, teeth: float, part: slice = slice(None)) -> Outline:
    """As `outline_of`, but near a rest the slide's travel counts for nothing.

    A gear falls back at a re-grip, and the slide may then cross its play twice. Spaced by travel, that would
    look like teeth that were passed only once.
    """
    smooth, moving, resting = _smooth(hand.even[part]), hand.moving[part], hand.resting[part]
    distance, reach = (
        distance_moved(smooth, hand.signal.noise.still),
        round(_NEAR_REST * moving.sum() / teeth),
    )
    near = np.zeros(len(smooth), dtype=bool)
    for start, stop in runs(resting):
        near[max(0, start - reach) : stop + reach] = True
    usual = slice(None) if near.all() else ~near
    time = _shares(moving, moving[usual])
    by_time = (1 + _STEADY_TRAVEL_WEIGHT) * time * np.where(resting, _PACE_AT_REST, _PACE_NEAR_REST)
    steps = np.where(near, by_time, time + _STEADY_TRAVEL_WEIGHT * _shares(distance, distance[usual]))
    return _redrawn(smooth, steps, hand.signal.noise.floor, teeth, _FEWEST_STEADY_POINTS)


def _smooth(even: Array) -> Array:
    return np.asarray(gaussian_filter1d(even - even[0], 0.6, mode="nearest"))


def _shares(steps: Array, whole: Array) -> Array:
    return steps / max(float(whole.sum()), 1e-12)


def _redrawn(smooth: Array, steps: Array, noise: float, teeth: float, fewest: int) -> Outline:
    along = np.cumsum(steps)
    count = int(np.clip(_POINTS_A_TOOTH * teeth, fewest, _MOST_POINTS))
    fine = np.interp(np.linspace(along[0], along[-1], _FINER * count), along, smooth)
    samples = np.interp(np.linspace(along[0], along[-1], count), along, np.arange(len(smooth)))
    return Outline(1000 * fine.reshape(count, _FINER).mean(axis=1), samples, 1000 * noise, teeth)
