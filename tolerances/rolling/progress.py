"""How far a roll has got, and what would settle it, from the readings so far."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tolerances.feature import Feature
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.placing import place
from tolerances.rolling.coverage.roll import OFF_SCALE, TOO_FAST, Roll
from tolerances.rolling.evaluate import evaluate_placed
from tolerances.rolling.measuring.master import turns_to_separate
from tolerances.rolling.trace import Trace

Advice = Literal["keep_turning", "slower", "one_way"]

_MOST_TURNS = 6.0  # that anyone is kept turning for
_COMFORTABLE = 12  # readings a tooth: under this, the least of 8 is one jerk of the hand away
_USUAL_TURNS = 1.3  # that a trace needs to come round
_TURNS_IF_BARELY = 2.5  # a trace that only just comes round may be half a turn of an oval gear
_CURED_BY_TURNING = {"part_turn", "no_angle", "sparse", "too_close", "dropout"}


@dataclass(frozen=True)
class Progress:
    teeth: float = 0.0  # turned so far: a rough count, without an encoder
    fraction: float = 0.0  # of what a verdict needs
    readings_per_tooth: float | None = None  # over the last two teeth
    settled: bool = False  # more turning would not change the verdict
    advice: Advice | None = None
    roll: Roll | None = None
    turns_wanted: float = 0.0  # before the roll is settled

    @property
    def rolling(self) -> bool:
        return self.roll is not None and self.roll.turning and self.teeth >= 3

    @property
    def proven(self) -> bool:
        """The whole gear has been seen."""
        return self.roll is not None and self.roll.coverage is not None

    @property
    def slow_down(self) -> bool:
        return self.advice == "slower"


def assess(feature: Feature, trace: Trace, conditions: Conditions) -> Progress:
    gear, roll = feature.in_stretches.gear, place(feature, trace, conditions)
    teeth = roll.travel / gear.pitch_angle if roll.angles is not None else roll.swings / 2
    needed = gear.arc / gear.pitch_angle * (1 if roll.by_instrument else _USUAL_TURNS)
    per_tooth = _latest_density(
        feature.in_stretches, roll, max(conditions.response_time or 0, trace.response_time or 0)
    )
    settled, wanted = False, _turns_for_the_master(feature, conditions, roll)
    needed = max(needed, wanted * gear.teeth)
    advice: Advice | None = None
    wanted = max(wanted, _TURNS_IF_BARELY * roll.barely)
    if roll.coverage and roll.travel < 360 * wanted and not roll.lifted:
        advice = "keep_turning"
    elif roll.coverage or roll.needs_word:
        found = evaluate_placed(feature, trace, conditions, roll)
        curable = {reason.code for reason in found.reasons} & _CURED_BY_TURNING
        hopeless = {reason.code for reason in found.reasons} - _CURED_BY_TURNING
        settled = found.verdict != "invalid" or bool(hopeless) or roll.lifted
        advice = "slower" if curable & {"sparse", "too_close"} else "keep_turning"
    elif roll.bounds == OFF_SCALE:
        settled = roll.travel >= 360
    elif TOO_FAST in roll.problems:
        advice = "slower"
    elif roll.turned_back:
        advice = "one_way"
    elif teeth >= gear.teeth:
        advice = "keep_turning"
    if per_tooth is not None and per_tooth < _COMFORTABLE:
        advice = "slower"
    elif advice == "slower" and per_tooth is not None and per_tooth >= 2.5 * _COMFORTABLE:
        advice = "keep_turning"
    if settled:
        return Progress(teeth, 1.0, per_tooth, True, None, roll)
    return Progress(teeth, min(0.95, teeth / needed), per_tooth, False, advice, roll, wanted)


def _turns_for_the_master(feature: Feature, conditions: Conditions, roll: Roll) -> float:
    """Give the turns to wait for, so that the master's runout can be taken out; 0 if it is not to be, or cannot."""
    turns = turns_to_separate(feature)
    asked = conditions.take_out_master or feature.take_out_master
    return turns if asked and roll.teeth_line_up and turns <= _MOST_TURNS else 0.0


def word_would_settle(feature: Feature, trace: Trace, conditions: Conditions, roll: Roll) -> bool:
    """Whether all that keeps this roll from a verdict is the operator's word that it went one way."""
    if not roll.needs_word or feature.limits.needs_proof:
        return False
    vouched = replace(roll, coverage="operator", problems=(), needs_word=False)
    return evaluate_placed(feature, trace, conditions, vouched).verdict != "invalid" and (
        evaluate_placed(feature, trace, conditions, roll).verdict == "invalid"
    )


def _latest_density(feature: Feature, roll: Roll, response_time: float) -> float | None:
    if roll.angles is None:
        return None
    behind = np.flatnonzero(np.abs(roll.angles - roll.angles[-1]) >= 2 * feature.gear.pitch_angle)
    if len(behind) == 0:
        return None
    readings, times = float(len(roll.angles) - behind[-1]), roll.signal.times
    if response_time and times is not None:
        readings = min(readings, float(times[-1] - times[behind[-1]]) / response_time)
    return readings / 2
