"""When a roll proves nothing. docs/method.md gives each threshold and how it was chosen."""

import math
from dataclasses import dataclass

import numpy as np

from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.rolling.evaluation import Reason
from tolerances.rolling.flats import cut_flat, only_noise, stuck_readings
from tolerances.rolling.noise import Mask, Noise, quantile
from tolerances.rolling.roll import Roll, arc_to_cover
from tolerances.rolling.trace import Array
from tolerances.units import HAIR, format_length

LEAST_READINGS_PER_TOOTH = 8


@dataclass(frozen=True, eq=False)
class Soundness:
    reasons: tuple[Reason, ...]
    sound: Mask  # in order of angle: the readings that are surely the gear's
    revolutions: float | None = None
    readings_per_tooth: float | None = None


def check_roll(feature: Feature, roll: Roll, angles: Array | None, values: Array) -> Soundness:
    """Every reason why `roll` proves nothing. `angles` and `values` are its readings in order of angle."""
    gear, reasons = feature.gear, coarse_gauge(feature, roll.noise.step)
    dead = len(values) >= 3 and only_noise(roll.values, roll.noise)
    if dead:
        reasons.append(_STUCK_DEAD)
    if angles is None:
        reasons.append(
            _NO_READINGS if len(values) < 3 else _no_angle("the tooth ripple is too faint to follow")
        )
        return Soundness(tuple(reasons), np.zeros(len(values), dtype=bool))

    steps = np.diff(angles)
    moves = steps[steps > 0]
    one_step = min(quantile(moves, 0.9), gear.pitch_angle / 2) if len(moves) else 0.0
    closes = gear.sector_teeth is None and roll.source == "encoder"
    revolutions = (roll.travel + one_step * closes) / 360
    reasons += _coverage(gear, roll, revolutions * 360 + 0.05 * one_step, values)
    reasons += _dropouts(gear, roll)

    if closes and not reasons and (counted := _other_tooth_count(feature, angles, values)):
        cause = f"the trace ripples {counted} times a turn, but the part has {gear.teeth} teeth"
        reasons.append(_no_angle(cause, "Check the part, and the encoder's counts a turn."))

    per_tooth = _readings_per_tooth(gear, angles, steps, roll.source == "encoder")
    if per_tooth is not None and per_tooth < LEAST_READINGS_PER_TOOTH:
        message = (
            f"only {per_tooth:.1f} readings a tooth were taken, and {LEAST_READINGS_PER_TOOTH} are the least. "
            "Roll slower."
        )
        reasons.append(Reason(code="sparse", message=message))

    sound = np.full(len(values), not dead and roll.travel >= gear.pitch_angle)
    if not dead:
        stuck = stuck_readings(gear, angles, values, roll.noise)
        cut = cut_flat(gear, steps, values, roll.noise)
        # A flat stretch at the extreme is the end of travel, or a gauge that stuck just there.
        reasons += [_STUCK] * bool(stuck.any()) + [_END_OF_TRAVEL] * bool(cut.any())
        sound &= ~stuck & ~cut
    return Soundness(tuple(reasons), sound, round(revolutions, 3), per_tooth)


def coarse_gauge(feature: Feature, step: float) -> list[Reason]:
    limit = feature.limits.tooth_to_tooth or feature.limits.total_composite
    if limit is None or step <= limit.max / 5 + HAIR:
        return []
    message = (
        f"the gauge reads in steps of {format_length(step, feature.units)}, more than a fifth of the "
        f"{format_length(limit.max, feature.units)} limit. Use a finer gauge or a finer range."
    )
    return [Reason(code="coarse_gauge", message=message)]


_NO_READINGS = Reason(code="part_turn", message="no roll was recorded. Roll the gear and try again.")
_STUCK_DEAD = Reason(
    code="stuck",
    message="the reading never moved. Check that the gauge touches the slide and the gear is in mesh.",
)
_STUCK = Reason(
    code="stuck",
    message="the reading stood still for several teeth. Free the slide or the gauge and roll again.",
)
_END_OF_TRAVEL = Reason(
    code="end_of_travel",
    message="the trace is cut flat at its top or bottom. Set the gauge to mid-travel and roll again.",
)


def _no_angle(cause: str, remedy: str = "Mark the start and end of one steady revolution.") -> Reason:
    return Reason(code="no_angle", message=f"{cause}. {remedy}")


