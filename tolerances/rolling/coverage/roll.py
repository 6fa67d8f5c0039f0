"""What each kind of evidence gives: the readings to judge, where on the gear each lies, and how sure that is."""

import math
from dataclasses import dataclass

import numpy as np

from tolerances.rolling.evaluation import AngleSource, Coverage, Reason
from tolerances.rolling.signal.readings import Signal
from tolerances.rolling.trace import Array


@dataclass(frozen=True)
class Bounds:
    """Windows, in pitches of the angles as placed, that are surely under one true pitch and surely over it."""

    under: float
    over: float


MEASURED = Bounds(1.0, 1.0)
TIMED = Bounds(0.95, 1.05)  # a motor's speed sags a little
COUNTED = Bounds(0.7, 1.08)  # the ripple was followed, and every tooth was found
FOLLOWED = Bounds(0.5, 1.1)  # it was followed, with a slip or two
STEADY = Bounds(0.5, 1.2)  # a hand's speed was taken as steady between rests
UNGUIDED = Bounds(0.5, 1.45)  # the same, on teeth whose swings give no hint of it
OFF_SCALE = Bounds(0.0, math.inf)  # an instrument's angles, of which the readings say that they are wrong
UNPROVEN = Bounds(0.4, math.inf)  # a ripple that nothing confirms may have lost every other tooth


@dataclass(frozen=True, eq=False)
class Roll:
    """Fresh readings in the order taken. Without `coverage`, `problems` says why the gear may not be whole."""

    signal: Signal
    angles: Array | None = None  # degrees, unwrapped
    source: AngleSource | None = None
    bounds: Bounds = UNPROVEN
    coverage: Coverage | None = None
    problems: tuple[Reason, ...] = ()
    turning: bool = False  # the gear surely turned, in mesh
    swings: int = 0  # crests and troughs, which tell roughly how far it turned where nothing else does
    turned_back: bool = False
    lifted: bool = False  # the slide was pulled back between two stretches of rolling
    handled: bool = False  # loading or unloading was cut off, by the readings alone
    open_seam: bool = False  # whole turns by somebody's word, though the two ends do not meet
    barely: bool = False  # the trace only just came round, so more turning is wanted
    needs_word: bool = False  # only the operator's word that it went one way is lacking
    swift_angles: Array | None = None  # for the lower bound: these never lag, where `angles` may
    first_sure: int = 0  # the angles of earlier readings are a guess
    pace: float | None = None  # readings in the sparsest tooth, where the angles are too rough to tell

    @property
    def values(self) -> Array:
        return self.signal.values

    @property
    def travel(self) -> float:
        """Degrees between the farthest readings."""
        return 0.0 if self.angles is None or len(self.angles) == 0 else float(np.ptp(self.angles))

    @property
    def by_instrument(self) -> bool:
        """Whether the angles owe nothing to the readings, so that each can check the other."""
        return self.bounds in (MEASURED, TIMED, OFF_SCALE)

    @property
    def teeth_line_up(self) -> bool:
        """Whether the angles are good enough to lay one tooth over the next."""
        return self.by_instrument or self.bounds == COUNTED


TOO_FAST = Reason(code="sparse", message="the teeth passed too quickly to be followed. Roll much slower.")


def no_angle(message: str) -> Reason:
    return Reason(code="no_angle", message=message)


def part_turn(message: str) -> Reason:
    return Reason(code="part_turn", message=message)
