"""Capture from the virtual bench, through the real drivers."""

import socket
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace

import pytest
from pytest import approx
from serial.urlhandler import protocol_socket

from inspect_svc import record_roll
from instruments import capture_roll
from instruments.capture import Capture
from instruments.feed import Feed
from instruments.gauge import Gauge
from instruments.virtual.bench import VirtualBench
from instruments.virtual.gear import MoldedGear, Nick
from instruments.virtual.motion import Handling
from reports import inspection_pdf
from tests.support.reference import pages_of
from tests.support.rolls import feature_of, part_data, truth
from tolerances import Conditions, evaluate, parse_part

GEAR = MoldedGear(18)
HAND = Handling(turns=2.2, tooth_time=0.13, wander=0.2, regrips=1, rest=0.4, pull_back=2.2)


def captured(protocol, gear=GEAR, handling=HAND, fault=None):
    seen = []

    def watch(progress):
        if not seen:
            bench.roll(gear, handling)
        seen.append(progress)
        if (
            fault
            and progress.teeth > 6
            and bench.fault is None
            and not any(each.teeth > 6 for each in seen[:-1])
        ):
            bench.fault = fault

    with VirtualBench(protocol, rate=250) as bench:
        return capture_roll(bench.settings, feature_of(gear.teeth), wait=30, watch=watch), seen


@pytest.mark.slow
def test_from_bytes_on_a_port_to_the_text_of_the_pdf():
    trace, _ = captured("angle-line", replace(GEAR, nicks=(Nick(100, 0.05),)))
    part = parse_part(
        part_data(18, tooth_to_tooth=0.03, testing_radius={"min": 8.9, "max": 9.1})
        | {"name": "Müller & Söhne <A>"}
    )
    (page,) = pages_of(inspection_pdf(record_roll(part, trace, Conditions(zero=33)), trace))
    for words in (
        "FAIL",
        "Müller & Söhne <A>",
        "over its limit of 0.0300 mm",
        "worst tooth: 6",
        "SIMULATED",
        "8.900 to 9.100 mm",
    ):
        assert words in page


@pytest.mark.slow
def test_without_an_encoder_it_starts_counts_and_stops_by_itself():
    trace, seen = captured("mitutoyo-mux")
    found = evaluate(feature_of(18), trace, Conditions(one_way=True))
    assert found.verdict == "pass"
    assert found.angle_source == "recovered"
    assert trace.simulated is True
    # The gauge's step of 1 µm, the slide's friction of 0.8, and noise at either end.
    total, tooth_to_tooth = truth(GEAR)
    assert found.tooth_to_tooth.value == approx(tooth_to_tooth, abs=0.0025)
    # This slide creeps for 3 µm after it lands, and is given little time to.
    assert total - 0.0025 < found.total_composite.value < total + 0.0025 + 0.003
    assert 1 < found.revolutions < 2
    assert found.span[0] > 0
    assert any(0.3 < progress.fraction < 0.8 for progress in seen)


@pytest.mark.slow
def test_taking_the_gear_off_early_ends_the_roll_as_invalid():
    found = evaluate(feature_of(18), captured("starrett", handling=replace(HAND, turns=0.6))[0])
    assert found.verdict == "invalid"
    assert "part_turn" in [reason.code for reason in found.reasons]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("protocol", "fault", "code"),
    [
        ("mux-mw", "error_frames", "gauge_fault"),
        ("digimatic", "unplugged", "gauge_fault"),
        ("angle-line", "stuck", "stuck"),
        ("angle-line", "dropout", "dropout"),
    ],
)
def test_a_fault_in_mid_roll_never_passes(protocol, fault, code):
    found = evaluate(
        feature_of(18), captured(protocol, handling=replace(HAND, turns=1.3, regrips=0), fault=fault)[0]
    )
    assert found.verdict == "invalid"
    assert code in [reason.code for reason in found.reasons]


def test_two_marks_end_the_capture():
    with VirtualBench("line") as bench, Feed(Gauge(bench.settings)) as feed:
        capture = Capture(feed, feature_of(), Conditions())
        while len(capture.marks) < 2:
            assert capture.advance() is None
            capture.mark()
        assert capture.advance().marks == tuple(capture.marks)


def test_a_gear_that_is_never_rolled_gives_up_after_the_wait():
    with VirtualBench() as bench:
        assert (
            evaluate(feature_of(), capture_roll(bench.settings, feature_of(), wait=0.3)).verdict == "invalid"
        )


