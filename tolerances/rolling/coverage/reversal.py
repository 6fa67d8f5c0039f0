"""Was the gear turned one way? A rocked gear's trace comes round too, but is its own mirror image."""

from typing import Literal

from tolerances.rolling.coverage.hand import HandRoll
from tolerances.rolling.coverage.roll import no_angle

Direction = Literal["one way", "rocked", "unsure"]

_NEVER_BACKWARD = 1.15  # a misfit that noise and friction do not give to a rocked roll
_SEEN_BACKWARD = 0.7  # one that unlike teeth do not reach by chance
_UNLIKE_TEETH = 0.0015  # mm

PLAINLY_ROCKED = no_angle(
    "the trace is its own mirror image, as when a gear is rocked to and fro. Roll one way for a turn and a half."
)


def direction_of(hand: HandRoll, backward_misfit: float) -> Direction:
    if backward_misfit >= _NEVER_BACKWARD:
        return "one way"
    # Even teeth on an eccentric gear mirror each other, whichever way it turns.
    unlike = hand.pulses.unlikeness >= max(_UNLIKE_TEETH, 4 * hand.signal.noise.floor)
    return "rocked" if unlike and backward_misfit <= _SEEN_BACKWARD else "unsure"
