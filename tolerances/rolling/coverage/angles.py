"""Coverage by angles that owe nothing to the readings: an encoder's, a motor's or a tester's."""

import math
from dataclasses import replace

import numpy as np

from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.hand import HandRoll
from tolerances.rolling.coverage.roll import (
    MEASURED,
    OFF_SCALE,
    TIMED,
    Roll,
    no_angle,
    part_turn,
)
from tolerances.rolling.coverage.scaling import scale_doubt, too_many_teeth
from tolerances.rolling.evaluation import Coverage, Reason
from tolerances.rolling.signal.movement import flat_lengths
from tolerances.rolling.signal.noise import Mask, flat, quantile
from tolerances.rolling.signal.readings import Signal
from tolerances.rolling.signal.swings import SURELY_IN_MESH, Span, rolled_span
from tolerances.rolling.trace import Array, Trace

_FEWEST_LEVELS = 16  # that the readings of a gear too smooth to swing pass through
_MASTER_STEP = 0.005  # mm
_REST = 1.5  # pitches by the clock without a change of reading
_MOTOR_MARGIN = 1.02  # turns by the clock that are surely one by the gear


def by_encoder(feature: Feature, signal: Signal, conditions: Conditions) -> Roll:
    assert signal.angles is not None
    angles = _in_degrees(feature, signal.angles, conditions)
    span = _in_mesh(feature.gear, signal.values, angles)
    kept = slice(span.start, span.stop)
    roll = Roll(signal.part(span.start, span.stop), angles[kept], "encoder", MEASURED, lifted=span.lifted)
    return _covered(feature, roll, "encoder", "Check the part, and the encoder's counts a turn.")


def by_clock(feature: Feature, hand: HandRoll, seconds: float) -> Roll:
    """A motor turns the gear once in `seconds`."""
    gear, signal = feature.gear, hand.signal
    if signal.times is None:
        message = "a motor's period needs the time of each reading. Save the times, or give --turns."
        return Roll(signal, problems=(no_angle(message),))
    angles = (signal.times - signal.times[0]) * (360 / seconds)
    start, stop = _while_running(gear, signal, angles)
    smooth = (
        len(flat_lengths(signal.values[start : max(stop, start + 1)], signal.noise.still)) >= _FEWEST_LEVELS
    )
    if stop - start < gear.teeth / 4 or np.ptp(signal.values) > gear.module or not (hand.turning or smooth):
        message = "the gear hardly turned. Start the motor, and roll again."
        return Roll(signal, problems=(part_turn(message),))
    roll = Roll(
        signal.part(start, stop), angles[start:stop] - angles[start], "assumed", TIMED, lifted=hand.lifted
    )
    return _covered(feature, roll, "clock", "Check the part, and the motor's seconds a turn.")


def _while_running(gear: Gear, signal: Signal, angles: Array) -> tuple[int, int]:
    """The clock also runs before the motor starts and after it stops."""
    edges = np.append(0, np.cumsum(flat_lengths(signal.values, signal.noise.still)))
    firsts, lasts, near = edges[:-1], edges[1:] - 1, _REST * gear.pitch_angle
    resting = angles[lasts] - angles[firsts] > near
    # A slide that has just landed takes a moment to come to rest.
    before = lasts[resting & (angles[firsts] < 2 * near)]
    after = firsts[resting & (angles[lasts] > angles[-1] - 2 * near)]
    return int(before.max(initial=0)), int(after.min(initial=len(angles) - 1)) + 1


def by_turns(feature: Feature, trace: Trace, signal: Signal, turns: float) -> Roll:
    """The readings are evenly spaced over `turns`, as a tester saves them."""
    # Where the times only count the file's rows, they keep the places of lost readings.
    rows = trace.times if trace.untimed and trace.times is not None else np.arange(len(trace), dtype=float)
    angles = (rows[signal.places] - rows[0]) * (360 * turns / (rows[-1] - rows[0] + 1))
    whole = feature.gear.is_round and float(turns).is_integer()
    roll = Roll(signal, angles, "assumed", MEASURED, open_seam=whole and not joins(signal))
    return _covered(feature, roll, "operator", "Check the part, and --turns.", 360 * turns)


def joins(signal: Signal) -> bool:
    """Whether the last reading could be followed by the first, but for the master's runout."""
    steepest = quantile(np.abs(np.diff(signal.values)), 0.99)
    return bool(abs(signal.values[-1] - signal.values[0]) <= 1.5 * steepest + _MASTER_STEP)


