"""Keep a station's gauge connected, and capture gear after gear."""

import math
import threading
import time
from collections import deque
from itertools import count

import numpy as np

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.stations.actions import lose_zero
from inspect_svc.features.stations.queries import turning_of
from inspect_svc.ledger.entries import Actor
from inspect_svc.station import states
from inspect_svc.station.console import SOFTWARE_FAULT, Console, log
from inspect_svc.station.next_piece import Next
from instruments.capture import Capture
from instruments.feed import Feed
from instruments.gauge import Gauge, Reading
from instruments.port import GaugeFault
from instruments.protocols.protocol import OUT_OF_RANGE, FrameError
from instruments.settings import VIRTUAL_PORT, GaugeSettings
from instruments.virtual.bench import VirtualBench
from instruments.virtual.samples import VIRTUAL_RATE, Sample, sample_check, sample_gear, sample_handling
from tolerances.errors import InputError
from tolerances.rolling.coverage.placing import place
from tolerances.rolling.progress import word_would_settle

_SILENCE = 2.0  # s
_PLAN_EVERY = 2.0
_UNSEEN_AFTER = 8.0  # s: an open screen asks for news every second or two
_SHOW_EVERY = 0.25  # s between two live readings on the screen
_LONGEST_QUESTION = 120.0  # s
_LIFTED_FOR = 0.15  # s out of mesh that make an unloading: a nick is over sooner
_STEADY = 0.004  # mm: a few steps of flicker, but not a hand on the slide


