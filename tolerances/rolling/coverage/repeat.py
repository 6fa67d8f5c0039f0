"""Coverage by the trace itself: it comes round to where it has been, and not by being turned back."""

import math
from dataclasses import replace

import numpy as np

from tolerances.gear import Gear
from tolerances.rolling.coverage.hand import USUAL_TURNS, HandRoll, between, placed, unproven
from tolerances.rolling.coverage.matching import EndMatches, Repeat
from tolerances.rolling.coverage.outline import outline_of
from tolerances.rolling.coverage.reversal import PLAINLY_ROCKED, UNSURE, direction_of
from tolerances.rolling.coverage.roll import Roll, no_angle, part_turn
from tolerances.rolling.signal.noise import quantile
from tolerances.rolling.trace import Array

# Unlike teeth are matched, and even teeth are counted. So the more turns are counted, the worse the match may be.
_SHORTEST_OVERLAP = 0.16  # of the outline: that of 1.2 turns
_OVERLAP_OF_1_1 = 0.05  # release 1.1.0 ended a live roll at about 1.1 turns
_WEIGHTS = (3, 1, 3)  # of three counts: by a usual tooth's time, by the ripple, and by the swings in the loop
_MOST_TURNS = 1.27  # that a count is believed: rough teeth make more swings than there are teeth
_TURNS_FOR_A_PERFECT_MATCH = 0.55
_TURNS_A_MISFIT = 0.6  # turns more, for each unit of misfit
_FOR_FEW_TEETH = 0.46  # turns more, over the root of the teeth: a few fit by chance more readily
_FOR_FAINT_TEETH = 0.04  # turns more, since some noise is counted with them
_TO_SPARE = 0.08  # turns beyond what is needed. With fewer, a turn rests on the operator's word too
_LEAST_MOVEMENT = 2  # times the noise's range. A floor's shake repeats too
# In choosing among matches, the misfit that it costs a loop to hold half of the gear's teeth, or twice as many.
_COST_OF_HALF, _COST_OF_DOUBLE = 2.6, 0.5
_UNDERCOUNT = 0.88  # of the teeth, down to which a count costs nothing
# And to hold any other number of plain teeth: even ones fit nearly as well a tooth further on.
_COST_OF_A_MISCOUNT = 0.2

NOT_ROUND = part_turn(
    "the trace has not come round to where it began. Roll one way for a turn and a half. "
    "If the readings are evenly spaced over whole turns, as a tester saves them, give the turns in the file (--turns)."
)
BARELY_ROUND = no_angle(
    "the trace only just comes round to where it began. Roll further; or, if the gear was turned one way for well "
    "over a turn, give the operator's word for that (--one-way)."
)
_SECTOR = no_angle("a sector never comes round to where it began. Mark the start and end of a sweep.")


def by_repeat(gear: Gear, hand: HandRoll, one_way: bool, stopped_early: bool = False) -> Roll:
    if not gear.is_round:
        return replace(unproven(gear, hand), problems=(_SECTOR,))
    teeth_rolled = max(USUAL_TURNS * gear.teeth, min(len(hand.swings), len(hand.pulses.swings)) / 2)
    found = _revolution(gear, hand, teeth_rolled, _OVERLAP_OF_1_1 if stopped_early else _SHORTEST_OVERLAP)
    if found is None:
        return replace(unproven(gear, hand), problems=(NOT_ROUND,))
    repeat, barely = found[0], found[1] and not stopped_early
    early, late = repeat.early, repeat.late
    direction = direction_of(hand, repeat, gear.teeth, teeth_rolled)
    if direction == "rocked":
        return replace(unproven(gear, hand), problems=(PLAINLY_ROCKED,), turned_back=True)
    if counted := _other_count(gear, hand, early, late):
        message = (
            f"the trace comes round after {counted} teeth, and the part has {gear.teeth}. "
            "Check the part, and that the gauge does not stick."
        )
        return replace(unproven(gear, hand), problems=(no_angle(message),))
    roll = placed(gear, hand, early, late, gear.teeth)
    roll = replace(roll, source="recovered", first_sure=hand.reading_at(float(early.min())), barely=barely)
    if direction == "one way" and not barely:
        return replace(roll, coverage="trace")
    if one_way:
        return replace(roll, coverage="operator")
    return replace(roll, problems=(BARELY_ROUND if barely else UNSURE,), needs_word=True)


def _revolution(
    gear: Gear, hand: HandRoll, teeth_rolled: float, overlap: float
) -> tuple[Repeat, bool] | None:
    """The match that is one turn of this gear, if any is good enough for the teeth counted; and whether only just."""
    ripple, pulses = hand.ripple, hand.pulses
    by_time = pulses.teeth_in(float(hand.moving.sum())) / gear.teeth
    by_ripple = float(np.ptp(ripple.phase)) / gear.teeth if ripple else 0.0
    by_ripple = min(by_ripple, by_time) if pulses.twins else by_ripple
    has_moved = np.ptp(pulses.smooth) >= _LEAST_MOVEMENT * hand.signal.noise.still
    if not (has_moved and by_time) or (ripple and ripple.plain and by_ripple <= 1):
        return None
    matches = EndMatches(outline_of(hand, teeth_rolled), overlap)
    starts, stops = matches.loops
    in_loop = (pulses.counted_by(stops) - pulses.counted_by(starts)) / gear.teeth
    # Each count errs in its own way, so their mean is taken.
    counts = np.minimum(np.broadcast_arrays(by_time, by_ripple, USUAL_TURNS * in_loop), _MOST_TURNS)
    needed = (
        _TURNS_FOR_A_PERFECT_MATCH + _FOR_FEW_TEETH / math.sqrt(gear.teeth) + _FOR_FAINT_TEETH * pulses.faint
    )
    spare = float((np.average(counts, 0, _WEIGHTS) - _TURNS_A_MISFIT * matches.misfits).max()) - needed
    if spare < 0:
        return None
    # An oval's half turn, and two turns, repeat as well as one turn does.
    costs = matches.misfits
    if ripple and ripple.plain:
        in_loop = (ripple.phase[stops.astype(int)] - ripple.phase[starts.astype(int)]) / gear.teeth
        costs = costs + _COST_OF_A_MISCOUNT * (np.abs(in_loop - 1) > 0.5 / gear.teeth)
    octaves = np.log2(np.maximum(in_loop, 1e-3))
    costs = costs + np.maximum(
        0, np.maximum(-_COST_OF_HALF * (octaves - math.log2(_UNDERCOUNT)), _COST_OF_DOUBLE * octaves)
    )
    return matches.repeat(int(costs.argmin())), spare < _TO_SPARE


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
    # The ripple can lose a small tooth that the swings still show.
    swings = round(quantile(hand.pulses.counted_by(late) - hand.pulses.counted_by(early), 0.5))
    return None if fewest <= max(counted, min(swings, most)) <= most else counted
