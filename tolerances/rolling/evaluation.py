"""What a roll showed. Lengths are mm; `Model.in_units` gives the part's unit."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from tolerances.characteristics import ROLLED
from tolerances.limits import DecisionRule, LimitCertainty
from tolerances.model import Length, Model, added

Verdict = Literal["pass", "fail", "invalid"]
AngleSource = Literal["encoder", "recovered", "assumed"]
Coverage = Literal["encoder", "index", "clock", "trace", "operator"]
FindingKind = Literal["eccentricity", "lobing", "nick", "dip", "tooth_form", "master", "wave"]


_UNSOUND = (
    "part_turn",
    "sparse",
    "dropout",
    "stuck",
    "end_of_travel",
    "coarse_gauge",
    "gauge_fault",
    "no_angle",
)


_BEARS_ON: dict[FindingKind, tuple[str, ...]] = {
    "eccentricity": ("total_composite", "runout"),
    "lobing": ("total_composite", "runout"),
    "tooth_form": ("tooth_to_tooth",),
    "nick": ("total_composite", "tooth_to_tooth", "nick_height"),
    "dip": ("total_composite", "tooth_to_tooth"),
    "wave": ("total_composite", "tooth_to_tooth"),
    "master": ("total_composite", "tooth_to_tooth", "runout"),
}


class Reason(Model):
    """Why a roll failed (the code is the characteristic's name) or proves nothing."""

    code: str
    message: str


class Judged(Model):
    """A characteristic against its limit. `verdict` is None where it is reported and not judged."""

    min: Length | None = None
    max: Length | None = None
    source: str | None = None
    certainty: LimitCertainty | None = None
    verdict: Verdict | None = None
    margin: Length | None = None  # inside the nearest limit; negative outside it
    guard_band: Length | None = added(None)  # its own, where they differ
    marginal: bool = False
    reason: str = ""


class Deviation(Judged):
    """An error that is bounded at zero."""

    value: Length | None = None
    at_least: Length | None = added(None)  # bounds, where the angle is not known exactly
    at_most: Length | None = added(None)
    with_master: Length | None = added(None)  # as rolled, where the master's runout was taken out
    angle: float | None = None  # where it is worst
    tooth: int | None = None


class Radius(Judged):
    """The testing radius at 20 °C, and as measured."""

    low: Length | None = None
    high: Length | None = None
    mean: Length | None = None
    measured_low: Length | None = None
    measured_high: Length | None = None
    with_master: tuple[Length, Length] | None = added(None)  # low and high, with the master's runout left in


class Finding(Model):
    kind: FindingKind
    amount: Length
    cause: str
    angle: float | None = None
    order: float | None = None
    tooth: int | None = None


class Harmonic(Model):
    """One long wave of the trace: amplitude * cos(order * (θ - angle))."""

    order: int
    amplitude: Length
    angle: float


class Evaluation(Model):
    verdict: Verdict
    reasons: tuple[Reason, ...] = ()
    warnings: tuple[str, ...] = ()
    marginal: bool = False
    provisional: bool = False  # rolled before the part's wait after molding was over
    size_judged: bool = False
    decision_rule: DecisionRule = "simple"
    guard_band: Length = 0.0  # the widest
    angle_source: AngleSource | None = None
    coverage: Coverage | None = None  # what shows that the whole gear was seen
    revolutions: float | None = None
    start_angle: float = 0.0  # of the first reading judged
    readings_per_tooth: float | None = None  # in the sparsest tooth
    span: tuple[int, int] | None = None  # first and last reading judged, counted from 0
    range_seen: Length | None = added(None)  # of an invalid roll's readings. It is not a result
    master_runout: Length | None = added(None)  # that was measured in this roll, and taken out
    total_composite: Deviation
    tooth_to_tooth: Deviation
    testing_radius: Radius
    runout: Deviation
    nick_height: Deviation
    tooth_thickness: Length | None = None  # functional, from the mean testing radius
    size_over_pins: Length | None = None  # for set-up only
    pin_diameter: Length | None = None
    best_grades: dict[str, str | None] = Field(default_factory=dict)  # None where it meets no grade
    findings: tuple[Finding, ...] = ()
    harmonics: tuple[Harmonic, ...] = ()  # the first few orders, nicks taken out

    @property
    def is_whole(self) -> bool:
        """Whether all of the gear was soundly seen, so that the values belong on a chart."""
        if self.runout.value is not None:
            return True
        return self.coverage is not None and all(reason.code not in _UNSOUND for reason in self.reasons)

    @property
    def failed(self) -> list[str]:
        return [name for name, judged in self.characteristics.items() if judged.verdict == "fail"]

    @property
    def likely_cause(self) -> Finding | None:
        """The largest finding that bears on what failed."""
        failed = set(self.failed)
        return next((each for each in self.findings if failed.intersection(_BEARS_ON[each.kind])), None)

    @property
    def characteristics(self) -> dict[str, Deviation | Radius]:
        return {name: getattr(self, name) for name in ROLLED}


def one_verdict(verdicts: Iterable[Verdict | None]) -> Verdict:
    """The verdict of a compound gear from its features'. None is a feature that was not rolled."""
    found = set(verdicts)
    if "fail" in found:
        return "fail"
    return "pass" if found == {"pass"} else "invalid"
