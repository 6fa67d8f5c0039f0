"""The drivers at byte level, over real ports."""

import asyncio
import os
import threading
import tracemalloc

import pytest
from pymodbus.framer import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice
from pytest import approx

from instruments.discovery import try_protocols
from instruments.gauge import Gauge
from instruments.port import GaugeFault
from instruments.protocols import PROTOCOLS
from instruments.settings import GaugeSettings
from instruments.virtual.bench import VirtualBench
from instruments.virtual.probe import Probe
from tests.support.gauges import scripted, values
from tests.support.processes import free_port
from tolerances import InputError


@pytest.mark.slow
@pytest.mark.parametrize("name", PROTOCOLS)
def test_each_protocol_reads_frames_that_are_split_at_random(name):
    with VirtualBench(name, rate=1000, probe=Probe(0, 0.001), split=True) as bench:
        bench.hold(-1.234)
        assert values(bench.settings, 25) == approx([-1.234] * 25)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "fault", "says"),
    [
        ("mitutoyo-mux", "error_frames", "no data"),
        ("keyence-gt2", "error_frames", "sensor error"),
        ("modbus", "error_frames", "modbus exception"),
        ("heidenhain-nd", "hold", "holding"),
        ("mitutoyo-counter", "hold", "holding"),
        ("opto-rs232", "decimals", "decimals"),
        ("digimatic", "garbage", "cannot read"),
        ("starrett", "silent", "no reading"),
        ("angle-line", "unplugged", "was lost"),
    ],
)
def test_each_fault_stops_the_readings(name, fault, says):
    with VirtualBench(name, rate=500) as bench, Gauge(bench.settings, silence=1) as gauge:
        gauge.take(3)
        bench.fault = fault
        with pytest.raises(GaugeFault, match=says):
            gauge.take(2000)


def test_a_gauge_that_never_ends_its_line_does_not_fill_memory():
    with VirtualBench("angle-line", rate=5000) as bench:
        bench.fault = "no_line_end"
        tracemalloc.start()
        with pytest.raises(GaugeFault):
            values(bench.settings, 1)
        assert tracemalloc.get_traced_memory()[1] < 1e6
        tracemalloc.stop()


@pytest.mark.slow
def test_a_torn_frame_or_a_lost_digit_is_skipped():
    frames = [b"0.123\r", b"+1.23\r", b"+1.234\r", b"+1.235\r", b"+1.25\r", b"SY233.1\r", b"+1.236\r"]
    with scripted("opto-rs232", b"?\r", frames) as settings:
        assert values(settings, 3) == [1.234, 1.235, 1.236]


@pytest.mark.slow
def test_a_late_reply_does_not_answer_the_next_request():
    with VirtualBench("mitutoyo-mux", probe=Probe(0)) as bench, Gauge(bench.settings) as gauge:
        gauge.take(2)
        bench.fault = "late"
        gauge.take(2)
        bench.hold(0.5)
        assert gauge.read().value == 0.5


def test_a_change_of_unit_is_a_fault_and_inches_are_converted():
    with (
        scripted("starrett", b"R\r", [b"- 0.00125, IN\r\n"] * 2 + [b"- 0.03175, MM\r\n"]) as settings,
        Gauge(settings) as gauge,
    ):
        assert gauge.take(2)[1].value == approx(-0.03175)
        with pytest.raises(GaugeFault, match="changed its unit"):
            gauge.read()


def test_an_opto_gauge_in_a_hold_mode_is_refused_at_once():
    with (
        scripted("opto-rs232", b"?\r", [b"+1.234\r"], {b"MOD?\r": b"MAX\r"}) as settings,
        pytest.raises(GaugeFault, match="holding"),
    ):
        Gauge(settings)


@pytest.mark.parametrize(("reply", "warnings"), [(b"SR,00,103,0\r\n", 0), (b"SR,00,103,3\r\n", 1), (b"", 1)])
def test_a_slow_keyence_response_time_is_warned_of(reply, warnings):
    with (
        scripted("keyence-gt2", b"M0\r\n", [b""], {b"SR,00,103\r\n": reply}) as settings,
        Gauge(settings) as gauge,
    ):
        assert len(gauge.warnings) == warnings


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pseudo-terminals")
def test_a_7e2_port_is_opened_exclusively_and_its_loss_is_a_fault():
    ours, theirs = os.openpty()
    settings = GaugeSettings(protocol="heidenhain-nd", port=os.ttyname(theirs))
    with Gauge(settings) as gauge:
        with pytest.raises(InputError, match="another program"):
            Gauge(settings)
        os.close(ours)
        with pytest.raises(GaugeFault, match="was lost"):
            gauge.read()
    os.close(theirs)


def test_a_missing_port_is_bad_input():
    with pytest.raises(InputError, match="gearqc ports"):
        Gauge(GaugeSettings(protocol="starrett", port="/dev/no-such-gauge"))


@pytest.mark.slow
def test_both_modbus_families_against_pymodbus():
    port, loop = free_port(), asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()

    async def start():
        words = [
            SimData(0, values=[0x0100, 0x1239], datatype=DataType.REGISTERS),
            SimData(0x37, values=-1234, datatype=DataType.INT32),
        ]
        server = ModbusTcpServer(SimDevice(1, words), framer=FramerType.RTU, address=("127.0.0.1", port))
        await server.serve_forever(background=True)
        return server

    server = asyncio.run_coroutine_threadsafe(start(), loop).result(10)
    usual = {"protocol": "modbus", "port": f"socket://127.0.0.1:{port}"}
    try:
        assert values(GaugeSettings(**usual), 3) == [-4.665] * 3
        assert (
            values(GaugeSettings(**usual, function=4, first_register=0x37, layout="int32"), 3) == [-1.234] * 3
        )
        with pytest.raises(GaugeFault, match="modbus exception"):
            values(GaugeSettings(**usual, first_register=900), 1)
    finally:
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(10)
        loop.call_soon_threadsafe(loop.stop)


@pytest.mark.slow
def test_trying_the_protocols_finds_the_one_that_answers():
    with VirtualBench("mitutoyo-mux") as bench:
        answer = next(filter(None, try_protocols(bench.settings.port)))
    assert answer.settings == {"protocol": "mitutoyo-mux"}
    assert answer.needs_units is True
