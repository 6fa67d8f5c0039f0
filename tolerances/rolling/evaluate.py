"""A roll goes through each step once, in order: signal, coverage, validity, measuring, diagnosis, verdict."""

from typing import Any

import numpy as np

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.rolling.conditions import Conditions, DialReadings
from tolerances.rolling.coverage.angles import degrees_covered
from tolerances.rolling.coverage.placing import place
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.diagnosis.findings import diagnose
from tolerances.rolling.evaluation import Evaluation, Reason
from tolerances.rolling.judging.validity import check_roll, coarse_gauge
from tolerances.rolling.judging.verdict import conclude
from tolerances.rolling.measuring.master import Separated, take_out_master
from tolerances.rolling.measuring.measure import Measured, exactly, measure
from tolerances.rolling.measuring.ordered import in_order_of_angle
from tolerances.rolling.measuring.size import direction, radius_at_zero
from tolerances.rolling.trace import Trace
from tolerances.units import HAIR, format_length


def evaluate(feature: Feature, trace: Trace, conditions: Conditions | None = None) -> Evaluation:
    """The verdict on one roll, from its raw readings. Nothing short of a whole, sound roll passes."""
    conditions = conditions or Conditions()
    return evaluate_placed(feature, trace, conditions, place(feature, trace, conditions))


def evaluate_placed(feature: Feature, trace: Trace, conditions: Conditions, roll: Roll) -> Evaluation:
    """The same, for a trace that has been placed under these conditions."""
    sign = direction(conditions, trace.absolute)
    ordered = in_order_of_angle(roll, sign)
    response_time = max(conditions.response_time or 0.0, trace.response_time or 0.0)
    soundness = check_roll(feature.in_stretches, roll, ordered, response_time)
    origin = radius_at_zero(feature, conditions, trace.absolute)
    measured = Measured(
        problems=[*(Reason(code="gauge_fault", message=fault) for fault in trace.faults), *soundness.reasons],
        warnings=_warnings(feature, trace, conditions, roll),
        size_known=origin is not None,
        readings_per_tooth=soundness.readings_per_tooth,
        step=roll.signal.noise.step,
        seen=float(np.ptp(roll.values)) if len(roll.values) else None,
    )
    separated = Separated(roll) if measured.problems else take_out_master(feature, conditions, roll)
    if separated.runout is not None:
        measured.master_runout, measured.with_master = separated.runout, Measured([], [], measured.size_known)
        measure(feature, roll, ordered, soundness.sound, origin, measured.with_master)
        roll, ordered = separated.roll, in_order_of_angle(separated.roll, sign)
    measure(feature, roll, ordered, soundness.sound, origin, measured)
    measured.master_left_in = separated.why_not
    details = _about(feature, trace, roll)
    if measured.problems or ordered.angles is None:
        found = conclude(feature, conditions, measured, **details)
        # Nobody is asked for their word on a gear that fails either way, and its cause is still wanted.
        lacks_only_the_word = roll.needs_word and len(measured.problems) == 1
        if ordered.angles is None or found.verdict != "fail" or not lacks_only_the_word:
            return found
    sure = slice(roll.first_sure, None)
    diagnosis = diagnose(
        feature, ordered.angles[sure], ordered.values[sure], roll.signal.noise, roll.teeth_line_up
    )
    measured.nick = None if measured.problems else diagnosis.nick
    details |= {"findings": diagnosis.findings, "harmonics": diagnosis.harmonics}
    return conclude(feature, conditions, measured, **details)


def _warnings(feature: Feature, trace: Trace, conditions: Conditions, roll: Roll) -> list[str]:
    warnings = list(trace.warnings)
    if trace.angles is None and (conditions.counts_per_turn or conditions.encoder_on == "master"):
        warnings.append("The roll has no angles, so the encoder's settings were not used.")
    if trace.angles is not None and (conditions.turns or conditions.turn_seconds):
        warnings.append("The roll has its own angles, so the turns or the period given were not used.")
    if roll.open_seam:
        step = format_length(abs(roll.values[-1] - roll.values[0]), feature.units)
        warnings.append(
            f"The trace ends {step} from where it began, so its seam does not close. Check that the file is "
            "of whole turns, and that the gauge did not drift."
        )
    return warnings


def _about(feature: Feature, trace: Trace, roll: Roll) -> dict[str, Any]:
    """The fields of an evaluation that say which readings were judged, and what their angles rest on."""
    details: dict[str, Any] = {"angle_source": roll.source, "coverage": roll.coverage}
    if len(trace):
        places = roll.signal.places
        # The repeats of the last fresh reading go with it.
        at_end = places[-1] + 2 * roll.signal.repeats > len(trace)
        details["span"] = (int(places[0]), len(trace) - 1 if at_end else int(places[-1]))
    if roll.angles is not None:
        gear, ratio = feature.in_stretches.gear, feature.gear.turns_a_spindle_turn(feature.master)
        details["start_angle"] = round(float(roll.angles[0]) % 360, 2)
        details["revolutions"] = round(degrees_covered(gear, roll) / 360 / ratio, 3)
    return details


def evaluate_dial(feature: Feature, dial: DialReadings, conditions: Conditions | None = None) -> Evaluation:
    """The verdict on what an operator read off a plain dial indicator."""
    conditions = conditions or Conditions()
    total = dial.highest - dial.lowest
    if total < 0:
        raise InputError("The lowest reading is above the highest. Swap them, and mind the signs.")
    if dial.tooth_swing > total + HAIR:
        raise InputError(
            "The tooth swing is more than highest less lowest, which cannot be. Read them again."
        )
    origin = radius_at_zero(feature, conditions, absolute=False)
    measured = Measured(
        problems=coarse_gauge(feature, dial.step or 0.0),
        warnings=["Entered by hand from a dial indicator: there is no trace."],
        size_known=origin is not None,
        total=exactly(total),
        tooth=exactly(dial.tooth_swing),
        tooth_by_reading={False: dial.tooth_swing, True: dial.tooth_swing},
        step=dial.step or 0.0,
    )
    if feature.limits.needs_proof:
        message = "this part takes nobody's word for a whole turn. Record a trace of it."
        measured.problems.append(Reason(code="no_angle", message=message))
    if total == 0:
        message = "the needle never moved. Check that the gauge touches the slide and the gear is in mesh."
        measured.problems.append(Reason(code="stuck", message=message))
    elif origin is not None:
        low, high = sorted(
            origin + direction(conditions, False) * each for each in (dial.lowest, dial.highest)
        )
        measured.radius = (low, (low + high) / 2, high)
    return conclude(feature, conditions, measured, coverage=None if measured.problems else "operator")
