"""Place each reading on the gear: by the encoder, by the tooth ripple, or between the operator's marks."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.ndimage import maximum_filter1d

from tolerances.gear import Gear
from tolerances.rolling.evaluation import AngleSource
from tolerances.rolling.noise import Noise, flat, measure_noise, quantile
from tolerances.rolling.proof import Proof, prove, turned_back
from tolerances.rolling.ripple import Ripple, find_ripples
from tolerances.rolling.swings import Span, rolled_span
from tolerances.rolling.trace import Array, Trace
from tolerances.rolling.tracking import follow


@dataclass(frozen=True, eq=False)
class Roll:
    """The judged readings in the order taken, as the gauge gave them, each with its angle where known."""

    values: Array
    angles: Array | None  # degrees, unwrapped
    source: AngleSource | None
    span: Span
    noise: Noise
    proof: Proof | None = None  # of a recovered angle

    @property
    def travel(self) -> float:
        """Degrees between the farthest readings."""
        return 0.0 if self.angles is None or len(self.angles) == 0 else float(np.ptp(self.angles))


def arc_to_cover(gear: Gear) -> float:
    """Degrees that a whole roll covers."""
    return 360.0 if gear.sector_teeth is None else (gear.sector_teeth - 1) * gear.pitch_angle


def place(gear: Gear, trace: Trace) -> Roll:
    """Find the span of `trace` that is the roll, and the angle of each reading in it."""
    if len(trace) < 3:
        return Roll(trace.values, None, None, Span(0, len(trace)), Noise(0, 0))
    if trace.angles is not None:
        return _by_encoder(gear, trace.values, trace.angles)
    times = _reading_times(trace)
    by_ripple = _by_ripple(gear, trace.values, times)
    if trace.marks is None or by_ripple.proof in ("proven", "reversal"):
        return by_ripple
    return _by_marks(gear, trace.values, times, trace.marks, by_ripple)


def _by_encoder(gear: Gear, values: Array, angles: Array) -> Roll:
    steps = np.abs(np.diff(angles))
    if steps.max() > 180 and np.ptp(angles) <= 361:
        angles = np.unwrap(angles, period=360)
        steps = np.abs(np.diff(angles))
    span = Span(0, len(values))
    if steps.any() and np.ptp(values) > 0.1 * gear.module:
        usual = quantile(steps[steps > 0], 0.5)
        period = float(np.clip(gear.pitch_angle / usual, 2, len(values)))
        resting = flat(angles, max(3, round(period / 2)), 1.05 * usual)
        if not resting.all():
            span = rolled_span(values, ~resting, resting, period, gear.module)
            span = _keep_end_nicks(gear, span, values, angles, resting)
    kept = slice(span.start, span.stop)
    return Roll(values[kept], angles[kept], "encoder", span, measure_noise(values[kept]))


def _keep_end_nicks(gear: Gear, span: Span, values: Array, angles: Array, resting: np.ndarray) -> Span:
    """A bump that the gear turned through is the gear's own, if the revolution needs those readings."""
    if span.lifted or np.ptp(angles[span.start : span.stop]) >= arc_to_cover(gear):
        return span
    level = float(values[span.start : span.stop].mean())

    def rolled(end: slice) -> bool:
        return not resting[end].any() and bool((np.abs(values[end] - level) < gear.module).all())

    return Span(
        0 if rolled(slice(span.start)) else span.start,
        len(values) if rolled(slice(span.stop, None)) else span.stop,
    )


def _reading_times(trace: Trace) -> Array:
    """Times in typical intervals. Readings that share a clock tick are spread over it."""
    count = len(trace)
    if trace.times is None or trace.times[0] == trace.times[-1]:
        return np.arange(count, dtype=float)
    times = trace.times
    ticks, firsts, sizes = np.unique(times, return_index=True, return_counts=True)
    if len(ticks) < count:
        tick, rate = quantile(np.diff(ticks), 0.5), quantile(sizes.astype(float), 0.5)
        lengths = np.minimum(np.diff(ticks, append=np.inf), np.maximum(tick, sizes * tick / rate))
        interval = lengths / sizes
        interval[[0, -1]] = np.minimum(interval[[0, -1]], tick / rate)
        # The first tick is met part way through, so its readings end with it.
        ticks[0] = ticks[1] - sizes[0] * interval[0]
        times = np.repeat(ticks, sizes) + (np.arange(count) - np.repeat(firsts, sizes)) * np.repeat(
            interval, sizes
        )
    intervals = np.diff(times)
    # A logger left idle must not become millions of empty samples.
    intervals = np.minimum(intervals, 200 * quantile(intervals, 0.9))
    usual = max(quantile(intervals, 0.5), float(intervals.mean()) / 2)
    return np.append(0, np.cumsum(intervals / usual))


