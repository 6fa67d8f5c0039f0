"""From what was measured to the verdict, with a reason for each characteristic."""

from typing import Any

from tolerances.days import is_too_soon
from tolerances.feature import Feature
from tolerances.grades import best_grades
from tolerances.pins import size_over_pins, usual_pin
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.diagnosis.findings import tooth_at
from tolerances.rolling.evaluation import Deviation, Evaluation, Radius, Reason, Verdict
from tolerances.rolling.judging.decision import Decision, guard_band
from tolerances.rolling.measuring.measure import Measured
from tolerances.rolling.measuring.size import thermal_doubt, thermal_factor

_MISSED_SHARE = 0.8  # over the readings a tooth: how much of a sharp crest may fall between two
_DENSE = 30  # readings a tooth, from which that is too little to count


def _outside_problems(feature: Feature, conditions: Conditions, measured: Measured) -> list[Reason]:
    """What keeps even a sound roll from passing."""
    problems = [Reason(code="unfit_equipment", message=text) for text in conditions.unfit_equipment]
    limits = feature.limits
    if limits.testing_radius and conditions.judge_size and not measured.size_known:
        message = (
            "the bench's zero is unknown, so size cannot be judged. Set the bench, or judge without size."
        )
        problems.append(Reason(code="no_size", message=message))
    if limits.decision_rule != "simple" and guard_band(limits, conditions.uncertainty)[1] is None:
        message = "guarded acceptance needs an uncertainty. Give one for the part or for the gauge."
        problems.append(Reason(code="no_uncertainty", message=message))
    return problems


def _decision(feature: Feature, conditions: Conditions, measured: Measured) -> Decision:
    guard, uncertainty = guard_band(feature.limits, conditions.uncertainty)
    per_tooth = measured.readings_per_tooth
    tooth = measured.tooth_by_reading.get(False, 0.0)
    coarse = any(problem.code == "coarse_gauge" for problem in measured.problems)
    return Decision(
        units=feature.units,
        whole=not measured.problems,
        guard=guard,
        uncertainty=uncertainty or 0.0,
        missed_peaks=_MISSED_SHARE / per_tooth * tooth if per_tooth and per_tooth < _DENSE else 0.0,
        coarse_step=measured.step if coarse else 0.0,
    )


def _radius(
    feature: Feature, conditions: Conditions, measured: Measured, decision: Decision
) -> tuple[Radius, Reason | None]:
    limit = feature.limits.testing_radius
    if not conditions.judge_size:
        return Radius(**dict(limit or {}), reason="Not judged: size was left out."), None
    if measured.radius is None:
        return Radius(**decision.judge("testing_radius", limit, None, None)[0]), None
    low, mean, high = (each * thermal_factor(feature, conditions) for each in measured.radius)
    fields, reason = decision.judge("testing_radius", limit, low, high, thermal_doubt(feature, conditions))
    as_measured = {"measured_low": measured.radius[0], "measured_high": measured.radius[2]}
    return Radius(low=low, mean=mean, high=high, **as_measured, **fields), reason


def _tooth_size(feature: Feature, radius: Radius) -> dict[str, float | None]:
    if radius.mean is None or feature.gear.nominal_size is None:
        return {}
    distance = radius.mean - feature.gear.radius_offset(feature.master)
    thickness = feature.gear.thickness_at(distance, feature.master)
    pin = feature.pin_diameter or usual_pin(feature.gear)
    over_pins = (
        size_over_pins(feature.gear, thickness, pin) if thickness and feature.gear.is_cylindrical else None
    )
    return {"tooth_thickness": thickness, "size_over_pins": over_pins, "pin_diameter": over_pins and pin}


def _warnings(feature: Feature, conditions: Conditions, measured: Measured) -> tuple[list[str], bool]:
    warnings, hours = list(measured.warnings), conditions.hours_since_molding
    if not conditions.judge_size:
        warnings.append("Size was not judged: the verdict covers the composite errors alone.")
    elif measured.radius and thermal_doubt(feature, conditions):
        warnings.append("The part gives no expansion, so its size is not corrected for its temperature.")
    if measured.radius and conditions.judge_size:
        warnings += feature.warnings
    provisional = is_too_soon(feature.wait_hours, hours)
    if provisional:
        age = "at an unknown time" if hours is None else f"{hours:.1f} h"
        warnings.append(
            f"Provisional: rolled {age} after molding, and the part demands a wait of {feature.wait_hours:g} h."
        )
    return warnings, provisional


def conclude(feature: Feature, conditions: Conditions, measured: Measured, **details: Any) -> Evaluation:
    """Judge `measured`. `details` are further fields of the evaluation."""
    decision = _decision(feature, conditions, measured)
    radius, radius_reason = _radius(feature, conditions, measured, decision)
    deviations, reasons = {}, []
    for name, each in (
        ("total_composite", measured.total),
        ("tooth_to_tooth", measured.tooth),
        ("runout", measured.runout),
        ("nick_height", measured.nick),
    ):
        fields, reason = decision.judge_bounded(name, getattr(feature.limits, name), each)
        if each and each.angle is not None:
            fields |= {
                "angle": round(each.angle % 360, 1),
                "tooth": tooth_at(each.angle, feature.gear.teeth),
            }
        if each and each.least < each.most:
            fields |= {"at_least": each.least, "at_most": each.most}
        deviations[name] = Deviation(value=each.value if each else None, **fields)
        reasons.append(reason)
    problems = measured.problems + _outside_problems(feature, conditions, measured)
    found = [*filter(None, [*reasons, radius_reason]), *problems]
    judged = [*deviations.values(), radius]
    verdicts = {each.verdict for each in judged} - {None}
    verdict: Verdict = "invalid"
    if "fail" in verdicts:
        verdict = "fail"
    elif verdicts == {"pass"} and not found:
        verdict = "pass"
    if conditions.unfit_equipment:
        verdict = "invalid"
    if verdict == "invalid" and not found:
        message = (
            "the drawing limits something that this roll did not measure. Record a trace of the whole gear."
        )
        found.append(Reason(code="not_measured", message=message))
    warnings, provisional = _warnings(feature, conditions, measured)
    if not measured.problems and measured.total is not None:
        slack = decision.guard + decision.missed_peaks
        details["best_grades"] = best_grades(feature, measured.total.most, measured.tooth_by_reading, slack)
        details |= _tooth_size(feature, radius)
    return Evaluation(
        verdict=verdict,
        reasons=tuple(found),
        warnings=tuple(warnings),
        marginal=verdict == "pass" and any(each.marginal for each in judged),
        provisional=provisional,
        size_judged=radius.verdict in ("pass", "fail"),
        decision_rule=feature.limits.decision_rule,
        guard_band=decision.guard,
        readings_per_tooth=measured.readings_per_tooth,
        range_seen=measured.seen if verdict == "invalid" else None,
        testing_radius=radius,
        **deviations,
        **details,
    )
