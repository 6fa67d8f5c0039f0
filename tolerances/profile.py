"""A record's trace as it is charted and analyzed."""

from dataclasses import dataclass, replace

import numpy as np

from tolerances.feature import Feature
from tolerances.record import Record
from tolerances.rolling.analysis import Analysis, analyze
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.placing import place
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.evaluation import Deviation
from tolerances.rolling.measuring.master import take_out_master
from tolerances.rolling.measuring.ordered import in_order_of_angle
from tolerances.rolling.measuring.size import direction, radius_at_zero, thermal_factor
from tolerances.rolling.signal.windows import window_ends, window_ranges
from tolerances.rolling.trace import Array, Trace

_ZOOM_PITCHES = 3
_MOST_PASSES = 8
_MATCH_POINTS = 4096


@dataclass(frozen=True, eq=False)
class Profile:
    positions: Array  # degrees; or the reading's number, where the angle is unknown
    values: Array  # mm: the testing radius at 20 °C; or the displacement, where size is unknown
    by_angle: bool
    is_radius: bool


@dataclass(frozen=True)
class Band:
    """What was measured, and a band as tall as its limit, laid on the lowest reading."""

    start: float
    stop: float
    low: float
    high: float
    limit: float | None

    @property
    def top(self) -> float:
        return self.high if self.limit is None else self.low + self.limit


def _placed(record: Record, trace: Trace) -> Roll:
    feature = record.judged_feature()
    roll = place(feature, trace, record.conditions)
    if roll.coverage is None and record.evaluation.coverage:
        return place(feature, trace, record.conditions, stopped_early=True)
    return roll


def profile_of(record: Record, trace: Trace) -> Profile:
    return profile_of_roll(record.judged_feature(), record.conditions, _placed(record, trace), trace.absolute)


def analysis_of(record: Record, trace: Trace | None) -> Analysis:
    """Work out the spectrum and the rest from a record's readings. Only a whole, sound roll has any."""
    return Analysis() if trace is None or not record.evaluation.is_whole else charted(record, trace)[1]


def charted(record: Record, trace: Trace) -> tuple[Profile, Analysis]:
    """Give both, for the cost of placing the readings once."""
    feature, conditions = record.judged_feature(), record.conditions
    roll = _placed(record, trace)
    analysis = (
        analyze(feature, conditions, roll, trace.absolute) if record.evaluation.is_whole else Analysis()
    )
    return profile_of_roll(feature, conditions, roll, trace.absolute), analysis


def profile_of_roll(feature: Feature, conditions: Conditions, roll: Roll, absolute: bool = False) -> Profile:
    roll = take_out_master(feature, conditions, roll).roll if roll.coverage else roll
    ordered = in_order_of_angle(roll, direction(conditions, absolute))
    angles, values = ordered.angles, ordered.values
    origin = radius_at_zero(feature, conditions, absolute)
    if origin is not None:
        values = (origin + values) * thermal_factor(feature, conditions)
    if angles is None or angles[0] == angles[-1]:
        return Profile(np.arange(1.0, len(values) + 1), values, False, origin is not None)
    return Profile(angles - 360 * (angles[0] // 360), values, True, origin is not None)


def total_band(feature: Feature, profile: Profile) -> Band:
    limit, positions, values = feature.limits.total_composite, profile.positions, profile.values
    edges = float(positions[0]), float(positions[-1]), float(values.min()), float(values.max())
    return Band(*edges, limit.max if limit else None)


def worst_tooth_band(feature: Feature, profile: Profile, worst: Deviation) -> Band | None:
    """The pitch around the worst tooth's high point that has the largest range, in any revolution."""
    if not profile.by_angle or worst.angle is None or worst.value is None:
        return None
    positions, pitch = profile.positions, feature.gear.pitch_angle
    off = (positions - worst.angle + 180) % 360 - 180
    near = np.flatnonzero(np.abs(off) <= pitch)
    if len(near) < 2:
        return None
    ends = window_ends(positions[near], pitch)
    first = int(window_ranges(profile.values[near], ends).argmax())
    start, low = float(positions[near[first]]), float(profile.values[near[first : ends[first]]].min())
    # The height is the record's own: a standard may judge it with the eccentricity taken out.
    return Band(start, min(start + pitch, float(positions[-1])), low, low + worst.value, worst.max)


def around_tooth(profile: Profile, teeth: int, tooth: int) -> list[Profile]:
    """Give each pass over a tooth and its two neighbors, by degrees from the middle of that tooth."""
    off = profile.positions - (tooth - 1) * 360 / teeth
    turns = np.round(off / 360)
    near = np.abs(off - 360 * turns) <= _ZOOM_PITCHES * 180 / teeth
    passes = (near & (turns == turn) for turn in np.unique(turns[near])[:_MOST_PASSES])
    return [
        replace(profile, positions=(off - 360 * turns)[each], values=profile.values[each])
        for each in passes
        if each.sum() > 1
    ]


def one_turn(profile: Profile) -> Profile:
    """Give the last whole turn, from 0° to 360°."""
    kept = profile.positions >= profile.positions[-1] - 360
    order = np.argsort(profile.positions[kept] % 360, kind="stable")
    return replace(
        profile, positions=(profile.positions[kept] % 360)[order], values=profile.values[kept][order]
    )


def turned_to_match(profile: Profile, other: Profile) -> Profile:
    """Turn one revolution so that it lies on another as well as it can."""
    grid = np.arange(_MATCH_POINTS) * (360 / _MATCH_POINTS)
    own, theirs = (
        np.fft.rfft(np.interp(grid, each.positions, each.values, period=360)) for each in (profile, other)
    )
    shift = grid[np.fft.irfft(theirs * own.conj()).argmax()]
    return one_turn(replace(profile, positions=profile.positions + shift))


def thinned(positions: Array, values: Array, most: int) -> tuple[Array, Array]:
    """Keep at most `most` points: the highest and lowest of each stretch, so that no peak is shaved."""
    if len(values) <= most:
        return positions, values
    size = -(-2 * len(values) // most)
    rows = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    kept = np.sort(np.column_stack((rows.argmin(axis=1), rows.argmax(axis=1))), axis=1)
    kept = np.minimum((kept + size * np.arange(len(rows))[:, None]).ravel(), len(values) - 1)
    return positions[kept], values[kept]