def _coverage(gear: Gear, roll: Roll, covered: float, values: Array) -> list[Reason]:
    turns = math.floor(100 * covered / 360) / 100
    if roll.source == "recovered":
        if gear.sector_teeth is not None:
            return [
                _no_angle(
                    "a sector's teeth cannot be proven by counting", "Mark the start and end of a sweep."
                )
            ]
        again = "Roll 1¼ turns in one direction."
        if roll.proof == "reversal":
            return [
                _no_angle("the trace is its own mirror image, as when a gear is rocked to and fro", again)
            ]
        if roll.proof == "too_even":
            return [_no_angle("the teeth are too much alike to tell a full turn from a rocked half")]
        if roll.proof in ("no_repeat", "halves"):
            return [
                _no_angle(f"the trace does not repeat after {gear.teeth} teeth", f"Check the part. {again}")
            ]
        if roll.proof == "short":
            message = f"only {turns:g} of a revolution was counted, too little to prove a full turn. {again}"
            return [Reason(code="part_turn", message=message)]
    elif roll.source == "assumed":
        if gear.sector_teeth is None and not _closes(values, gear.teeth, roll.noise):
            message = "the trace does not end where it began. Mark exactly one revolution."
            return [Reason(code="part_turn", message=message)]
    elif covered < arc_to_cover(gear):
        message = f"only {turns:g} of a revolution was recorded. Roll the gear one full turn and try again."
        if gear.sector_teeth is not None:
            message = (
                f"only {covered / gear.pitch_angle:.1f} of the sector's {gear.sector_teeth - 1} pitches were "
                "recorded. Roll from its first tooth to its last."
            )
        return [Reason(code="part_turn", message=message)]
    return []


def _other_tooth_count(feature: Feature, angles: Array, values: Array) -> int | None:
    """The order of a clear ripple that is not this gear's: another gear, or an encoder scaled wrongly."""
    teeth = feature.gear.teeth
    turn = np.interp(angles[0] + np.arange(16 * teeth) * (22.5 / teeth), angles, values)
    waves = np.abs(np.fft.rfft(turn))[: 4 * teeth + 2] / (8 * teeth)
    first = max(9, math.ceil(0.45 * teeth))  # lower orders are the mold's
    if first >= len(waves):
        return None
    order = first + int(waves[first:].argmax())
    own = max(float(waves[each - 1 : each + 2].max()) for each in range(teeth, 4 * teeth + 1, teeth))
    if order == feature.gates or waves[order] < max(2 * own, 0.001):
        return None
    # A nick raises all its neighbors with it.
    return order if waves[order] > 5 * np.median(waves[order - 6 : order + 7]) else None


def _closes(values: Array, teeth: int, noise: Noise) -> bool:
    """Whether the step from the last tooth to the first is like the steps between the others."""
    if len(values) < teeth:
        return True
    levels = np.array([tooth.mean() for tooth in np.array_split(values, teeth)])
    return bool(abs(levels[0] - levels[-1]) <= 1.5 * quantile(np.abs(np.diff(levels)), 0.9) + noise.band)


def _dropouts(gear: Gear, roll: Roll) -> list[Reason]:
    assert roll.angles is not None
    gap = float(np.abs(np.diff(roll.angles)).max()) / gear.pitch_angle
    if roll.span.lifted:
        message = "the slide was pulled back in mid-roll. Roll one gear, without lifting it."
    elif gap > 0.5001:
        message = f"readings are missing for {gap:.1f} pitches. Check the cable, and roll slower."
    else:
        return []
    return [Reason(code="dropout", message=message)]


def _readings_per_tooth(gear: Gear, angles: Array, steps: Array, exact: bool) -> float | None:
    """In the sparsest tooth. Readings at one angle count once, and a dropout has its own reason."""
    pitch = gear.pitch_angle
    spaced = steps[(steps > 0) & (steps <= pitch / 2)]
    if spaced.sum() < 0.5 * (angles[-1] - angles[0]):
        spaced = steps[steps > 0]
    along = np.cumsum(np.append(0, spaced))
    starts = int(np.searchsorted(along, along[-1] - pitch, side="right"))
    if starts == 0:
        return None
    order = np.arange(len(along), dtype=float)
    sparsest = float((np.interp(along[:starts] + pitch, along, order) - order[:starts]).min())
    return round(sparsest, 1 if exact else 0)