def degrees_a_unit(feature: Feature, conditions: Conditions) -> float:
    """How far the inspected gear turns while the encoder's number goes up by one."""
    own = 360 / conditions.counts_per_turn if conditions.counts_per_turn else 1.0
    if conditions.encoder_on == "master":
        return own * feature.master.teeth / feature.gear.teeth
    return own * feature.gear.turns_a_spindle_turn(feature.master)


def _in_degrees(feature: Feature, angles: Array, conditions: Conditions) -> Array:
    """The inspected gear's angles, unwrapped."""
    turn = conditions.counts_per_turn or 360
    angles = _without_overflow(angles, turn)
    if np.abs(np.diff(angles)).max() > turn / 2 and np.ptp(angles) <= turn * 361 / 360:
        angles = np.unwrap(angles, period=turn)
    return angles * degrees_a_unit(feature, conditions)


def _without_overflow(counts: Array, per_turn: int) -> Array:
    """A counter of 16 or 32 bits wraps at its own size, not at a turn."""
    jump = float(np.abs(np.diff(counts)).max())
    for size in (2**16, 2**32):
        if per_turn < jump and 0.9 * size < jump < size and np.ptp(counts) < size:
            return np.asarray(np.unwrap(counts, period=size))
    return counts


def _in_mesh(gear: Gear, values: Array, angles: Array) -> Span:
    steps = np.abs(np.diff(angles))
    if not steps.any() or np.ptp(values) <= SURELY_IN_MESH * gear.module:
        return Span(0, len(values))
    usual = quantile(steps[steps > 0], 0.5)
    period = float(np.clip(gear.pitch_angle / usual, 2, len(values)))
    resting = flat(angles, max(3, round(period / 2)), 1.05 * usual)
    if resting.all():
        return Span(0, len(values))
    span = rolled_span(values, ~resting, resting, period, gear.module)
    return _with_end_nicks(gear, span, values, angles, resting)


def _with_end_nicks(gear: Gear, span: Span, values: Array, angles: Array, resting: Mask) -> Span:
    """A bump that the gear turned through is the gear's own, if the revolution needs those readings."""
    if span.lifted or np.ptp(angles[span.start : span.stop]) >= gear.arc:
        return span
    level = float(values[span.start : span.stop].mean())

    def rolled(end: slice) -> bool:
        return not resting[end].any() and bool((np.abs(values[end] - level) < gear.module).all())

    return Span(
        0 if rolled(slice(span.start)) else span.start,
        len(values) if rolled(slice(span.stop, None)) else span.stop,
    )


def degrees_covered(gear: Gear, roll: Roll) -> float:
    """Readings that stop one step short of 360° are a whole turn."""
    assert roll.angles is not None
    steps = np.abs(np.diff(roll.angles))
    if not gear.is_round or roll.bounds != MEASURED or not steps.any():
        return roll.travel
    return roll.travel + min(quantile(steps[steps > 0], 0.9), gear.pitch_angle / 2)


def _covered(feature: Feature, roll: Roll, coverage: Coverage, remedy: str, stated: float = 0.0) -> Roll:
    gear = feature.gear
    roll = replace(roll, turning=roll.travel >= gear.pitch_angle)
    covered = stated or degrees_covered(gear, roll)
    # Files round their angles.
    covered += 0.05 * (covered - roll.travel)
    short = covered < gear.arc * (_MOTOR_MARGIN if coverage == "clock" else 1)
    problems = (_too_short(gear, covered),) if short else ()
    doubt = "far more teeth passed than its angles allow" if too_many_teeth(gear, roll) else None
    if gear.is_round and not (short or doubt):
        doubt = scale_doubt(feature, roll)
    if doubt:
        # Angles on a wrong scale would put too much or too little into a tooth's window.
        return replace(roll, bounds=OFF_SCALE, problems=(no_angle(f"{doubt}. {remedy}"), *problems))
    return replace(roll, problems=problems, coverage=None if short else coverage)


def _too_short(gear: Gear, covered: float) -> Reason:
    if not gear.is_round:
        return part_turn(
            f"only {covered / gear.pitch_angle:.1f} of the {gear.pitches_to_roll} pitches were "
            "recorded. Roll from its first tooth to its last."
        )
    turns = math.floor(100 * covered / 360) / 100
    if turns >= 1:
        return part_turn("the motor ran for barely its period. Record a tenth of a turn more.")
    return part_turn(
        f"only {turns:g} of a revolution was recorded. Roll the gear one full turn and try again."
    )
