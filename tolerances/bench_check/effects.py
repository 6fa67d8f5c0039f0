"""What the rolls of a bench check show of the bench. Each effect comes with an interval of about 95 %."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri, stdtrit

from tolerances.bench_check.remeshing import likeness, master_runouts
from tolerances.bench_check.steps import QUICK_WAYS, CheckRoll, Snag
from tolerances.feature import Feature
from tolerances.model import Model
from tolerances.rolling.trace import Array

_TAIL = 0.025
_TAIL_OF_A_SCATTER = 0.005  # smaller, since a roll's extremes scatter with longer tails than a normal value
_FEWEST_LINED_UP = 5  # rolls: three phases fix a circle, and the interval needs more
_FASTER = 1.3  # times the speed of the rolls before: less cannot show a loss of ripple
_CLEARLY = 2.0  # times as unlike the first roll as it would be the other way round
_RIPPLE_DOUBT = 0.01  # of the ripple's size: so few rolls may agree better than that by chance
_PICKED_QUIET = 1.15  # the quietest stretch of a rest is quieter than the usual one by up to this


class Interval(Model):
    value: float
    low: float
    high: float


class Effects(Model):
    """Lengths are mm. An effect that the rolls could not show is None."""

    step: float
    noise: Interval  # a standard deviation, as are the three repeatabilities
    total_repeatability: Interval
    tooth_repeatability: Interval
    size_repeatability: Interval
    shift: Interval | None  # how much higher it reads in the usual direction than halfway between the two
    response_time: Interval | None  # s: of a gauge whose averaging would lose as much of the ripple
    fastest: float  # teeth a second, of any roll
    master_runout: Interval | None


def snag_of(roll: CheckRoll, earlier: Sequence[CheckRoll], teeth: int) -> Snag | None:
    """Say why a sound roll is not what its step asked for."""
    if not earlier:
        return "no_rest" if roll.noise is None else None
    if roll.way in QUICK_WAYS:
        before = [
            each.rate for each in earlier if each.way == ("usual" if roll.way == "faster" else "faster")
        ]
        return "not_faster" if roll.rate < _FASTER * float(np.mean(before or [0])) else None
    # Without the ripple, which looks much the same both ways.
    as_asked, reversed_ = (
        likeness(each, earlier[0].even, teeth, teeth - 2)[0] for each in (roll.even, roll.even[::-1])
    )
    return "wrong_way" if 1 - as_asked > _CLEARLY * (1 - reversed_) else None


def effects_of(feature: Feature, rolls: Sequence[CheckRoll]) -> Effects:
    usual = [each for each in rolls if each.way == "usual"]
    backward = [each for each in rolls if each.way == "backward"]
    step, ends = min(each.step for each in rolls), np.array([each.ends for each in usual])
    is_timed = any(each.way == "fastest" for each in rolls)
    return Effects(
        step=step,
        noise=_noise([each.noise for each in rolls if each.noise is not None], step),
        total_repeatability=_scatter(np.diff(ends), step),
        tooth_repeatability=_scatter(np.array([[each.tooth_to_tooth] for each in usual]), step),
        size_repeatability=_scatter(ends, step),
        shift=_shift(usual, backward, step) if backward else None,
        response_time=_response_time(rolls) if is_timed else None,
        fastest=max(each.rate for each in rolls),
        master_runout=_runout(
            feature.in_stretches, [each.even for each in usual + backward if each.lined_up]
        ),
    )


def _t(freedom: int) -> float:
    return float(stdtrit(freedom, 1 - _TAIL))


def _noise(scatters: list[float], step: float) -> Interval:
    """A gauge hides noise that is finer than its step, and adds up to half a step to what it shows."""
    variances = np.square(scatters)
    mean, rounding = float(variances.mean()), step / math.sqrt(12)
    # One rest says nothing of how rests differ.
    doubt = (
        _t(len(scatters) - 1) * variances.std(ddof=1) / math.sqrt(len(scatters))
        if len(scatters) > 1
        else mean
    )
    return Interval(
        value=max(math.sqrt(mean), rounding),
        low=math.sqrt(max(0.0, mean - doubt - step**2 / 4)),
        high=max(_PICKED_QUIET * math.sqrt(mean + doubt), rounding),
    )


def _scatter(values: Array, step: float) -> Interval:
    """Give the standard deviation down the rows, pooled over the columns. Equal readings may hide half a step."""
    freedom, scatter = len(values) - 1, math.sqrt(float(values.var(axis=0, ddof=1).mean()))
    tails = (_TAIL_OF_A_SCATTER, 1 - _TAIL_OF_A_SCATTER)
    low, high = (scatter * math.sqrt(freedom / chdtri(freedom, tail)) for tail in tails)
    return Interval(value=scatter, low=low, high=max(high, step / 2))


def _shift(usual: list[CheckRoll], backward: list[CheckRoll], step: float) -> Interval:
    levels = [np.array([each.level for each in rolls]) for rolls in (usual, backward)]
    freedom = len(usual) + len(backward) - 2
    scatter = math.sqrt(sum(len(each) * float(each.var()) for each in levels) / freedom)
    shift = float(levels[0].mean() - levels[1].mean()) / 2
    doubt = max(_t(freedom) * scatter * math.sqrt(1 / len(usual) + 1 / len(backward)) / 2, step / 10)
    return Interval(value=shift, low=shift - doubt, high=shift + doubt)


def _response_time(rolls: Sequence[CheckRoll]) -> Interval:
    """Find the averaging times that explain how the ripple's size falls with speed."""
    rates, sizes = np.array([(each.rate, each.ripple) for each in rolls]).T
    times = np.linspace(0, 0.95 / rates.max(), 500)
    unaveraged = np.log(np.maximum(sizes, 1e-9)) - np.log(np.sinc(times[:, None] * rates))
    misfits, freedom = len(rolls) * unaveraged.var(axis=1), len(rolls) - 2
    variance = misfits.min() / freedom + _RIPPLE_DOUBT**2
    possible = times[misfits <= misfits.min() + _t(freedom) ** 2 * variance]
    return Interval(value=times[misfits.argmin()], low=possible.min(), high=possible.max())


def _runout(feature: Feature, rolls: list[Array]) -> Interval | None:
    """The interval comes from leaving out one roll at a time (the jackknife)."""
    if len(rolls) < _FEWEST_LINED_UP or feature.master.teeth < 3:
        return None
    runout, others, by_chance = master_runouts(rolls, feature.gear.teeth, feature.master.teeth)
    doubt = _t(len(rolls) - 1) * math.hypot(float(others.std()) * math.sqrt(len(rolls) - 1), by_chance)
    return Interval(value=runout, low=max(0.0, runout - doubt), high=runout + doubt)
