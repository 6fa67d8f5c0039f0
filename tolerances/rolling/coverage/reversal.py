"""Was the gear turned one way? A rocked gear's trace comes round too, but is its own mirror image."""

from typing import Literal

from tolerances.rolling.coverage.hand import HandRoll
from tolerances.rolling.coverage.matching import backward_misfit
from tolerances.rolling.coverage.outline import Outline, outline_of
from tolerances.rolling.coverage.roll import no_angle

Direction = Literal["one way", "rocked", "unsure"]

_NEVER_BACKWARD = 1.15  # a misfit that noise and friction do not give to a rocked roll
_NEVER_FOLDED = 2.0  # the same with only one way to lie on itself, which leaves room for far more friction
_SEEN_BACKWARD = 0.7  # one that unlike teeth do not reach by chance
_UNLIKE_TEETH = 0.0015  # mm

PLAINLY_ROCKED = no_angle(
    "the trace is its own mirror image, as when a gear is rocked to and fro. Roll one way for a turn and a half."
)
UNSURE = no_angle(
    "the trace comes round, but this gear is too like its own mirror image to show that it was not rocked. "
    "If it was turned one way, give the operator's word for that (--one-way)."
)


def direction_of(hand: HandRoll, backward_misfit: float) -> Direction:
    if backward_misfit >= _NEVER_BACKWARD:
        return "one way"
    # Even teeth on an eccentric gear mirror each other, whichever way it turns.
    unlike = hand.pulses.unlikeness >= max(_UNLIKE_TEETH, 4 * hand.signal.noise.floor)
    return "rocked" if unlike and backward_misfit <= _SEEN_BACKWARD else "unsure"


def _outline(hand: HandRoll, start: int, stop: int, teeth: float) -> Outline:
    return outline_of(hand.even[start:stop], hand.moving[start:stop], hand.signal.noise, teeth)


def plainly_rocked(hand: HandRoll, start: int, stop: int, teeth: int) -> bool:
    """Whether these samples, which something else calls a turn, were all seen backward too."""
    if stop - start < 3 or not hand.turning:
        return False
    return (
        direction_of(hand, backward_misfit(_outline(hand, start, stop, max(teeth, len(hand.swings) / 2)), 0))
        == "rocked"
    )


def may_have_come_back(hand: HandRoll, start: int, stop: int, teeth: int) -> bool:
    """Whether these samples could be a way out and the same way back, which passes an index twice too."""
    if stop - start < 3:
        return True
    return backward_misfit(_outline(hand, start, stop, teeth), 0, folded=True) < _NEVER_FOLDED
