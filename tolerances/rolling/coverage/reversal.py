"""Was the gear turned one way? A rocked gear's trace comes round too, but is its own mirror image."""

import math
from typing import Literal

import numpy as np

from tolerances.rolling.coverage.hand import HandRoll
from tolerances.rolling.coverage.matching import Repeat
from tolerances.rolling.coverage.outline import steady_outline
from tolerances.rolling.coverage.roll import no_angle
from tolerances.rolling.coverage.shifting import mirror_misfit

Direction = Literal["one way", "rocked", "unsure"]

# The most misfit against its mirror image that rocking leaves is the sum of these:
_ROCKING_LEAVES = 0.355
_SHARE_OF_REPEAT = 0.3  # of the misfit forward, which shows how badly this roll fits its own teeth
_FOR_FEW_TEETH = 0.9  # over the root of their number: on a small gear, one slip of the hand weighs more
_SHARE_OF_SHIFT = (
    0.3  # of the misfit that a shift of the slide explains, since explaining much is itself a sign
)
_SEEN_BACKWARD = 0.46  # a misfit that unlike teeth do not reach by chance
_UNLIKE_TEETH = 0.002  # mm

PLAINLY_ROCKED = no_angle(
    "the trace is its own mirror image, as when a gear is rocked to and fro. Roll one way for a turn and a half."
)
UNSURE = no_angle(
    "the trace comes round, but this gear is too like its own mirror image to show that it was not rocked. "
    "If it was turned one way, give the operator's word for that (--one-way)."
)


def direction_of(hand: HandRoll, repeat: Repeat, teeth: int, teeth_rolled: float) -> Direction:
    """What the loop that `repeat` closes shows. It went one way only if no shift of the slide explains it."""
    outline = steady_outline(hand, teeth_rolled)
    start = int(np.searchsorted(outline.samples, repeat.early.max()))
    misfit, needed = mirror_misfit(outline, start), _left_by_rocking(teeth, repeat.misfit)
    if misfit < needed:
        return "rocked" if misfit <= _SEEN_BACKWARD and _has_unlike_teeth(hand) else "unsure"
    needed += _SHARE_OF_SHIFT * (mirror_misfit(outline, start, shifted=False) - misfit)
    if misfit < needed:
        return "unsure"
    # A turn shows in the first loop as well as in the last. A slip of the hand seldom spoils both.
    after_first = int(np.count_nonzero(outline.samples >= repeat.late.min()))
    return "one way" if mirror_misfit(outline.backward(), after_first) >= needed else "unsure"


def _left_by_rocking(teeth: int, forward_misfit: float = 0.5) -> float:
    return _ROCKING_LEAVES + _SHARE_OF_REPEAT * forward_misfit + _FOR_FEW_TEETH / math.sqrt(teeth)


def _has_unlike_teeth(hand: HandRoll) -> bool:
    """Even teeth on an eccentric gear mirror each other, whichever way it turns."""
    return hand.pulses.unlikeness >= _UNLIKE_TEETH


def plainly_rocked(hand: HandRoll, start: int, stop: int, teeth: int) -> bool:
    """Whether these samples, which something else calls a turn, were all seen backward too."""
    if stop - start < 3 or not hand.turning or not _has_unlike_teeth(hand):
        return False
    outline = steady_outline(hand, max(teeth, len(hand.swings) / 2), slice(start, stop))
    return mirror_misfit(outline) <= _SEEN_BACKWARD


def may_have_come_back(hand: HandRoll, start: int, stop: int, teeth: int) -> bool:
    """Whether these samples could be a way out and the same way back, which passes an index twice too."""
    if stop - start < 3:
        return True
    return mirror_misfit(steady_outline(hand, teeth, slice(start, stop)), folded=True) < _left_by_rocking(
        teeth
    )
