"""From what was measured to the verdict, with a reason for each characteristic."""

from typing import Any

from tolerances.days import is_too_soon
from tolerances.feature import Feature
from tolerances.grades import best_grades
from tolerances.pins import size_over_pins, usual_pin
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.diagnosis.findings import tooth_at
from tolerances.rolling.evaluation import Deviation, Evaluation, Radius, Reason, Verdict
from tolerances.rolling.judging.decision import Decision, lacks_uncertainty, uncertainties
from tolerances.rolling.measuring.master import known_runout, runout_effects
from tolerances.rolling.measuring.measure import Measured
from tolerances.rolling.measuring.size import thermal_doubt, thermal_factor

_MISSED_SHARE = 0.8  # over the readings a tooth: how much of a sharp crest may fall between two
_DENSE = 30  # readings a tooth, from which that is too little to count

_LOAD_SLACK = 0.1  # of the drawing's test load: about what a spring scale can tell
_CHECK_GEAR = {
    "due": Reason(code="check_due", message="the bench's check gear is due. Roll it first."),
    "out": Reason(
        code="check_out", message="the bench's check gear was out of its limits. Find why, and roll it again."
    ),
}
_MASTER_TOO_ROUGH = Reason(
    code="master_runout", message="this master runs out too much to judge a gear so near its limit."
)


def _outside_problems(feature: Feature, conditions: Conditions, measured: Measured) -> list[Reason]:
    """What keeps even a sound roll from passing."""
    problems = [Reason(code="unfit_equipment", message=text) for text in conditions.unfit_equipment]
    problems += [_CHECK_GEAR[conditions.check_gear]] if conditions.check_gear else []
    limits = feature.limits
    if conditions.take_out_master and measured.master_left_in:
        problems.append(Reason(code="master_runout", message=measured.master_left_in))
    if limits.testing_radius and conditions.judge_size and not measured.size_known:
        message = (
            "the bench's zero is unknown, so size cannot be judged. Set the bench, or judge without size."
        )
        problems.append(Reason(code="no_size", message=message))
    if lacks_uncertainty(limits, conditions):
        message = "guarded acceptance needs an uncertainty. Give one for the part or for the gauge."
        problems.append(Reason(code="no_uncertainty", message=message))
    return problems


