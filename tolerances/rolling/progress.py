"""How far a roll has got, from the readings so far."""

from dataclasses import dataclass

import numpy as np

from tolerances.gear import Gear
from tolerances.rolling.proof import overlap_needed
from tolerances.rolling.roll import Roll, arc_to_cover, place
from tolerances.rolling.trace import Trace

_COMFORTABLE = 12  # readings a tooth: under this, the least of 8 is one jerk of the hand away


@dataclass(frozen=True)
class Progress:
    teeth: float = 0.0  # counted so far
    fraction: float = 0.0  # of what a verdict needs
    readings_per_tooth: float | None = None  # over the last two teeth
    proven: bool = False
    roll: Roll | None = None

    @property
    def rolling(self) -> bool:
        return self.teeth >= 3

    @property
    def slow_down(self) -> bool:
        return self.readings_per_tooth is not None and self.readings_per_tooth < _COMFORTABLE


def assess(gear: Gear, trace: Trace) -> Progress:
    roll = place(gear, trace)
    if roll.angles is None:
        return Progress()
    teeth, needed = roll.travel / gear.pitch_angle, arc_to_cover(gear) / gear.pitch_angle
    if roll.source == "recovered":
        needed += overlap_needed(gear.teeth) + 1
    proven = teeth >= needed if roll.source == "encoder" else roll.proof == "proven"
    per_tooth = None
    behind = np.flatnonzero(np.abs(roll.angles - roll.angles[-1]) >= 2 * gear.pitch_angle)
    if len(behind):
        per_tooth = (len(roll.angles) - int(behind[-1])) / 2
    return Progress(teeth, 1.0 if proven else min(0.99, teeth / needed), per_tooth, proven, roll)