def _by_ripple(gear: Gear, values: Array, times: Array) -> Roll:
    ticks = np.arange(round(times[-1]) + 1, dtype=float)
    even = np.interp(ticks, times, values)
    noise = measure_noise(values)
    best = None
    tried: list[Roll] = []
    for ripple, steady in product(find_ripples(even, noise), (False, True)):
        if best and best.proof == "halves" and steady:
            continue
        roll = _follow_ripple(gear, values, times, even, ripple, noise, steady)
        # A reversal that one way of tracking shows is not undone by another way that misses it.
        if roll and roll.proof == "proven" and any(_shows_reversal(gear, each) for each in tried):
            return replace(roll, proof="reversal")
        if roll:
            tried.append(roll)
        if roll and (best is None or best.proof == "halves" or roll.proof in ("proven", "reversal")):
            best = roll
        if best and best.proof not in ("halves", "no_repeat"):
            break
    return best or Roll(values, None, None, Span(0, len(values)), noise)


def _shows_reversal(gear: Gear, roll: Roll) -> bool:
    assert roll.angles is not None
    return turned_back(roll.values, roll.angles / gear.pitch_angle, roll.noise, gear.teeth)


def _follow_ripple(
    gear: Gear, values: Array, times: Array, even: Array, ripple: Ripple, noise: Noise, steady: bool
) -> Roll | None:
    seen = np.zeros(len(even), dtype=np.uint8)
    seen[ripple.places.astype(int)] = 1
    resting = flat(even, round(1.4 * ripple.period), noise.band)
    rolling = maximum_filter1d(seen, int(max(ripple.period, len(even) / 300)) | 1).view(np.bool_) & ~resting
    if not rolling.any():
        return None
    ticks = rolled_span(even, rolling, resting, ripple.period, gear.module)
    start, stop = np.searchsorted(times, (ticks.start - 0.5, ticks.stop - 0.5)).tolist()
    if stop - start < 16:
        return None
    even, values = even[ticks.start : ticks.stop], values[start:stop]
    noise = measure_noise(values)
    track = follow(even, ripple, noise, ticks.start, steady)
    if track is None:
        return None
    phase = np.interp(times[start:stop] - ticks.start, np.arange(len(even)), track.phase)
    # A sector never comes round again, so nothing can prove its count.
    proof = prove(even, track, noise, gear.teeth) if gear.sector_teeth is None else "short"
    span = replace(ticks, start=start, stop=stop)
    return Roll(values, (phase - phase[0]) * gear.pitch_angle, "recovered", span, noise, proof)


def _by_marks(gear: Gear, values: Array, times: Array, marks: tuple[int, int], by_ripple: Roll) -> Roll:
    first, last = marks
    arc, span = arc_to_cover(gear), by_ripple.span
    if by_ripple.angles is not None:
        # Where the teeth can be counted, the count outranks the operator's word.
        ends = np.clip((first, last), span.start, span.stop - 1) - span.start
        counted = float(np.diff(by_ripple.angles[ends])[0])
        cut = first < span.start or last >= span.stop or span.lifted
        if cut or (counted < arc - max(gear.pitch_angle, 0.03 * arc) and _ripples_clearly(gear, by_ripple)):
            return by_ripple
    elapsed = times[first : last + 1] - times[first]
    kept = values[first : last + 1]
    angles = arc * elapsed / max(float(elapsed[-1]), 1e-9)
    return Roll(kept, angles, "assumed", Span(first, last + 1), measure_noise(kept))


def _ripples_clearly(gear: Gear, roll: Roll) -> bool:
    assert roll.angles is not None
    grid = np.arange(0, roll.travel // gear.pitch_angle, 1 / 16) * gear.pitch_angle
    teeth = np.interp(grid, roll.angles, roll.values).reshape(-1, 16)
    ripple = teeth - np.linspace(teeth[:, 0], teeth[:, -1], 16, axis=1)
    return float(np.ptp(ripple.mean(axis=0))) > 2 * roll.noise.band
