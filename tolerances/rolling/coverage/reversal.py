"""Was the gear turned one way? A rocked gear's trace comes round too, but is its own mirror image."""

import math
from typing import Literal

import numpy as np

from tolerances.rolling.coverage.hand import HandRoll, counts_every_tooth
from tolerances.rolling.coverage.matching import Repeat, backward_misfit
from tolerances.rolling.coverage.outline import Outline, outline_of, steady_outline
from tolerances.rolling.coverage.roll import no_angle
from tolerances.rolling.coverage.shifting import folded_misfit, shifted_misfit

Direction = Literal["one way", "rocked", "unsure"]

_NEVER_BACKWARD = 1.05  # a lower misfit is no evidence of a turn, whatever the match with a shift says
_NEVER_FOLDED = 2.0  # one that no way out and back reaches, though that leaves room for much friction
_SEEN_BACKWARD = 0.7  # one that unlike teeth do not reach by chance
# Where the slide may read differently on the way back. Those matches have costs of their own.
_NEVER_FOLDED_SHIFTED = 1.45  # simulated ways out and back reach 1.3
_SEEN_SHIFTED = 0.3  # of the plain misfit: simulated turns of unlike teeth keep a third of it or more
# The most misfit that rocking leaves in the shifted match is the sum of these:
_ROCKING_LEAVES = 0.24
_SHARE_LEFT = 0.2  # of the plain misfit, since a shift that explains much is itself a sign
_LEAST_PLAIN = 1.15  # that is counted so: a gear is no surer for being nearly its own mirror image
_SHARE_OF_REPEAT = 0.15  # of the misfit forward, which shows how badly this roll fits its own teeth
_FOR_FEW_TEETH = 0.75  # over the root of their number: on a small gear, one slip of the hand weighs more
# Less is asked of a loop with just the gear's teeth: rocking makes one only by turning back on a crest or in a trough.
_FOR_AN_EXACT_COUNT = 0.1
_UNLIKE_TEETH = 0.0015  # mm

PLAINLY_ROCKED = no_angle(
    "the trace is its own mirror image, as when a gear is rocked to and fro. Roll one way for a turn and a half."
)
UNSURE = no_angle(
    "the trace comes round, but this gear is too like its own mirror image to show that it was not rocked. "
    "If it was turned one way, give the operator's word for that (--one-way)."
)


def direction_of(hand: HandRoll, outline: Outline, repeat: Repeat, teeth: int) -> Direction:
    """What the loop that `repeat` closes shows. It went one way only if no shift of the slide explains it."""
    start = int(repeat.early.max())
    unlike, misfit = _has_unlike_teeth(hand), backward_misfit(outline, start)
    if unlike and misfit <= _SEEN_BACKWARD:
        return "rocked"
    if not unlike and misfit < _NEVER_BACKWARD:
        return "unsure"  # whatever the slower match says
    steady = steady_outline(hand.even, hand.moving, hand.signal.noise, outline.teeth)
    shifted = shifted_misfit(steady, int(np.searchsorted(steady.samples, outline.samples[start])))
    if unlike and shifted <= _SEEN_SHIFTED * misfit:
        return "rocked"
    needed = _left_by_rocking(misfit, repeat, teeth)
    if counts_every_tooth(hand, outline.samples[repeat.early], outline.samples[repeat.late], teeth):
        needed -= _FOR_AN_EXACT_COUNT
    if misfit < _NEVER_BACKWARD or shifted < needed:
        return "unsure"
    # A turn shows in the first loop as well as in the last. A slip of the hand seldom spoils both.
    after_first = int(np.count_nonzero(steady.samples >= outline.samples[repeat.late.min()]))
    return "one way" if shifted_misfit(steady.backward(), after_first) >= needed else "unsure"


def _left_by_rocking(plain_misfit: float, repeat: Repeat, teeth: int) -> float:
    return (
        _ROCKING_LEAVES
        + _SHARE_LEFT * max(plain_misfit, _LEAST_PLAIN)
        + _SHARE_OF_REPEAT * repeat.misfit
        + _FOR_FEW_TEETH / math.sqrt(teeth)
    )


def _has_unlike_teeth(hand: HandRoll) -> bool:
    """Even teeth on an eccentric gear mirror each other, whichever way it turns."""
    return hand.pulses.unlikeness >= max(_UNLIKE_TEETH, 4 * hand.signal.noise.floor)


def plainly_rocked(hand: HandRoll, start: int, stop: int, teeth: int) -> bool:
    """Whether these samples, which something else calls a turn, were all seen backward too."""
    if stop - start < 3 or not hand.turning or not _has_unlike_teeth(hand):
        return False
    samples = (
        hand.even[start:stop],
        hand.moving[start:stop],
        hand.signal.noise,
        max(teeth, len(hand.swings) / 2),
    )
    misfit = backward_misfit(outline_of(*samples), 0)
    return misfit <= _SEEN_BACKWARD or shifted_misfit(steady_outline(*samples), 0) <= _SEEN_SHIFTED * misfit


def may_have_come_back(hand: HandRoll, start: int, stop: int, teeth: int) -> bool:
    """Whether these samples could be a way out and the same way back, which passes an index twice too."""
    if stop - start < 3:
        return True
    outline = outline_of(hand.even[start:stop], hand.moving[start:stop], hand.signal.noise, teeth)
    return (
        backward_misfit(outline, 0, folded=True) < _NEVER_FOLDED
        or folded_misfit(outline) < _NEVER_FOLDED_SHIFTED
    )
