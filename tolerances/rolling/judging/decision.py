"""Hold measured values against their limits, under the part's decision rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tolerances.characteristics import ROLLED
from tolerances.limits import DecisionRule, Limit, Limits
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.evaluation import Reason, Verdict
from tolerances.rolling.measuring.measure import Bounded
from tolerances.units import HAIR, Unit, format_length

_GUARD_PER_UNCERTAINTY = {"simple": 0.0, "ilac-g8": 1.0, "iso-14253": 1.645 / 2}
_MARGINAL_SHARE = 0.1


@dataclass(frozen=True)
class Decision:
    """How one roll's values are judged. Lengths are mm."""

    units: Unit
    whole: bool  # a whole, sound roll: nothing less can pass
    rule: DecisionRule
    uncertainty: Mapping[str, float]  # by name
    missed_peaks: float = 0.0  # what sparse readings may have missed
    coarse_step: float = 0.0  # what a coarse gauge may have added
    master: Mapping[str, float] = field(default_factory=dict)  # what its runout may add or hide, by name

    def guard(self, name: str) -> float:
        return _GUARD_PER_UNCERTAINTY[self.rule] * self.uncertainty[name]

    def judge_bounded(
        self, name: str, limit: Limit | None, found: Bounded | None
    ) -> tuple[dict[str, Any], Reason | None]:
        """Pass on the upper bound, fail on the lower, and between them ask for another roll."""
        if found is None or limit is None or found.least == found.most:
            return self.judge(name, limit, None, found.value if found else None)
        # Missed peaks and a wide window do not add up: each is a way for the value to be larger.
        most = max(found.value, found.most - self.missed_peaks)
        by_most, by_least = (self.judge(name, limit, None, each)[0] for each in (most, found.least))
        if by_most["verdict"] == "pass":
            at_most, at = (format_length(each, self.units) for each in (found.most, limit.max))
            text = f"At most {at_most}, inside its limit of {at}."
            return by_most | {"margin": limit.max - found.most, "reason": text}, None
        if by_least["verdict"] == "fail":
            return self.judge(name, limit, None, found.value)
        if self.master.get(name) and not found.least <= limit.max - self.guard(name) <= found.most:
            return self.judge(name, limit, None, found.least if found.least > limit.max else found.most)
        low, high, at = (format_length(each, self.units) for each in (found.least, found.most, limit.max))
        text = (
            f"lies between {low} and {high}, too near its limit of {at} to call. "
            "Roll again, slowly and steadily, or use an encoder."
        )
        fields = by_most | {"verdict": "invalid", "margin": limit.max - found.value, "reason": f"It {text}"}
        return fields, Reason(code="too_close", message=f"{ROLLED[name].title.lower()} {text}")

    def judge(
        self, name: str, limit: Limit | None, low: float | None, high: float | None, doubt: float = 0.0
    ) -> tuple[dict[str, Any], Reason | None]:
        """The fields of a `Judged`, and the reason that it gives the roll. `doubt` is this value's own."""
        if limit is None:
            return {"reason": "Not judged: it has no limit."}, None
        fields: dict[str, Any] = dict(limit)
        if len({self.guard(each) for each in self.uncertainty}) > 1:
            fields["guard_band"] = self.guard(name)
        if high is None:
            return fields | {"verdict": "invalid", "reason": "Not measured."}, None
        margin, edge, bound, side = limit.max - high, high, limit.max, "over"
        if limit.min is not None and low is not None and low - limit.min < margin:
            margin, edge, bound, side = low - limit.min, low, limit.min, "under"
        value, by, at = (format_length(length, self.units) for length in (edge, abs(margin), bound))
        verdict: Verdict = "invalid"
        code, master, guard = None, self.master.get(name, 0.0), self.guard(name)
        if margin < -HAIR - self.coarse_step - doubt - master:
            verdict, code, text = "fail", name, f"{value} is {by} {side} its limit of {at}."
        elif not self.whole:
            text = "Not proven by this roll."
        elif doubt and margin < guard + doubt + master:
            code = "no_size"
            text = (
                f"{value} is too near its limit of {at} to judge at this temperature. "
                "Give the material's expansion, or roll the gear at 20 °C."
            )
        elif margin + master < guard - HAIR:
            band = format_length(guard, self.units)
            verdict, code, text = (
                "fail",
                name,
                f"{value} is within the {band} guard band of its limit of {at}.",
            )
        elif master and margin < guard + master - HAIR:
            code = "too_close"
            text = (
                f"{value} is too near its limit of {at} to call, since the master's own runout can move it by "
                f"{format_length(master, self.units)}. Take the master's runout out, or use a truer master."
            )
        elif margin < guard + master + self.missed_peaks - HAIR:
            code = "too_close"
            text = f"{value} passes by only {by}, less than so few readings a tooth can miss. Roll slower."
        else:
            verdict, text = "pass", f"{value} is {by} inside its limit of {at}."
        width = limit.max if limit.min is None else (limit.max - limit.min) / 2
        marginal = verdict == "pass" and margin < max(self.uncertainty[name], guard + _MARGINAL_SHARE * width)
        fields |= {"verdict": verdict, "margin": margin, "marginal": marginal, "reason": text}
        return fields, Reason(code=code, message=f"{ROLLED[name].title.lower()} {text}") if code else None


def uncertainties(limits: Limits, conditions: Conditions) -> dict[str, float]:
    """Give each characteristic's expanded uncertainty: the largest of the part's, the gauge's and the bench's."""
    stated, bench = (
        max(limits.uncertainty or 0.0, conditions.uncertainty or 0.0),
        conditions.bench_uncertainty,
    )
    like = {"runout": "total_composite", "nick_height": "tooth_to_tooth"}
    return {name: max(stated, getattr(bench, like.get(name, name), 0.0)) for name in ROLLED}


def lacks_uncertainty(limits: Limits, conditions: Conditions) -> bool:
    return limits.decision_rule != "simple" and not all(uncertainties(limits, conditions).values())
