"""Coverage by the trace itself: it comes round to where it has been, and not by being turned back."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tolerances.gear import Gear
from tolerances.rolling.coverage.hand import HandRoll, between, placed, unproven
from tolerances.rolling.coverage.matching import EndMatches, Repeat
from tolerances.rolling.coverage.outline import Outline, outline_of
from tolerances.rolling.coverage.pulses import DOUBLE_COUNT, FAINT_COUNT, ROUGH_COUNT
from tolerances.rolling.coverage.reversal import PLAINLY_ROCKED, UNSURE, direction_of
from tolerances.rolling.coverage.roll import Roll, no_angle, part_turn
from tolerances.rolling.signal.noise import Mask, quantile
from tolerances.rolling.trace import Array

# A match's strength is the share of other teeth's misfit that it does without, less for a short overlap.
# The better the count of teeth in its loop agrees with the gear, the less strength it needs.
_OTHER_TEETH = 3.0  # the misfit of teeth that have nothing in common
_WITH_EXACT_COUNT = 0.15
_WITH_ROUGH_COUNT = 0.42
_WITH_FAINT_TEETH = 0.62
_WITH_DOUBTFUL_COUNT = 0.72
# A small gear has few teeth in its overlap, which fit by chance more readily. So a count that is low costs more.
_SMALL_GEAR, _FULL_COUNT, _FOR_A_LOW_COUNT = 40, 0.9, 0.16
_LOOP_SHORTFALL = 6.0  # µm of the whole trace's range that one revolution may lack: the master's runout
_FEWEST_READINGS = 32

NOT_ROUND = part_turn(
    "the trace has not come round to where it began. Roll one way for a turn and a half. "
    "If the readings are evenly spaced over whole turns, as a tester saves them, give the turns in the file (--turns)."
)
_SECTOR = no_angle("a sector never comes round to where it began. Mark the start and end of a sweep.")


def by_repeat(gear: Gear, hand: HandRoll, one_way: bool) -> Roll:
    if not gear.is_round:
        return replace(unproven(gear, hand), problems=(_SECTOR,))
    if len(hand.signal) < _FEWEST_READINGS or hand.signal.noise.step == 0:
        return replace(unproven(gear, hand), problems=(NOT_ROUND,))
    outline = outline_of(
        hand.even, hand.moving, hand.signal.noise, max(1.4 * gear.teeth, len(hand.swings) / 1.5)
    )
    repeat = _revolution(gear, hand, outline)
    if repeat is None:
        return replace(unproven(gear, hand), problems=(NOT_ROUND,))
    early, late = outline.samples[repeat.early], outline.samples[repeat.late]
    direction = direction_of(hand, outline, repeat, gear.teeth)
    if direction == "rocked":
        return replace(unproven(gear, hand), problems=(PLAINLY_ROCKED,), turned_back=True)
    if counted := _other_count(gear, hand, early, late):
        message = (
            f"the trace comes round after {counted} teeth, and the part has {gear.teeth}. "
            "Check the part, and that the gauge does not stick."
        )
        return replace(unproven(gear, hand), problems=(no_angle(message),))
    roll = placed(gear, hand, early, late, gear.teeth)
    roll = replace(roll, source="recovered", first_sure=hand.reading_at(float(early.min())))
    if direction == "one way":
        return replace(roll, coverage="trace")
    if one_way:
        return replace(roll, coverage="operator")
    return replace(roll, problems=(UNSURE,), needs_word=True)


def _revolution(gear: Gear, hand: HandRoll, outline: Outline) -> Repeat | None:
    """The match that is one turn of this gear, if any is strong enough."""
    matches = EndMatches(outline)
    longest = matches.overlaps.max()
    chance = min(_OTHER_TEETH, quantile(matches.misfits[matches.overlaps == longest], 0.5))
    strength = (1 - matches.misfits / max(chance, 1e-6)) * (matches.overlaps / longest) ** 0.7
    early, late = matches.loops
    starts, stops = outline.samples[early], outline.samples[late]
    shares = (hand.pulses.counted_by(stops) - hand.pulses.counted_by(starts)) / gear.teeth
    needed = _strength_needed(gear, hand, shares, starts, stops)
    enough = (strength >= needed) & _holds_the_range(outline, late - early)
    if not enough.any():
        return None
    best = int(np.where(enough, strength, -math.inf).argmax())
    # Two turns repeat as well as one does, or better.
    single = enough & (shares >= ROUGH_COUNT) & (shares < DOUBLE_COUNT)
    if shares[best] >= DOUBLE_COUNT and single.any():
        best = int(np.where(single, strength, -math.inf).argmax())
    return matches.repeat(best)


def _strength_needed(gear: Gear, hand: HandRoll, shares: Array, starts: Array, stops: Array) -> Array:
    """For loops that hold these shares of the gear's teeth. One with too few is no turn, however well it fits."""
    needed = np.full(len(shares), math.inf)
    if hand.pulses.faint:
        needed[shares >= FAINT_COUNT] = _WITH_FAINT_TEETH
    needed[shares >= ROUGH_COUNT] = _WITH_DOUBTFUL_COUNT if hand.pulses.may_be_twins else _WITH_ROUGH_COUNT
    needed[shares >= DOUBLE_COUNT] = _WITH_ROUGH_COUNT
    if gear.teeth < _SMALL_GEAR:
        needed[shares < _FULL_COUNT] += _FOR_A_LOW_COUNT
    if hand.ripple:
        counted = hand.ripple.phase[stops.astype(int)] - hand.ripple.phase[starts.astype(int)]
        # Here the count does most of the proving, so it must pass a turn even if every rest showed a tooth twice.
        spare = (
            hand.ripple.phase[-1] - hand.ripple.phase[0] - gear.teeth - hand.rests_between(0, len(hand.even))
        )
        if hand.ripple.plain and spare >= 1:
            needed[(np.abs(counted - gear.teeth) <= 1.5) & (shares >= ROUGH_COUNT)] = _WITH_EXACT_COUNT
        needed[hand.ripple.falls_short(counted, gear.teeth)] = math.inf
    return needed


def _holds_the_range(outline: Outline, lengths: NDArray[np.intp]) -> Mask:
    """Whether the last loop of each length rises and falls as far as the whole trace does."""
    backward = outline.heights[::-1]
    ranges = np.maximum.accumulate(backward) - np.minimum.accumulate(backward)
    reach = np.minimum((1.15 * lengths).astype(int), len(ranges) - 1)
    return np.asarray(ranges[reach] >= 0.85 * ranges[-1] - _LOOP_SHORTFALL / 2)


def _other_count(gear: Gear, hand: HandRoll, early: Array, late: Array) -> int | None:
    """The teeth in the loop, if a plain ripple shows more or fewer than slips of the hand explain."""
    if hand.ripple is None or not hand.ripple.plain:
        return None
    counted = round(between(hand.ripple.phase, early, late))
    # A gear that falls back at a rest shows a tooth twice. Nothing but a stuck gauge hides one.
    rests = hand.rests_between(float(early.min()), float(late.max()))
    fewest, most = gear.teeth, gear.teeth + rests
    if not hand.ripple.flawless:
        fewest, most = math.floor(0.95 * fewest) - 1, most + 2
        # Some teeth make two pulses that are nearly alike.
        if 2 * fewest <= counted <= 2 * most:
            return None
    return None if fewest <= counted <= most else counted
