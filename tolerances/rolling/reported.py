"""Results that another tester gave, with no trace: what is kept of them, and how they are judged."""

from typing import Annotated

from pydantic import Field

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.model import Length, Line, Model
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.evaluation import Evaluation, Reason
from tolerances.rolling.judging.verdict import conclude
from tolerances.rolling.measuring.measure import Measured, exactly
from tolerances.units import HAIR, format_length

NO_TRACE = "These are another tester's results. No trace stands behind them."
_ROUNDING = 0.1  # of the total error, by which the two ends of the radius may lie closer than it
Error = Annotated[Length, Field(ge=0, le=10_000)] | None


class Reported(Model):
    """Lengths are mm, taken to be at 20 °C."""

    total_composite: Error = None
    tooth_to_tooth: Error = None
    runout: Error = None
    nick_height: Error = None
    testing_radius: tuple[Length, ...] = ()  # each that was given: its two ends, or only a mean
    sheet_sha256: Line | None = None  # of the sheet and the place in it


def _radius(feature: Feature, reported: Reported, measured: Measured) -> None:
    """The radius swings by the total error. Where its ends are not given, that says how far they can lie."""
    low, high, total = (
        min(reported.testing_radius),
        max(reported.testing_radius),
        reported.total_composite or 0.0,
    )
    unseen = total - (high - low) if high - low < (1 - _ROUNDING) * total else 0.0
    measured.radius = (low - unseen / 2, (low + high) / 2, high + unseen / 2)
    limit = feature.limits.testing_radius
    if unseen:
        measured.warnings.append(
            "The ends of the testing radius were not given, and are estimated from the total error."
        )
    if unseen and limit and not (limit.min or 0) <= low - unseen <= high + unseen <= limit.max:
        message = "the testing radius may reach past its limit. Give its lowest and its highest value."
        measured.problems.append(Reason(code="too_close", message=message))


def evaluate_reported(feature: Feature, reported: Reported, conditions: Conditions) -> Evaluation:
    total, tooth = reported.total_composite, reported.tooth_to_tooth
    if total and tooth and tooth > total + HAIR:
        shown = (format_length(each, feature.units) for each in (tooth, total))
        raise InputError(
            "A tooth-to-tooth error of {} cannot be over the total of {}. Check the columns.".format(*shown)
        )
    errors = (total, tooth, reported.runout, reported.nick_height)
    measured = Measured([], [NO_TRACE], size_known=True)
    measured.total, measured.tooth, measured.runout, measured.nick = (
        None if each is None else exactly(each) for each in errors
    )
    measured.tooth_by_reading = {False: tooth, True: tooth} if tooth else {}
    if not total or tooth == 0:
        message = "the tester's total error is missing, or an error is zero. Give what it measured."
        measured.problems.append(Reason(code="not_measured", message=message))
    if feature.limits.needs_proof:
        message = "this part takes nobody's word for a whole turn. Record a trace of it."
        measured.problems.append(Reason(code="no_angle", message=message))
    if reported.testing_radius:
        _radius(feature, reported, measured)
    return conclude(feature, conditions, measured, coverage=None if measured.problems else "operator")
