"""The second step: take the best evidence that the bench gives."""

from dataclasses import replace

from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.angles import by_clock, by_encoder, by_turns
from tolerances.rolling.coverage.hand import HandRoll, hand_roll
from tolerances.rolling.coverage.marks import by_marks
from tolerances.rolling.coverage.repeat import by_repeat
from tolerances.rolling.coverage.reversal import PLAINLY_ROCKED, plainly_rocked
from tolerances.rolling.coverage.roll import TOO_FAST, Roll, no_angle, part_turn
from tolerances.rolling.coverage.worms import by_marks_alone
from tolerances.rolling.signal.movement import quick_swings
from tolerances.rolling.signal.readings import signal_of
from tolerances.rolling.trace import Trace

_NEEDS_PROOF = no_angle(
    "the trace comes round but might have been rocked, and this part takes nobody's word for a whole turn. "
    "Use an encoder or a motor."
)


def place(feature: Feature, trace: Trace, conditions: Conditions, *, stopped_early: bool = False) -> Roll:
    """Find the readings of `trace` that are the roll, the angle of each, and what shows that they cover the gear.

    A roll that an earlier release found whole may have `stopped_early`, so less overlap is asked of it.
    """
    has_few_teeth, feature = feature.gear.stretches_a_pitch > 1, feature.in_stretches
    signal, gear = signal_of(trace), feature.gear
    if len(signal) < 3:
        return Roll(signal, problems=(part_turn("no roll was recorded. Roll the gear and try again."),))
    if signal.angles is not None:
        return by_encoder(feature, signal, conditions)
    if conditions.turns and feature.limits.needs_proof:
        message = "this part takes nobody's word for a whole turn, and --turns is that. Save the angles too."
        return Roll(signal, problems=(no_angle(message),))
    hand, ratio = hand_roll(gear, signal), gear.turns_a_spindle_turn(feature.master)
    if conditions.turns:
        return _unless_rocked(gear, hand, by_turns(feature, trace, signal, conditions.turns * ratio))
    if conditions.turn_seconds:
        return _unless_rocked(gear, hand, by_clock(feature, hand, conditions.turn_seconds / ratio))
    takes_word = not feature.limits.needs_proof
    if has_few_teeth:
        return by_marks_alone(hand, trace.marks if takes_word else None)
    if trace.marks and conditions.index_pulse:
        roll = by_marks(gear, hand, trace.marks, "index", conditions.one_way and takes_word)
    else:
        roll = by_repeat(gear, hand, conditions.one_way and takes_word, stopped_early)
        if trace.marks and roll.coverage is None and takes_word and not roll.turned_back:
            return by_marks(gear, hand, trace.marks, "operator", True)
    if not (roll.coverage or roll.needs_word) and (swings := quick_swings(signal.values)):
        return Roll(hand.signal, problems=(TOO_FAST, *roll.problems), turning=True, swings=swings)
    return replace(roll, problems=(_NEEDS_PROOF,)) if roll.needs_word and not takes_word else roll


def _unless_rocked(gear: Gear, hand: HandRoll, roll: Roll) -> Roll:
    """A period or a number of turns says nothing of the direction. A sector is swept both ways by right."""
    if roll.coverage and gear.is_round and plainly_rocked(hand, 0, len(hand.even), gear.teeth):
        return Roll(roll.signal, problems=(PLAINLY_ROCKED,), turning=True, turned_back=True)
    return roll