@pytest.mark.slow
def test_a_hurried_start_is_made_good_by_turning_on():
    gear = MoldedGear(18, unevenness=0.001)
    seen = []

    def watch(progress):
        if not seen:
            bench.roll(gear, Handling(turns=0.5, tooth_time=0.024, rest=0.1))
        elif not bench.busy and len(seen) > 1 and "slower" in seen and "again" not in seen:
            seen.append("again")
            bench.roll(gear, Handling(turns=2, tooth_time=0.1, start_angle=180, rest=0))
        seen.append(progress.advice)

    with VirtualBench("angle-line", rate=250) as bench:
        trace = capture_roll(bench.settings, feature_of(18), wait=30, watch=watch)
    found = evaluate(feature_of(18), trace)
    assert found.verdict == "pass"
    assert 1.4 < found.revolutions < 2.1


@pytest.mark.slow
def test_a_keyence_at_factory_settings_never_passes_a_quick_roll():
    def watch(progress):
        if not rolled:
            rolled.append(bench.roll(MoldedGear(18, unevenness=0.001), replace(HAND, turns=1.6)))

    rolled = []
    with VirtualBench("keyence-gt2", rate=250, answers={b"SR,00,103\r\n": b"SR,00,103,3\r\n"}) as bench:
        trace = capture_roll(bench.settings, feature_of(18), wait=30, watch=watch)
    found = evaluate(feature_of(18), trace, Conditions(one_way=True))
    assert trace.response_time == approx(0.4)
    assert found.verdict == "invalid"
    assert "sparse" in [reason.code for reason in found.reasons]
    assert "averages over as much as 0.4 s" in found.warnings[0]


@pytest.mark.slow
def test_an_encoder_on_a_second_port_that_counts_on_the_masters_spindle():
    def watch(progress):
        if not rolled:
            rolled.append(bench.roll(GEAR, replace(HAND, turns=1.3)))

    rolled, conditions = [], Conditions(counts_per_turn=4000, encoder_on="master")
    # The master has 48 teeth, and the counter wraps once in each of its turns.
    with (
        VirtualBench("starrett", rate=250) as bench,
        streaming(lambda: b"%d\r\n" % (bench.angle * 18 / 48 / 360 * 4000 % 4000)) as port,
    ):
        settings = bench.settings.model_copy(update={"encoder_port": port})
        trace = capture_roll(settings, feature_of(18), wait=30, watch=watch, conditions=conditions)
    found = evaluate(feature_of(18), trace, conditions)
    assert found.verdict == "pass"
    assert found.coverage == "encoder"
    assert found.tooth_to_tooth.value == approx(truth(GEAR)[1], abs=0.002)


@pytest.mark.slow
def test_an_index_switch_on_a_modem_line_ends_the_roll_after_one_turn(monkeypatch):
    def watch(progress):
        if not rolled:
            rolled.append(bench.roll(replace(GEAR, high_point=100), HAND))

    conditions = Conditions(index_pulse=True)
    # A busy computer may stall in mid-roll. That is rightly ROLL AGAIN, and an operator would.
    for _ in range(3):
        rolled = []
        with VirtualBench("starrett", rate=250) as bench:
            # A socket has no modem lines, so this one follows the simulated spindle.
            line = property(lambda _, bench=bench: 10 < bench.angle % 360 < 30)
            monkeypatch.setattr(protocol_socket.Serial, "cts", line)
            settings = bench.settings.model_copy(update={"index_line": "cts"})
            trace = capture_roll(settings, feature_of(18), wait=30, watch=watch, conditions=conditions)
        found = evaluate(feature_of(18), trace, conditions)
        if found.verdict != "invalid":
            break
    assert found.verdict == "pass"
    assert found.coverage == "index"
    assert found.total_composite.value == approx(truth(GEAR)[0], abs=0.002)


@pytest.mark.slow
def test_a_motor_of_known_period_is_done_after_one_turn():
    def watch(progress):
        if not rolled:
            rolled.append(bench.roll(GEAR, Handling(turns=2, tooth_time=0.2, rest=0.6, pull_back=2.2)))

    rolled, conditions = [], Conditions(turn_seconds=3.6)
    with VirtualBench("starrett", rate=125) as bench:
        trace = capture_roll(bench.settings, feature_of(18), wait=30, watch=watch, conditions=conditions)
    found = evaluate(feature_of(18), trace, conditions)
    assert found.verdict == "pass"
    assert found.coverage == "clock"
    assert 1 < found.revolutions < 1.3


@contextmanager
def streaming(frame):
    """A loopback port that sends `frame()` 400 times a second."""

    def serve():
        with listener.accept()[0] as connection, suppress(OSError):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while not done.wait(0.0025):
                connection.sendall(frame())

    done = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield f"socket://127.0.0.1:{listener.getsockname()[1]}"
        done.set()