class Bench:
    """A bench reads its gauge in a thread of its own until it is closed, and reconnects by itself."""

    def __init__(self, console: Console, settings: GaugeSettings) -> None:
        self.console = console
        self.connection = settings
        self.notes: list[str] = []  # for whoever tests the connection
        self.virtual = (
            VirtualBench(settings.protocol, rate=VIRTUAL_RATE) if settings.port == VIRTUAL_PORT else None
        )
        self._settings = self.virtual.settings if self.virtual else settings
        self._closing = threading.Event()
        self._mark = threading.Event()
        self._latest: deque[Reading] = deque(maxlen=2000)
        self._mesh: tuple[float, float] | None = None  # the readings of a gear that is done but still mounted
        self._last_mesh = (math.inf, -math.inf)
        self._lifted_since: float | None = None
        self._planned = self._shown = 0.0
        self._answer: bool | None = None
        self._seeds = count(1)  # of the virtual gears, so that a demonstration goes the same way each time
        console.apply(states.BenchStarted())
        self._thread = threading.Thread(target=self._run, name="bench", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(10)
        if self.virtual:
            self.virtual.close()

    def arm(self) -> None:
        """Take the operator's key or pedal: the next roll is another gear or try. To a question it says yes."""
        if self.console.state.phase == "asking":
            self.answer(True)
        else:
            self._mesh = None

    def answer(self, one_way: bool) -> None:
        if self.console.state.phase != "asking":
            raise Conflict("The station is not asking anything now.")
        self._answer = one_way

    def mark(self) -> None:
        state = self.console.state
        # An index goes on giving pulses for as long as a gear that is done stays mounted.
        if state.phase == "asking" or (self._mesh and turning_of(self.console.station.doc).index_pulse):
            return
        if self._mesh:
            self.arm()
            self.console.apply(states.VerdictOutdated())
        self._mark.set()

    def simulate(self, kind: Sample) -> None:
        coming = self.console.state.next
        if self.virtual is None or coming is None or self.console.state.phase in states.GEAR_IN_HAND:
            raise Conflict("The virtual bench is not ready for a gear.")
        feature = coming.setup.feature
        seed = next(self._seeds)
        if work := coming.setup.bench:
            way = work.step.gear if work.step.kind == "bench_check" else "usual"
            self.virtual.roll(*sample_check(feature, kind, way, seed))
        else:
            self.virtual.roll(sample_gear(feature, kind, seed), sample_handling(feature, kind, seed))

    def steady_reading(self) -> float:
        """Give the mean of the next half second, in mm. Capture is off, as on any page but the screen."""
        start = time.perf_counter() + 0.2
        end = time.perf_counter() + 3
        values: list[float] = []
        while (len(values) < 3 or time.perf_counter() < start + 0.5) and time.perf_counter() < end:
            time.sleep(0.05)
            values = [each.value for each in list(self._latest) if each.time >= start]
        if len(values) < 3:
            raise Conflict("The gauge gives no reading. Check the cable, and that it is within its range.")
        if np.ptp(values) > _STEADY:
            raise Conflict("The reading is not steady. Let go of the slide and try again.")
        return float(np.mean(values))

    def test(self) -> Reading | None:
        """Give the latest reading, if there was one just now."""
        return next(
            (each for each in list(self._latest)[-1:] if time.perf_counter() - each.time < _SILENCE), None
        )

    def _run(self) -> None:
        while not self._closing.is_set():
            connected = False
            try:
                with Feed(gauge := Gauge(self._settings, _SILENCE)) as feed:
                    self.notes = gauge.notes
                    while not self._closing.is_set():
                        self._step(feed, connected)
                        connected = connected or self.test() is not None
                        if self.console.state.gauge_warnings != tuple(gauge.warnings):
                            self.console.apply(states.WarningsChanged(tuple(gauge.warnings)))
                return
            except (InputError, GaugeFault) as error:
                fault = str(error)
            # The thread must outlive any one roll.
            except Exception:
                log.exception("the bench failed")
                fault = SOFTWARE_FAULT
            if connected:
                log.warning("gauge lost", extra={"fields": {"port": gauge.settings.port, "cause": fault}})
                self._lose_zero()
            self._report_loss(fault)
            self._closing.wait(0.5)

    def _report_loss(self, fault: str) -> None:
        """Show that the gauge is lost, unless a roll is still unsaved, which matters more."""
        try:
            self.console.save_again()
        # A thread that ended here would leave the verdict of the roll that it has just saved on the screen.
        except Exception:
            log.exception("the bench failed")
        if self.console.state.phase != "unsaved":
            self.console.apply(states.GaugeLost(fault))

    def _lose_zero(self) -> None:
        """Record that the gauge may have lost its zero. Nothing is rolled until that is saved."""
        while not self._closing.is_set():
            try:
                with self.console.store.write() as tx:
                    lose_zero(tx, self.console.id)
                return
            except StoreError as error:
                if self.console.state.phase != "unsaved":
                    self.console.apply(states.ZeroLossNotSaved(str(error)))
                self._closing.wait(1)

    def _step(self, feed: Feed, connected: bool) -> None:
        state = self.console.state
        if connected and self._mesh is None and state.may_roll:
            assert state.next and state.operator
            self._capture(feed, state.next, state.operator)
            return
        self._watch(feed)
        if state.phase == "unsaved":
            self._closing.wait(1)
            self.console.save_again()
        elif connected:
            self._plan()
            self.console.apply(states.GearStillMounted() if self._mesh else states.WentIdle())

    def _plan(self) -> None:
        if time.perf_counter() > self._planned + _PLAN_EVERY:
            self._planned = time.perf_counter()
            self.console.look_ahead()
            unseen = time.monotonic() - self.console.screen_seen > _UNSEEN_AFTER
            if unseen and self.console.attendance.is_of(self.console.state.operator):
                self.console.apply_if_expected(states.ScreenLeft())

    def _note(self, reading: Reading) -> None:
        self._latest.append(reading)
        if reading.value != self.console.state.reading and reading.time > self._shown + _SHOW_EVERY:
            self._shown = reading.time
            self.console.apply(states.ReadingArrived(reading.value))

    def _watch(self, feed: Feed) -> None:
        """Keep the latest readings between rolls, and notice the gear being taken off."""
        for event in feed.events():
            if isinstance(event, GaugeFault) or (
                isinstance(event, FrameError) and event.code not in OUT_OF_RANGE
            ):
                raise GaugeFault(str(event))
            if isinstance(event, Reading):
                self._note(event)
                # A gear that is mounted when nothing is to be rolled must not seem to have the last one's verdict.
                mounted = self._last_mesh[0] <= event.value <= self._last_mesh[1]
                if mounted and self._mesh is None and self.console.state.next is None:
                    self.console.apply(states.VerdictOutdated())
            moment = event.time if isinstance(event, Reading) else time.perf_counter()
            mesh = self._mesh
            if mesh is None or (isinstance(event, Reading) and mesh[0] <= event.value <= mesh[1]):
                self._lifted_since = None
            elif self._lifted_since is None:
                self._lifted_since = moment
            elif moment - self._lifted_since >= _LIFTED_FOR:
                self._mesh = None
        if feed.fault:
            raise feed.fault

    def _capture(self, feed: Feed, armed: Next, operator: Actor) -> None:
        feature = armed.setup.feature
        capture = Capture(feed, feature, armed.setup.conditions)
        self._mark.clear()
        self.console.apply(states.Armed())
        while (trace := capture.advance()) is None:
            state = self.console.state
            if capture.latest:
                self._note(capture.latest)
            if self._mark.is_set():
                self._mark.clear()
                capture.mark()
            if self._closing.is_set():
                return
            turned = states.GearTurned(capture.progress, len(capture.marks))
            if state.phase == "rolling":
                self.console.apply(turned)
                continue
            if not (
                state.may_roll
                and state.operator == operator
                and state.next
                and state.next.setup.feature == feature
            ):
                return
            armed = state.next
            if not capture.started:
                capture.conditions = armed.setup.conditions
                self._plan()
            elif not self.console.begin_roll(operator, turned):
                return
        # A roll can be over by the time that the bench first sees it turn.
        if self.console.state.phase != "rolling" and not self.console.begin_roll(
            operator, states.GearTurned(capture.progress, 0)
        ):
            return
        roll = capture.progress.roll
        if roll is None or trace.marks or trace.faults:
            roll = place(feature, trace, capture.conditions)
        # Until the gear is taken off, more rolling is the same gear and must not be recorded as the next.
        if len(roll.values):
            # The median, since a roll that could not be followed still holds the swing of loading.
            middle = float(np.median(roll.values))
            reach = feature.gear.module / 2
            self._mesh = self._last_mesh = middle - reach, middle + reach
        vouched = False
        try:
            if word_would_settle(feature, trace, capture.conditions, roll):
                vouched = self._ask(feed, operator)
        finally:
            # A gauge that is lost during the question must not take the roll with it.
            self.console.finish(armed, operator, trace, roll, vouched)

    def _ask(self, feed: Feed, operator: Actor) -> bool:
        """Ask the operator whether the gear went one way, and give the answer. Silence is no."""
        self._answer = None
        end = time.perf_counter() + _LONGEST_QUESTION
        self.console.apply(states.QuestionAsked())
        while self._answer is None and time.perf_counter() < end and not self._closing.is_set():
            self._watch(feed)
            # Once the next gear is mounted, a yes would seem to be about that one.
            low, high = self._last_mesh
            if self.console.state.operator != operator or (
                not self._mesh and low <= self._latest[-1].value <= high
            ):
                return False
        return bool(self._answer)
