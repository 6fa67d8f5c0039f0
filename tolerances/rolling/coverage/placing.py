"""The second step: take the best evidence that the bench gives."""

from dataclasses import replace

from tolerances.feature import Feature
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.angles import by_clock, by_encoder, by_turns
from tolerances.rolling.coverage.hand import hand_roll
from tolerances.rolling.coverage.marks import by_marks
from tolerances.rolling.coverage.repeat import by_repeat
from tolerances.rolling.coverage.roll import Roll, no_angle, part_turn
from tolerances.rolling.signal.readings import signal_of
from tolerances.rolling.trace import Trace

_NEEDS_PROOF = no_angle(
    "the trace comes round but might have been rocked, and this part takes nobody's word for a whole turn. "
    "Use an encoder, an index pulse or a motor."
)


def place(feature: Feature, trace: Trace, conditions: Conditions) -> Roll:
    """Find the readings of `trace` that are the roll, the angle of each, and what shows that they cover the gear."""
    signal, gear = signal_of(trace), feature.gear
    if len(signal) < 3:
        return Roll(signal, problems=(part_turn("no roll was recorded. Roll the gear and try again."),))
    if signal.angles is not None:
        return by_encoder(feature, signal, conditions)
    if conditions.turns and feature.limits.needs_proof:
        message = "this part takes nobody's word for a whole turn, and --turns is that. Save the angles too."
        return Roll(signal, problems=(no_angle(message),))
    if conditions.turns:
        return by_turns(feature, trace, signal, conditions.turns)
    hand = hand_roll(gear, signal)
    if conditions.turn_seconds:
        return by_clock(feature, hand, conditions.turn_seconds)
    if trace.marks and conditions.index_pulse:
        return by_marks(gear, hand, trace.marks, "index")
    roll = by_repeat(gear, hand, conditions.one_way and not feature.limits.needs_proof)
    if roll.needs_word and feature.limits.needs_proof:
        return replace(roll, problems=(_NEEDS_PROOF,))
    if trace.marks and roll.coverage is None and not feature.limits.needs_proof:
        return by_marks(gear, hand, trace.marks, "operator")
    return roll
