import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from instruments.protocols import PROTOCOLS, protocol_for
from instruments.protocols.protocol import FrameError
from instruments.settings import parse_settings
from instruments.virtual.dialects import DIALECTS
from tests.support.reference import DATA
from tolerances import InputError

FRAMES = json.loads((DATA / "gauge_frames.json").read_text())


def protocol(name, **settings):
    return protocol_for(parse_settings({"protocol": name, "port": "COM1", "units": "mm"} | settings))


@pytest.mark.parametrize("case", FRAMES, ids=lambda case: f"{case['protocol']} {case['frame']!a}")
def test_reference_frame(case):
    name, text = case["protocol"].split()[0], case["frame"]
    settings = {"function": 4, "layout": "int32"} if "int32" in case["protocol"] else {}
    if (name in ("mitutoyo-mux", "mux-mw", "mahr-c1202") and "value" in case["expect"]) or text[:4] in (
        "2 ER",
        "3 TO",
    ):
        settings["channel"] = int(text[:2])
    driver = protocol(name, **settings)
    frame = driver.take_frame(
        bytearray(bytes.fromhex(text) if case["encoding"] == "hex" else f"{text}\r".encode("latin-1"))
    )
    try:
        found = driver.parse(frame)
        assert {"value": approx(found.value), "unit": found.unit} == case["expect"]
    except FrameError as error:
        assert {"error": error.code} == case["expect"]


@pytest.mark.parametrize("name", PROTOCOLS)
@given(junk=st.binary(max_size=40), cut=st.integers(0, 20), length=st.integers(0, 4))
def test_any_bytes_give_a_reading_or_a_clean_error(name, junk, cut, length):
    said = DIALECTS[name].frame(-0.1234, 4, 12.5)
    good, driver = said.encode() if isinstance(said, str) else said, protocol(name)
    buffer = bytearray(junk + b"\r\n" + good[:cut] + junk[:length] + good[cut + length :])
    for frame in [junk, *iter(lambda: driver.take_frame(buffer), None)]:
        try:
            assert math.isfinite(driver.parse(frame).value)
        except FrameError as error:
            assert str(error).endswith(".")


def test_the_modbus_request_is_the_published_one():
    assert protocol("modbus").request == bytes.fromhex("01 03 00 00 00 02 C4 0B")


def test_another_channels_reply_is_not_ours():
    with pytest.raises(FrameError, match="channel"):
        protocol("mitutoyo-mux").parse(b"02A+00012.34")


def test_the_line_protocol_takes_the_users_request_pattern_and_scale():
    driver = protocol(
        "line", request=r"\x05R\r", terminator=";", pattern=r"X=(?P<value>\S+) A=(?P<angle>\S+)", scale=0.5
    )
    frame = driver.parse(driver.take_frame(bytearray(b"X=-1,25 A=90.5;X=")))
    assert driver.request == b"\x05R\r"
    assert frame.value == -0.625
    assert frame.angle == 90.5


def test_an_opto_cable_gets_its_power_from_the_right_lines():
    duplex, simplex = protocol("opto-rs232"), protocol("opto-rs232", mode="simplex")
    assert duplex.rts is False
    assert simplex.rts is True
    assert simplex.trigger_pulse == 0.11
    assert simplex.request == b""


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"port": "spy:///dev/ttyS0?file=x"}, "not a port"),
        ({"port": "socket://127.0.0.1:1?logging=debug"}, "not a port"),
        ({"units": None}, "which unit"),
        ({"pattern": "("}, "regular expression"),
        ({"framing": "9X1"}, "framing"),
        ({"bauds": 1}, "Did you mean baud"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, says):
    with pytest.raises(InputError, match=says):
        protocol("line", **settings)
