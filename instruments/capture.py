"""Capture one roll: start when the gear turns, stop when more turning would change nothing."""

import bisect
import time
from collections.abc import Callable

import numpy as np

from instruments.feed import Event, Feed
from instruments.gauge import SILENCE, Gauge, Reading
from instruments.port import GaugeFault
from instruments.protocols import protocol_for_rolls
from instruments.protocols.protocol import OUT_OF_RANGE, FrameError
from instruments.settings import GaugeSettings
from tolerances.feature import Feature
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.angles import degrees_a_unit
from tolerances.rolling.coverage.scaling import overlaps
from tolerances.rolling.progress import Progress, assess
from tolerances.rolling.signal.noise import measure_noise
from tolerances.rolling.trace import MOST_READINGS, Trace

LONGEST_CAPTURE = 900.0  # s
GIVE_UP = 8.0  # s at rest after which an unfinished roll is over
_MOST_TURNS = 4.0
_TURNS_TO_TELL = 1.5  # after these, more turning seldom tells a gear from its mirror image
_PAUSE = 1.5  # s at rest, after which an operator who can settle the roll by their word is asked
_BOUNCE = 0.3  # s after an index pulse in which another is the switch bouncing
_OUT_OF_MESH = 0.25  # modules: no turning gear moves the slide so far
_GENTLE = 0.03  # modules in a thirty-second of the wait; a hand on the slide is quicker
_WAIT_KEPT = 60  # s of readings before a roll, so that memory stays small


