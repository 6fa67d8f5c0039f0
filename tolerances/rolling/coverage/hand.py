"""A roll with no angles, made ready for the evidence that the readings themselves hold."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_erosion, uniform_filter1d

from tolerances.gear import Gear
from tolerances.rolling.coverage.pulses import Pulses, count_pulses
from tolerances.rolling.coverage.ripple import Ripple, find_ripple
from tolerances.rolling.coverage.roll import COUNTED, FOLLOWED, STEADY, UNGUIDED, Roll
from tolerances.rolling.signal.movement import moving_share, tooth_swings
from tolerances.rolling.signal.noise import Mask, Noise, flat, moving_range, quantile, runs
from tolerances.rolling.signal.readings import Signal
from tolerances.rolling.signal.swings import SURELY_IN_MESH, rolled_span
from tolerances.rolling.signal.timing import in_intervals
from tolerances.rolling.trace import Array

USUAL_TURNS = 1.4  # of a roll without angles
_FEWEST_SWINGS = 6  # three teeth: a slide that lands bounces fewer times than this
_MOST_SAMPLES = 60_000  # denser readings are averaged, for finding the way round the gear alone
_RESTING = 0.8  # of its time or less that a flat stretch counts as turning
_WORTH_FOLLOWING = 0.4  # clarity, for a ripple whose count the revolution confirms
_SLOW, _SLOWEST = 0.75, 0.55  # of the mean speed: a ripple that seems slower may have, or has, lost a tooth
_QUICKEST = 1.25  # times the mean speed, as far as an irregular ripple is believed
_HURRY = 0.75  # of its mean that the readings a tooth are taken to fall to, under a hand
_PACE_SWINGS = 20  # over which a hurried stretch shows, though the swings of uneven teeth come unevenly
_LARGEST_RIPPLE = 0.25  # modules in one tooth; more is the slide being moved


@dataclass(frozen=True, eq=False)
class HandRoll:
    """`even` is the readings at even times, and all else here is by its samples."""

    signal: Signal
    even: Array
    samples: Array  # where in `even` each reading lies
    moving: Array
    pulses: Pulses
    ripple: Ripple | None
    lifted: bool
    trimmed: bool  # the slide swung before it or after it

    @property
    def swings(self) -> NDArray[np.intp]:
        return self.pulses.sure

    @property
    def resting(self) -> Mask:
        return self.moving < _RESTING

    @property
    def turning(self) -> bool:
        return len(self.swings) >= _FEWEST_SWINGS

    def at_readings(self, by_sample: Array) -> Array:
        return np.asarray(np.interp(self.samples, np.arange(len(self.even)), by_sample))

    def reading_at(self, sample: float) -> int:
        return int(np.searchsorted(self.samples, sample))

    def rests_between(self, start: float, stop: float) -> int:
        return len(runs(self.resting[int(start) : int(stop)]))


def _evenly_timed(signal: Signal) -> tuple[Array, Array]:
    times = in_intervals(signal.times, len(signal))
    even = np.interp(np.arange(round(times[-1]) + 1), times, signal.values)
    factor = -(-len(even) // _MOST_SAMPLES)
    if factor == 1:
        return even, times
    return even[: len(even) // factor * factor].reshape(-1, factor).mean(axis=1), (times + 0.5) / factor - 0.5


def _in_mesh(gear: Gear, even: Array, noise: Noise) -> tuple[int, int, bool]:
    """The samples between loading and unloading, and whether the slide was lifted on the way."""
    if np.ptp(even) <= SURELY_IN_MESH * gear.module:
        return 0, len(even), False
    # A swing of the slide must not set the scale of the teeth.
    gentle = np.cumsum(np.clip(np.diff(even, prepend=even[0]), -0.02 * gear.module, 0.02 * gear.module))
    swings = tooth_swings(gentle, noise.still)
    if len(swings) >= _FEWEST_SWINGS:
        period = max(4.0, min(quantile((swings[2:] - swings[:-2]).astype(float), 0.6), len(even) / 12))
    else:
        period = max(4.0, len(even) / (1.5 * gear.teeth))
    in_mesh = moving_range(even, round(period) | 1) < _LARGEST_RIPPLE * gear.module
    rolling = in_mesh & ~flat(even, round(1.4 * period), noise.still)
    if rolling.sum() < in_mesh.sum() / 4:
        rolling = in_mesh  # the teeth are too faint to tell rolling from rest
    if not rolling.any():
        return 0, len(even), False
    # The slide has settled at its first calm moment. Faint teeth look calm too, so little of that is cut off.
    calm = flat(even, round(period / 2), noise.still)
    span = rolled_span(
        even, rolling, calm & ~binary_erosion(calm, iterations=round(period)), period, gear.module
    )
    return span.start, span.stop, span.lifted


def hand_roll(gear: Gear, signal: Signal) -> HandRoll:
    even, samples = _evenly_timed(signal)
    start, stop, lifted = _in_mesh(gear, even, signal.noise)
    first, last = np.searchsorted(samples, (start - 0.5, stop - 0.5)).tolist()
    trimmed = (start, stop) != (0, len(even)) and last - first >= 3
    if trimmed:
        signal, even, samples = signal.part(first, last), even[start:stop], samples[first:last] - start
    moving = moving_share(even, signal.noise.still, gear.teeth)
    pulses = count_pulses(even, moving.sum() / (USUAL_TURNS * gear.teeth), signal.noise)
    ripple = find_ripple(even, pulses, signal.noise)
    return HandRoll(signal, even, samples, moving, pulses, ripple, lifted, trimmed)


def unproven(gear: Gear, hand: HandRoll) -> Roll:
    """The roll as far as it can be placed with no evidence of a turn."""
    # With no revolution to show that a large swing is the gear's own, it may be the hand's.
    in_mesh = bool(np.ptp(hand.even) < 0.5 * gear.module)
    roll = Roll(
        hand.signal,
        turning=hand.turning and in_mesh,
        swings=len(hand.swings),
        lifted=hand.lifted,
        handled=hand.trimmed,
    )
    if hand.ripple is None or not hand.ripple.plain:
        return roll
    return replace(roll, angles=_angles(gear, hand, hand.ripple.phase), source="recovered")


def _angles(gear: Gear, hand: HandRoll, pitches: Array) -> Array:
    return (hand.at_readings(pitches) - float(pitches[0])) * gear.pitch_angle


def between(by_sample: Array, early: Array, late: Array) -> float:
    """How much `by_sample` grows from the samples `early` to their fellows in `late`."""
    samples = np.arange(len(by_sample))
    return quantile(np.interp(late, samples, by_sample) - np.interp(early, samples, by_sample), 0.5)


def placed(gear: Gear, hand: HandRoll, early: Array, late: Array, pitches: int) -> Roll:
    """The roll with angles, given that the samples `late` are this many pitches after `early`."""
    roll = Roll(hand.signal, turning=True, lifted=hand.lifted, handled=hand.trimmed)
    elapsed = np.cumsum(hand.moving)
    per_tooth = max(between(elapsed, early, late), 1e-9) / pitches

    def miscount(ripple: Ripple) -> float:
        return abs(round(between(ripple.phase, early, late)) - pitches)

    pace = _pace(hand, float(early.min()), float(late.max()), per_tooth)
    swift = _angles(gear, hand, np.arange(len(elapsed)) / per_tooth)
    angles = _angles(gear, hand, elapsed / per_tooth)
    by_time = replace(roll, angles=angles, swift_angles=swift, source="assumed", bounds=STEADY, pace=pace)
    pulses = quantile(hand.pulses.counted_by(late) - hand.pulses.counted_by(early), 0.5)
    # A gear that falls back at a rest shows a tooth twice.
    rests = hand.rests_between(float(early.min()), float(late.max()))
    if pulses > pitches + max(2, rests) and not (hand.ripple and hand.ripple.plain) and not hand.pulses.faint:
        # With more swings than teeth, some ripple can always be found, and it says nothing of the angle.
        return replace(by_time, bounds=UNGUIDED)
    ripple = hand.ripple if hand.ripple and hand.ripple.clarity >= _WORTH_FOLLOWING else None
    shows_more = ripple is not None and between(ripple.phase, early, late) > pitches
    # One that has lost teeth would make windows of two pitches there. The hand's time is surer than that.
    slips = max(1, rests) if shows_more else 0
    if ripple is None or miscount(ripple) > slips:
        return by_time
    exact = ripple.regular and miscount(ripple) == 0
    advance, steady = np.diff(ripple.phase, prepend=ripple.phase[0]), hand.moving / per_tooth
    # What looks like a rest may hide some turning, so the lower bound counts its time in full.
    swift = _angles(gear, hand, np.cumsum(np.maximum(advance, _SLOW / per_tooth)))
    if not ripple.regular:
        # Uneven teeth can lure the ripple ahead.
        pace_now = uniform_filter1d(advance, max(1, round(per_tooth))) * per_tooth
        advance = advance * np.minimum(1, _QUICKEST / np.maximum(pace_now, 1e-9))
    if not exact:
        advance = np.maximum(advance, _SLOWEST * steady * ~hand.resting)
    angles = _angles(gear, hand, np.cumsum(advance))
    roll = replace(roll, angles=angles, swift_angles=swift, source="recovered")
    if exact:
        return replace(roll, bounds=COUNTED)
    return replace(roll, bounds=FOLLOWED if ripple.clear else STEADY, pace=None if ripple.plain else pace)


def _pace(hand: HandRoll, start: float, stop: float, per_tooth: float) -> float:
    """Readings in the quickest tooth between two samples, given the samples in a mean one."""
    readings = (hand.reading_at(stop) - hand.reading_at(start)) / max(stop - start, 1.0)
    swings = hand.swings[(hand.swings >= start) & (hand.swings <= stop)]
    quickest = _HURRY * per_tooth
    if len(swings) > _PACE_SWINGS:
        teeth = hand.moving[int(start) : int(stop)].sum() / per_tooth
        shortest = float((swings[_PACE_SWINGS:] - swings[:-_PACE_SWINGS]).min()) / _PACE_SWINGS
        quickest = min(quickest, shortest * max(2.0, len(swings) / teeth))
    return float(round(quickest * readings))
