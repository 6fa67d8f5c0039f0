"""Faults that people report of real gauges."""

import os
import socket
import sys
import threading
import time
from contextlib import contextmanager, suppress

import pytest

from instruments.discovery import try_protocols
from instruments.gauge import Gauge
from instruments.port import GaugeFault, Port
from instruments.protocols.modbus import with_crc
from instruments.settings import GaugeSettings, parse_settings
from tests.support.gauges import scripted, values
from tolerances import InputError


@contextmanager
def served(talk):
    """A port on which `talk(link)` is the gauge, for each connection."""

    def serve():
        with suppress(OSError):
            while True:
                with listener.accept()[0] as link, suppress(OSError):
                    talk(link)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield f"socket://127.0.0.1:{listener.getsockname()[1]}"


def streams(frame, pause=0.01):
    def talk(link):
        for _ in range(1000):
            time.sleep(pause)
            link.sendall(frame)

    return served(talk)


@pytest.mark.slow
def test_an_indicator_left_in_inches_is_stopped_unless_its_step_is_given():
    for given, works in (
        ({}, False),
        ({"step": 0.001}, False),
        ({"step": 0.00001}, True),
        ({"units": "in"}, True),
    ):
        with scripted("mitutoyo-mux", b"1\r", [b"01A+00.04065\r"]) as settings:
            if works:
                assert len(values(settings.model_copy(update=given), 2)) == 2
            else:
                with pytest.raises(GaugeFault, match="inches"):
                    values(settings.model_copy(update=given), 2)


def test_four_decimals_of_an_inch_give_themselves_away_to_a_known_step():
    with (
        scripted("mitutoyo-mux", b"1\r", [b"01A+000.0405\r"]) as settings,
        pytest.raises(GaugeFault, match="finer"),
    ):
        values(settings.model_copy(update={"step": 0.001}), 2)


@pytest.mark.slow
def test_other_channels_frames_are_no_damage():
    frames = [b"02A+0005.000\r931\r01A-0001.234\r"]
    with scripted("mitutoyo-mux", b"1\r", frames) as settings, Gauge(settings) as gauge:
        assert {each.value for each in gauge.take(30)} == {-1.234}
        assert gauge.skipped == 0
    with streams(b"A= -1.234\rB= 5.000\r") as port:
        settings = GaugeSettings(protocol="line", port=port, units="mm", pattern=r"A= *(\S+)")
        assert set(values(settings, 30)) == {-1.234}


@pytest.mark.slow
def test_only_other_channels_is_named_as_the_cause():
    with (
        scripted("mitutoyo-mux", b"1\r", [b"02A+0005.000\r"]) as settings,
        Gauge(settings, 0.6) as gauge,
        pytest.raises(GaugeFault, match="other channels"),
    ):
        gauge.read()


@pytest.mark.slow
def test_an_opto_reply_may_end_in_its_unit_which_holds():
    with scripted("opto-rs232", b"?\r", [b"-0.05000inch\r"]) as settings, Gauge(settings) as gauge:
        assert gauge.read().value == -1.27
        assert "in, not mm" in gauge.warnings[0]


def test_a_gauge_that_still_streams_does_not_get_its_hold_mode_past():
    with (
        scripted(
            "opto-rs232", b"?\r", [b"+001.000\r"], {b"MOD?\r": b"+001.000\r+001.000\rMAX\r"}
        ) as settings,
        pytest.raises(GaugeFault, match="holding"),
    ):
        Gauge(settings)


def test_a_keyence_is_asked_for_its_hold_mode():
    queries = {b"SR,00,101\r\n": b"SR,00,101,2\r\n"}
    with (
        scripted("keyence-gt2", b"M0\r\n", [b"M0,+001.2345\r\n"], queries) as settings,
        pytest.raises(GaugeFault, match="holding"),
    ):
        Gauge(settings)


def test_modbus_leaves_three_and_a_half_characters_between_frames():
    gaps = []

    def talk(link):
        answered = None
        while link.recv(64):
            if answered:
                gaps.append(time.perf_counter() - answered)
            answered = time.perf_counter()
            link.sendall(with_crc(bytes((1, 3, 4, 0, 0, 0, 7))))

    with served(talk) as port:
        assert set(values(GaugeSettings(protocol="modbus", port=port, baud=4800), 10)) == {0.007}
    assert min(gaps) >= 3.5 * 11 / 4800


@pytest.mark.slow
def test_a_decimal_comma_is_not_found_to_be_an_angle_and_a_reading():
    with streams(b"+1,234\r\n") as port:
        listeners = try_protocols(port)
        assert [next(listeners), next(listeners)] == [None, None]
        assert set(values(GaugeSettings(protocol="line", port=port, units="mm"), 3)) == {1.234}


@pytest.mark.slow
def test_one_press_of_a_button_is_one_reading():
    with (
        streams(b"+1.234\r\n", pause=0.9) as port,
        Gauge(GaugeSettings(protocol="line", port=port, units="mm"), silence=1.2) as gauge,
    ):
        assert gauge.read().value == 1.234


def test_only_pyserials_harmless_options_are_taken():
    assert parse_settings({"protocol": "starrett", "port": "rfc2217://moxa:4001?ign_set_control&timeout=5"})
    with pytest.raises(InputError, match="not a port"):
        parse_settings({"protocol": "starrett", "port": "rfc2217://moxa:4001?logging=debug"})


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="no termios")
def test_parity_is_checked_on_a_device_and_said_to_be_unchecked_elsewhere():
    import termios

    ours, theirs = os.openpty()
    port = Port(os.ttyname(theirs), 4800, "7E2")
    assert termios.tcgetattr(theirs)[0] & termios.INPCK or port.parity_unchecked
    port.close()
    os.close(ours)
    os.close(theirs)
    with scripted("opto-rs232", b"?\r", [b"+001.000\r"]) as settings, Gauge(settings) as gauge:
        assert "Parity" in gauge.notes[0]


@pytest.mark.parametrize("pattern", [r"(?:\w+ ?)+=([-+]?\d+\.\d+)", r"(?:.|.|\w)+=(\d+)\1"])
def test_no_pattern_takes_unbounded_time(pattern):
    with (
        streams(b"GAUGE 1 CHANNEL 2 READY NO ERROR 0123456789 ?= 0123456789 READY\r\n") as port,
        pytest.raises(GaugeFault, match=r"pattern|cannot read"),
    ):
        values(GaugeSettings(protocol="line", port=port, units="mm", pattern=pattern), 1)


def test_a_pattern_that_would_take_long_to_compile_is_refused():
    with pytest.raises(InputError, match="repeats"):
        Gauge(GaugeSettings(protocol="line", port="COM9", units="mm", pattern="((?:a{999}){999}){999}"))
