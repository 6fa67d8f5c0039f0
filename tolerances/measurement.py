"""One further characteristic of one piece: how it is judged, and its record."""

import math
from collections.abc import Iterable
from dataclasses import replace

from tolerances.characteristics import Characteristic
from tolerances.days import is_too_soon
from tolerances.model import Line, Model, Note, added
from tolerances.record import PieceRecord
from tolerances.rolling.evaluation import Verdict
from tolerances.units import HAIR

_STEPS_A_TOLERANCE = 5  # as for a roll
_LIKELY_SLIP = 5  # tolerances beyond a limit
_WRONG_SCALE = 5  # times too large or too small: half of what a misplaced decimal point makes
_ABSURD = 20  # times an upper limit that stands alone, as that of a flatness does


class Observed(Model):
    """What was found, and all else that decides the verdict. A length is in mm."""

    value: float | None = None
    good: bool | None = None
    defect: Line = ""
    step: float | None = None  # of the gauge
    hours_since_molding: float | None = None
    unfit_equipment: tuple[str, ...] = ()
    others: tuple[float, ...] = added(())  # further values of the same piece. `value` is the worst


def worst_first(characteristic: Characteristic, values: Iterable[float]) -> list[float]:
    """Sort a piece's values by how far inside its limits each is. The first decides for them all."""
    low = -math.inf if characteristic.low is None else characteristic.low
    high = math.inf if characteristic.high is None else characteristic.high
    return sorted(values, key=lambda value: min(value - low, high - value))


def judge_observed(characteristic: Characteristic, observed: Observed) -> tuple[Verdict, str]:
    """Give the verdict and its reason, by simple acceptance: a value on its limit passes."""
    title, value = characteristic.title, observed.value
    if observed.unfit_equipment:
        return "invalid", f"The {observed.unfit_equipment[0]}"
    if characteristic.is_attribute and observed.good is not None:
        if observed.good:
            return "pass", f"{title} is good."
        return "fail", f"{title} is bad: {observed.defect}." if observed.defect else f"{title} is bad."
    if value is None or characteristic.is_attribute:
        return "invalid", f"{title} was not measured. Measure it."
    tolerance, step = characteristic.tolerance, observed.step or 0.0
    if tolerance is None:
        # A lower limit alone has no tolerance, so the value must clear it by a step.
        tolerance = _STEPS_A_TOLERANCE * (value - (characteristic.low or 0))
    coarse = characteristic.kind == "length" and step > 0 and step > tolerance / _STEPS_A_TOLERANCE + HAIR
    for limit, way, side in ((characteristic.high, 1, "over"), (characteristic.low, -1, "under")):
        if limit is not None and (beyond := way * (value - limit)) > HAIR + (step if coarse else 0.0):
            places = max(characteristic.places, math.ceil(-math.log10(beyond * characteristic.scale)))
            shown = (replace(characteristic, places=places).text(each) for each in (value, beyond, limit))
            return "fail", "{} {} is {} {side} its limit of {}.".format(title, *shown, side=side)
    if coarse:
        steps = characteristic.text(step)
        return (
            "invalid",
            f"The gauge reads in steps of {steps}, too coarse for this limit. Use a finer one.",
        )
    return "pass", f"{title} {characteristic.text(value)} is within its limits."


def is_possible(characteristic: Characteristic, value: float) -> bool:
    """A value is impossible if it looks like a wrong unit or a misplaced point, whatever its verdict."""
    low, high = characteristic.low, characteristic.high
    if low is not None and low > 0:
        return low / _WRONG_SCALE < value < (high or low) * _WRONG_SCALE
    if value < 0 and low is None and characteristic.kind in ("length", "mass"):
        return False
    if (characteristic.nominal or 0) > 0 and value < (characteristic.nominal or 0) / _WRONG_SCALE:
        return False
    reach = max(abs(low or 0), abs(high or 0))
    return not reach or abs(value) < _ABSURD * reach


def is_likely(characteristic: Characteristic, value: float) -> bool:
    """A value is unlikely if a slip of the finger is likelier than a piece so far out."""
    low, high = characteristic.low, characteristic.high
    if high is not None and (reach := _LIKELY_SLIP * abs(high - (low or 0))):
        too_low = low is not None and value < low - reach
        if too_low or value > high + reach:
            return False
    return is_possible(characteristic, value)


class Measurement(PieceRecord):
    """`feature` names the characteristic."""

    observed: Observed
    result: Verdict
    reason: Note
    sheet_sha256: Line | None = None  # of the sheet and the place in it, if it came from one

    @property
    def characteristic(self) -> Characteristic:
        return self.part.further_named(self.feature)

    @property
    def verdict(self) -> Verdict:
        return self.result

    @property
    def provisional(self) -> bool:
        return is_too_soon(self.part.mold.wait_hours, self.observed.hours_since_molding)

    @property
    def fingerprint(self) -> str | None:
        return self.sheet_sha256

    @property
    def cause(self) -> str | None:
        if self.result != "fail":
            return None
        return f"{self.feature}: {self.observed.defect}" if self.observed.defect else self.feature

    @property
    def value_text(self) -> str:
        if self.observed.value is not None:
            return self.characteristic.range_text(self.values_of(self.feature))
        return "good" if self.observed.good else self.observed.defect or "bad"

    def values_of(self, name: str) -> list[float]:
        return [] if self.observed.value is None else sorted((self.observed.value, *self.observed.others))

    def verdict_on(self, name: str) -> Verdict | None:
        return self.result

    def difference_on_recheck(self) -> str | None:
        now = judge_observed(self.characteristic, self.observed)[0]
        return None if self.result in (now, "invalid") else f"it was recorded as {self.result}, and is {now}"