def _decision(feature: Feature, conditions: Conditions, measured: Measured) -> Decision:
    per_tooth, runout = measured.readings_per_tooth, known_runout(feature, conditions)
    tooth = measured.tooth_by_reading.get(False, 0.0)
    coarse = any(problem.code == "coarse_gauge" for problem in measured.problems)
    return Decision(
        units=feature.units,
        whole=not measured.problems,
        rule=feature.limits.decision_rule,
        uncertainty=uncertainties(feature.limits, conditions),
        missed_peaks=_MISSED_SHARE / per_tooth * tooth if per_tooth and per_tooth < _DENSE else 0.0,
        coarse_step=measured.step if coarse else 0.0,
        master=runout_effects(feature.master, runout if measured.master_runout is None else 0.0),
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
    if measured.with_master and measured.with_master.radius:
        ends = measured.with_master.radius[::2]
        fields["with_master"] = tuple(each * thermal_factor(feature, conditions) for each in ends)
    return Radius(low=low, mean=mean, high=high, **as_measured, **fields), reason


def _deviation(
    feature: Feature, measured: Measured, decision: Decision, name: str
) -> tuple[Deviation, Reason | None]:
    found = measured.deviations[name]
    fields, reason = decision.judge_bounded(name, getattr(feature.limits, name), found)
    if found is None:
        return Deviation(**fields), reason
    if found.angle is not None:
        fields |= {"angle": round(found.angle % 360, 1), "tooth": tooth_at(found.angle, feature.gear.teeth)}
    master = decision.master.get(name, 0.0)
    if master or found.least < found.most:
        fields |= {"at_least": max(0.0, found.least - master), "at_most": found.most + master}
    if measured.with_master and (as_rolled := measured.with_master.deviations[name]):
        fields["with_master"] = as_rolled.value
    return Deviation(value=found.value, **fields), reason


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


def load_warnings(feature: Feature, load: float | None) -> list[str]:
    """Say so if the bench's test load is not the drawing's. A harder load sinks the master into a plastic gear."""
    drawn = feature.test_load
    if drawn is None or (load and abs(load - drawn) <= _LOAD_SLACK * drawn):
        return []
    if load is None:
        return [f"The test load was not recorded. The drawing asks for {drawn:g} N."]
    return [f"The test load was {load:g} N, and the drawing asks for {drawn:g} N."]


def _warnings(feature: Feature, conditions: Conditions, measured: Measured) -> tuple[list[str], bool]:
    warnings, hours = list(measured.warnings), conditions.hours_since_molding
    if not conditions.judge_size:
        warnings.append("Size was not judged: the verdict covers the composite errors alone.")
    elif measured.radius and thermal_doubt(feature, conditions):
        warnings.append("The part gives no expansion, so its size is not corrected for its temperature.")
    if measured.radius and conditions.judge_size:
        warnings += feature.warnings
    if measured.master_left_in and not conditions.take_out_master:
        warnings.append(f"The master's runout was left in: {measured.master_left_in}")
    known = known_runout(feature, conditions)
    if known and (measured.master_runout or 0) > 2 * known:
        warnings.append(
            "The master ran out over twice as much as it is known to. Clean it, and check its arbor."
        )
    warnings += load_warnings(feature, conditions.test_load)
    provisional = is_too_soon(feature.wait_hours, hours)
    if provisional:
        age = "at an unknown time" if hours is None else f"{hours:.1f} h"
        warnings.append(
            f"Provisional: rolled {age} after molding, and the part demands a wait of {feature.wait_hours:g} h."
        )
    return warnings, provisional


def _lies_with_the_master(decision: Decision, judged: dict[str, Any]) -> bool:
    """Tell whether the master's runout alone keeps some value from a verdict, so that rolling again is no use."""
    return decision.whole and any(
        each.margin is not None and abs(each.margin - decision.guard(name)) < decision.master.get(name, 0.0)
        for name, each in judged.items()
    )


def conclude(feature: Feature, conditions: Conditions, measured: Measured, **details: Any) -> Evaluation:
    """Judge `measured`. `details` are further fields of the evaluation."""
    decision = _decision(feature, conditions, measured)
    radius, radius_reason = _radius(feature, conditions, measured, decision)
    deviations, reasons = {}, []
    for name in measured.deviations:
        deviations[name], reason = _deviation(feature, measured, decision, name)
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
    is_unready = conditions.unfit_equipment or conditions.check_gear
    if is_unready or (conditions.take_out_master and measured.master_left_in):
        verdict = "invalid"
    if verdict == "invalid" and _lies_with_the_master(decision, deviations | {"testing_radius": radius}):
        found.append(_MASTER_TOO_ROUGH)
    if verdict == "invalid" and not found:
        message = (
            "the drawing limits something that this roll did not measure. Record a trace of the whole gear."
        )
        found.append(Reason(code="not_measured", message=message))
    warnings, provisional = _warnings(feature, conditions, measured)
    if not measured.problems and measured.total is not None:
        more = {name: decision.guard(name) + each for name, each in decision.master.items()}
        tooth = {
            removed: each + more["tooth_to_tooth"] for removed, each in measured.tooth_by_reading.items()
        }
        total = measured.total.most + more["total_composite"]
        details["best_grades"] = best_grades(feature, total, tooth, decision.missed_peaks) if tooth else {}
        details |= _tooth_size(feature, radius)
    return Evaluation(
        verdict=verdict,
        reasons=tuple(found),
        warnings=tuple(warnings),
        marginal=verdict == "pass" and any(each.marginal for each in judged),
        provisional=provisional,
        size_judged=radius.verdict in ("pass", "fail"),
        decision_rule=feature.limits.decision_rule,
        guard_band=max(map(decision.guard, decision.uncertainty)),
        readings_per_tooth=measured.readings_per_tooth,
        range_seen=measured.seen if verdict == "invalid" else None,
        master_runout=measured.master_runout,
        testing_radius=radius,
        **deviations,
        **details,
    )
