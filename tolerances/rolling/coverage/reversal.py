"""Was the gear turned one way? A rocked gear's trace comes round too, but is its own mirror image."""

from typing import Literal

from tolerances.rolling.coverage.hand import HandRoll
from tolerances.rolling.coverage.matching import backward_misfit, shifted_misfit
from tolerances.rolling.coverage.outline import Outline, outline_of
from tolerances.rolling.coverage.roll import no_angle

Direction = Literal["one way", "rocked", "unsure"]

_NEVER_BACKWARD = 1.15  # a misfit that noise and friction do not give to a rocked roll
_NEVER_FOLDED = 2.0  # the same with only one way to lie on itself, which leaves room for far more friction
_SEEN_BACKWARD = 0.7  # one that unlike teeth do not reach by chance
# The same three where the slide may read differently on the way back. That match has costs of its own.
_NEVER_SHIFTED = 0.8  # and this share of the plain misfit, since a shift that explains much is itself a sign:
_SHARE_LEFT = 0.27
_NEVER_FOLDED_SHIFTED = 1.45  # simulated ways out and back reach 1.3
_SEEN_SHIFTED = 0.75  # simulated turns of unlike teeth stay over 0.8
_UNLIKE_TEETH = 0.0015  # mm

PLAINLY_ROCKED = no_angle(
    "the trace is its own mirror image, as when a gear is rocked to and fro. Roll one way for a turn and a half."
)
UNSURE = no_angle(
    "the trace comes round, but this gear is too like its own mirror image to show that it was not rocked. "
    "If it was turned one way, give the operator's word for that (--one-way)."
)


def direction_of(hand: HandRoll, outline: Outline, start: int) -> Direction:
    """What the outline shows from `start` on. It went one way only if no shift of the slide explains it."""
    unlike, misfit = _has_unlike_teeth(hand), backward_misfit(outline, start)
    if unlike and misfit <= _SEEN_BACKWARD:
        return "rocked"
    if not unlike and misfit < _NEVER_BACKWARD:
        return "unsure"  # whatever the slower match says
    shifted = shifted_misfit(outline, start)
    if unlike and shifted <= _SEEN_SHIFTED:
        return "rocked"
    unexplained = misfit >= _NEVER_BACKWARD and shifted >= _NEVER_SHIFTED + _SHARE_LEFT * misfit
    return "one way" if unexplained else "unsure"


def _has_unlike_teeth(hand: HandRoll) -> bool:
    """Even teeth on an eccentric gear mirror each other, whichever way it turns."""
    return hand.pulses.unlikeness >= max(_UNLIKE_TEETH, 4 * hand.signal.noise.floor)


def _outline(hand: HandRoll, start: int, stop: int, teeth: float) -> Outline:
    return outline_of(hand.even[start:stop], hand.moving[start:stop], hand.signal.noise, teeth)


def plainly_rocked(hand: HandRoll, start: int, stop: int, teeth: int) -> bool:
    """Whether these samples, which something else calls a turn, were all seen backward too."""
    if stop - start < 3 or not hand.turning or not _has_unlike_teeth(hand):
        return False
    return direction_of(hand, _outline(hand, start, stop, max(teeth, len(hand.swings) / 2)), 0) == "rocked"


def may_have_come_back(hand: HandRoll, start: int, stop: int, teeth: int) -> bool:
    """Whether these samples could be a way out and the same way back, which passes an index twice too."""
    if stop - start < 3:
        return True
    outline = _outline(hand, start, stop, teeth)
    return (
        backward_misfit(outline, 0, folded=True) < _NEVER_FOLDED
        or shifted_misfit(outline, 0, folded=True) < _NEVER_FOLDED_SHIFTED
    )
