"""A bench's uncertainty budget, and the grades that it can judge. Lengths are mm."""

import math

from tolerances.bench_check.effects import Effects
from tolerances.feature import Feature
from tolerances.grades import best_grades
from tolerances.model import Model
from tolerances.rolling.conditions import BenchUncertainty
from tolerances.rolling.measuring.master import runout_effects

TOLERANCE_RATIO = (
    4  # a tolerance should be this many times the uncertainty: the usual rule of calibration work
)
_FEW_ROLLS = 1.3  # widens a standard deviation of six rolls, so that k = 2 still gives 95 %: t(5) / 2
NAMES = tuple(BenchUncertainty.model_fields)


class Source(Model):
    """One line of a budget: a standard uncertainty for each of `NAMES`."""

    name: str
    shares: tuple[float, float, float]


class Budget(Model):
    effects: Effects
    sources: tuple[Source, ...]
    uncertainty: BenchUncertainty

    @property
    def response_time(self) -> float | None:
        """Give the response time to hold rolls to, if the ripple surely shrank."""
        found = self.effects.response_time
        return round(found.value, 3) if found and found.low > 0 else None


def budget_of(
    feature: Feature,
    effects: Effects,
    gauge: float | None,
    certified_runout: float | None,
    setting: float | None,
) -> Budget:
    """`gauge` and `setting` are expanded uncertainties (k = 2): of the gauge, and of all that sets the size."""
    repeatability = (effects.total_repeatability, effects.tooth_repeatability, effects.size_repeatability)
    noise = effects.noise.value
    # A range has two ends, and each has the noise.
    shares = {
        "Repeatability": [_FEW_ROLLS * each.value for each in repeatability],
        "Noise and the gauge's step": [math.sqrt(2) * noise, math.sqrt(2) * noise, noise],
    }
    if effects.shift:
        shares["Shift on reversing"] = [0, 0, abs(effects.shift.value)]
    if runout := effects.master_runout.value if effects.master_runout else certified_runout:
        most = runout_effects(feature.master, runout)
        shares["Master's runout"] = [most[name] / math.sqrt(3) for name in NAMES]
    if gauge:
        shares["Gauge's calibration"] = [gauge / 2] * 3
    if setting:
        shares["Blocks, master's size and temperature"] = [0, 0, setting / 2]
    expanded = (round(2 * math.hypot(*column), 6) for column in zip(*shares.values(), strict=True))
    return Budget(
        effects=effects,
        sources=tuple(Source(name=name, shares=each) for name, each in shares.items()),
        uncertainty=BenchUncertainty(**dict(zip(NAMES, expanded, strict=True))),
    )


def finest_grades(feature: Feature, uncertainty: BenchUncertainty) -> dict[str, str | None]:
    """Give each standard's finest grade that the bench can judge, for gears of this size."""
    tooth = TOLERANCE_RATIO * uncertainty.tooth_to_tooth
    return best_grades(feature, TOLERANCE_RATIO * uncertainty.total_composite, {False: tooth, True: tooth})


def ratios(feature: Feature, uncertainty: BenchUncertainty) -> dict[str, float]:
    """Give each of the part's tolerances over its uncertainty. That of size is half of its band."""
    limits = ((name, getattr(feature.limits, name)) for name in NAMES)
    widths = {
        name: each.max if each.min is None else (each.max - each.min) / 2 for name, each in limits if each
    }
    return {name: width / getattr(uncertainty, name) for name, width in widths.items()}
