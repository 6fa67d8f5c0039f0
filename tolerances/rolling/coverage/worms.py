"""A worm without angles. It has too few teeth to show a turn or a speed, so all rests on the marks."""

import numpy as np

from tolerances.rolling.coverage.angles import joins
from tolerances.rolling.coverage.hand import HandRoll
from tolerances.rolling.coverage.marks import NOT_CLOSED
from tolerances.rolling.coverage.roll import UNGUIDED, Roll, no_angle

_NO_EVIDENCE = no_angle(
    "a worm has too few teeth to show a whole turn. Use an encoder or a motor, or mark one steady turn."
)


def by_marks_alone(hand: HandRoll, marks: tuple[int, int] | None) -> Roll:
    signal = hand.signal
    first, last = (np.searchsorted(signal.places, marks or (0, 0), side="right") - 1).tolist()
    if first < 0 or last <= first:
        return Roll(signal, problems=(_NO_EVIDENCE,))
    turn = signal.part(first, last + 1)
    if not joins(turn):
        return Roll(signal, problems=(NOT_CLOSED,))
    clock = turn.places.astype(float) if turn.times is None else turn.times
    angles = (clock - clock[0]) * (360 / max(float(clock[-1] - clock[0]), 1e-9))
    return Roll(turn, angles, "assumed", UNGUIDED, "operator", turning=True)
