"""A trace redrawn so that the hand's speed and rests hardly show in it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tolerances.rolling.signal.movement import distance_moved
from tolerances.rolling.signal.noise import Noise, runs
from tolerances.rolling.trace import Array

_POINTS_A_TOOTH = 10
_FEWEST_POINTS, _MOST_POINTS = 500, 1800
_FINER = 4  # each point is the mean of this many, so that no crest falls between two
# For the outline that discounts re-grips:
_FEWEST_STEADY_POINTS = 600  # it leans on time, so it needs more points to hold a small gear's crests
_TRAVEL_WEIGHT = 0.5  # against time's 1: a slide that crosses its play travels far, and the gear does not
_AT_REST = 0.75  # of its time or less that a flat stretch counts as turning
_BEFORE_REST, _AFTER_REST = 0.8, 0.5  # pitches of time in which a gear falls back, and regains its place
_PACE_NEAR_REST, _PACE_AT_REST = 0.8, 0.28  # of the usual pace, since the hand slows and stops


@dataclass(frozen=True, eq=False)
class Outline:
    heights: Array  # µm
    samples: Array  # where among the evenly timed samples each point lies
    noise: float  # µm
    teeth: float  # about how many it holds

    def backward(self) -> "Outline":
        return replace(self, heights=self.heights[::-1], samples=self.samples[::-1])


def outline_of(even: Array, moving: Array, noise: Noise, teeth: float) -> Outline:
    """Points spaced half by the slide's travel and half by time not at rest, for about this many teeth."""
    smooth, distance = _travel(even, noise)
    steps = _shares(distance, distance) + _shares(moving, moving)
    return _redrawn(smooth, steps, noise, teeth, _FEWEST_POINTS)


def steady_outline(even: Array, moving: Array, noise: Noise, teeth: float) -> Outline:
    """As `outline_of`, but near a rest the slide's travel counts for nothing.

    A gear falls back at a re-grip, and the slide may then cross its play twice. Spaced by travel, that would
    look like teeth that were passed only once.
    """
    smooth, distance = _travel(even, noise)
    resting, per_tooth = moving < _AT_REST, moving.sum() / teeth
    near = np.zeros(len(even), dtype=bool)
    for start, stop in runs(resting):
        near[max(0, start - round(_BEFORE_REST * per_tooth)) : stop + round(_AFTER_REST * per_tooth)] = True
    usual = slice(None) if near.all() else ~near
    time = _shares(moving, moving[usual])
    by_time = (1 + _TRAVEL_WEIGHT) * time * np.where(resting, _PACE_AT_REST, _PACE_NEAR_REST)
    steps = np.where(near, by_time, time + _TRAVEL_WEIGHT * _shares(distance, distance[usual]))
    return _redrawn(smooth, steps, noise, teeth, _FEWEST_STEADY_POINTS)


def _travel(even: Array, noise: Noise) -> tuple[Array, Array]:
    """The readings smoothed, and how far the slide went at each."""
    smooth = gaussian_filter1d(even - even[0], 0.6, mode="nearest")
    return smooth, distance_moved(smooth, noise.still)


def _shares(steps: Array, whole: Array) -> Array:
    return steps / max(float(whole.sum()), 1e-12)


def _redrawn(smooth: Array, steps: Array, noise: Noise, teeth: float, fewest: int) -> Outline:
    along = np.cumsum(steps)
    count = int(np.clip(_POINTS_A_TOOTH * teeth, fewest, _MOST_POINTS))
    fine = np.interp(np.linspace(along[0], along[-1], _FINER * count), along, smooth)
    samples = np.interp(np.linspace(along[0], along[-1], count), along, np.arange(len(smooth)))
    return Outline(1000 * fine.reshape(count, _FINER).mean(axis=1), samples, 1000 * noise.floor, teeth)
