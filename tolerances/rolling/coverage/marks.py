"""Coverage between two marks one revolution apart: an index pulse's, or the operator's."""

from dataclasses import replace

import numpy as np

from tolerances.gear import Gear
from tolerances.rolling.coverage.hand import HandRoll, between, placed, unproven
from tolerances.rolling.coverage.pulses import ROUGH_COUNT
from tolerances.rolling.coverage.reversal import PLAINLY_ROCKED, UNSURE, may_have_come_back, plainly_rocked
from tolerances.rolling.coverage.roll import Roll, part_turn
from tolerances.rolling.evaluation import Coverage, Reason
from tolerances.rolling.signal.noise import Noise, quantile
from tolerances.rolling.trace import Array

_PLAIN_COUNT = 0.9  # the least share of the teeth that passed which a plain ripple shows

NOT_CLOSED = part_turn("the trace does not end where it began, so it is not of whole turns. Check the marks.")
_CUT = part_turn("the slide was not in mesh at both marks. Mark one revolution, with the gear loaded.")


def closes(values: Array, teeth: int, noise: Noise) -> bool:
    """Whether the step from the last tooth to the first is like the steps between the others."""
    if len(values) < teeth or teeth < 2:
        return True
    levels = np.array([tooth.mean() for tooth in np.array_split(values, teeth)])
    return bool(abs(levels[0] - levels[-1]) <= 1.5 * quantile(np.abs(np.diff(levels)), 0.9) + noise.band)


def by_marks(gear: Gear, hand: HandRoll, marks: tuple[int, int], coverage: Coverage, one_way: bool) -> Roll:
    """`marks` are readings of the trace."""
    places = hand.signal.places
    first, last = (np.searchsorted(places, marks, side="right") - 1).tolist()
    if first < 0 or last <= first or marks[1] > places[-1] + 2 * hand.signal.repeats:
        return replace(unproven(gear, hand), problems=(_CUT,))
    early, late = hand.samples[[first]], hand.samples[[last]]
    pitches = gear.pitches_to_roll
    if problem := _doubt(gear, hand, first, last, pitches):
        return replace(unproven(gear, hand), problems=(problem,))
    roll = placed(gear, hand, early, late, pitches)
    assert roll.angles is not None
    angles = roll.angles[first : last + 1] - roll.angles[first]
    # The marks are surer than a count that slipped.
    angles *= gear.arc / max(float(angles[-1]), 1e-9)
    swift = None if roll.swift_angles is None else roll.swift_angles[first : last + 1]
    signal = hand.signal.part(first, last + 1)
    roll = replace(roll, signal=signal, angles=angles, swift_angles=swift)
    if coverage == "index" and may_have_come_back(hand, int(early[0]), int(late[0]) + 1, pitches):
        return (
            replace(roll, coverage="operator")
            if one_way
            else replace(roll, problems=(UNSURE,), needs_word=True)
        )
    return replace(roll, coverage=coverage)


def _doubt(gear: Gear, hand: HandRoll, first: int, last: int, pitches: int) -> Reason | None:
    """What the readings say against the marks. Rocking over an index gives two pulses, too."""
    signal = hand.signal
    early, late = hand.samples[[first]], hand.samples[[last]]
    counted = float((hand.pulses.counted_by(late) - hand.pulses.counted_by(early))[0])
    too_few = not hand.pulses.faint and counted < ROUGH_COUNT * pitches - 1
    if hand.ripple and hand.ripple.plain:
        counted = between(hand.ripple.phase, early, late)
        too_few = counted < _PLAIN_COUNT * pitches - 1
    if too_few:
        return part_turn(f"only {counted:.0f} of {pitches} teeth lie between the marks. Mark a whole roll.")
    if gear.is_round and not closes(signal.values[first : last + 1], gear.teeth, signal.noise):
        return NOT_CLOSED
    return PLAINLY_ROCKED if plainly_rocked(hand, int(early[0]), int(late[0]) + 1, pitches) else None