class Capture:
    """The readings of one roll as they arrive. Call `advance` until it returns the trace."""

    def __init__(
        self, feed: Feed, feature: Feature, conditions: Conditions, give_up: float = GIVE_UP
    ) -> None:
        self.progress = Progress()
        self.started = False  # the gear has been seen to turn
        self.marks: list[int] = []
        self.latest: Reading | None = None
        self.conditions = conditions
        self._feed, self._feature, self._gear, self._give_up = (
            feed,
            feature,
            feature.in_stretches.gear,
            give_up,
        )
        self._times: list[float] = []
        self._values: list[float] = []
        self._angles: list[float] = []
        self._faults: list[str] = []
        self._skipped = feed.gauge.skipped
        self._erring_since: float | None = None
        self._next_look = 0.0

    def mark(self) -> None:
        """The operator or an index pulse marks the start, then the end, of one revolution."""
        if not self._values or len(self.marks) == 2:
            return
        bounced = self.conditions.index_pulse and self.marks and self._since(_BOUNCE) <= self.marks[0]
        if len(self._values) - 1 not in self.marks and not bounced:
            self.marks.append(len(self._values) - 1)
            # Loading a gear may trip an index, but only the operator presses Mark.
            self.started = self.started or not self.conditions.index_pulse

    def trace(self) -> Trace:
        """Every reading so far."""
        gauge = self._feed.gauge
        skipped = gauge.skipped - self._skipped
        warnings = list(gauge.warnings)
        if skipped:
            warnings.append(f"{skipped} damaged frames were skipped.")
        return Trace(
            np.array(self._values),
            np.array(self._angles) if self._angles else None,
            np.round(np.array(self._times) - (self._times or [0])[0], 4),
            marks=(self.marks[0], self.marks[1]) if len(self.marks) == 2 else None,
            faults=tuple(self._faults),
            warnings=tuple(warnings),
            response_time=gauge.protocol.response_time,
            simulated=gauge.settings.simulated,
        )

    def advance(self) -> Trace | None:
        """Take in what has arrived. A fault before the gear turns is raised; a later one ends the trace."""
        for event in self._feed.events():
            self._take(event)
            if self._faults or len(self._values) >= MOST_READINGS:
                return self.trace()
        if self._feed.fault:
            raise self._feed.fault
        if len(self.marks) == 2:
            if self.started:
                return self.trace()
            del self.marks[0]
        now = time.perf_counter()
        if now < self._next_look or len(self._values) < 8:
            return None
        trace = self.trace()
        self.progress = self._assess(trace)
        # Looking takes longer as the trace grows, and must leave the gauge's thread most of the time.
        self._next_look = now + max(0.1, 3 * (time.perf_counter() - now))
        self.started = self.started or self.progress.rolling or self._drifts(trace)
        if self.started:
            return trace if self._is_over(trace) else None
        self._forget_the_wait(trace)
        return None

    def _assess(self, trace: Trace) -> Progress:
        return assess(self._feature, trace, self.conditions)

    def _take(self, event: Event) -> None:
        if isinstance(event, Reading):
            self._erring_since, self.latest = None, event
            self._times.append(max(event.time, *self._times[-1:], 0.0))
            self._values.append(event.value)
            if event.angle is not None:
                self._angles.append(event.angle)
            if event.index:
                self.mark()
        elif self.started or self._assess(self.trace()).rolling:
            self._faults.append(str(event))
        elif isinstance(event, FrameError) and event.code != "not_live_value":
            # Loading may push the gauge out of range. The roll starts afresh after any error.
            self._drop(len(self._values))
            self._erring_since = self._erring_since or time.perf_counter()
            if event.code not in OUT_OF_RANGE and time.perf_counter() - self._erring_since > SILENCE:
                raise GaugeFault(str(event))
        else:
            raise GaugeFault(str(event))

    def _drop(self, count: int) -> None:
        del self._times[:count], self._values[:count], self._angles[:count]
        self.marks = [mark - count for mark in self.marks if mark >= count]

    def _since(self, seconds: float) -> int:
        """The first reading of the last `seconds`."""
        return bisect.bisect(self._times, self._times[-1] - seconds)

    def _rests(self, trace: Trace, seconds: float) -> bool:
        first = self._since(seconds)
        if first == 0:
            return False
        if trace.angles is not None:
            degrees = degrees_a_unit(self._feature, self.conditions) * np.ptp(trace.angles[first:])
            return bool(degrees < self._gear.pitch_angle / 4)
        return bool(np.ptp(trace.values[first:]) <= 1.5 * measure_noise(trace.values).still)

    def _drifts(self, trace: Trace) -> bool:
        """Whether the reading wanders as a turning gear's does, though no ripple can be followed."""
        if trace.angles is not None or self._times[-1] - self._times[0] < 4 or len(trace) < 64:
            return False
        levels = np.array([part.mean() for part in np.array_split(trace.values, 32)])
        changes = np.abs(np.diff(levels))
        gentle = (changes > measure_noise(trace.values).band / 2) & (changes < _GENTLE * self._gear.module)
        return bool(gentle.sum() >= 16 and np.ptp(levels[-16:]) < _OUT_OF_MESH * self._gear.module)

    def _forget_the_wait(self, trace: Trace) -> None:
        """Before the gear turns, keep only what may be the start of the roll."""
        if self._rests(trace, GIVE_UP):
            self._drop(self._since(2))
        elif self._times[-1] - self._times[0] > 2 * _WAIT_KEPT:
            self._drop(self._since(_WAIT_KEPT))

    def _is_over(self, trace: Trace) -> bool:
        if self._times[-1] - self._times[0] > LONGEST_CAPTURE:
            return True
        progress, roll = self.progress, self.progress.roll
        if self.marks and not self.conditions.index_pulse:
            return False
        if progress.settled:
            # A sector is not over until its last tooth, which may lie past the least sweep.
            # And a few teeth past 360° show whether the angles are on the right scale.
            unchecked = roll is not None and roll.by_instrument and not overlaps(self._gear, roll)
            return (self._gear.is_round and not unchecked) or self._rests(trace, 0.5) or self._unloaded(trace)
        turns = progress.teeth / self._gear.teeth
        may_ask = roll and roll.needs_word and not self._feature.limits.needs_proof and not progress.slow_down
        enough = turns >= max(_TURNS_TO_TELL, progress.turns_wanted)
        if may_ask and (enough or (self._rests(trace, _PAUSE) and not progress.turns_wanted)):
            return True
        # A rough count runs high on uneven teeth.
        most = _MOST_TURNS * (1 if roll and roll.angles is not None else 2)
        most = max(most, progress.turns_wanted + 1)
        return turns > most or self._unloaded(trace) or self._rests(trace, self._give_up)

    def _unloaded(self, trace: Trace) -> bool:
        roll = self.progress.roll
        if roll is None or roll.signal.places[-1] + 2 * roll.signal.repeats > len(trace):
            return False
        away = np.abs(trace.values[self._since(0.7) :] - np.median(roll.values))
        return bool(away.min() > _OUT_OF_MESH * self._gear.module)


def capture_roll(
    settings: GaugeSettings,
    feature: Feature,
    *,
    wait: float = 300.0,
    watch: Callable[[Progress], None] | None = None,
    conditions: Conditions | None = None,
) -> Trace:
    """One roll, waiting up to `wait` seconds for it to start. A gauge fault is in the trace, not raised.

    Judge it under the same `conditions`.
    """
    protocol_for_rolls(settings)
    try:
        with Feed(Gauge(settings)) as feed:
            capture, end = Capture(feed, feature, conditions or Conditions()), time.perf_counter() + wait
            while (trace := capture.advance()) is None:
                if not capture.started and time.perf_counter() > end:
                    return capture.trace()
                if watch:
                    watch(capture.progress)
            return trace
    except GaugeFault as fault:
        return Trace(np.array([]), faults=(str(fault),), simulated=settings.simulated)
