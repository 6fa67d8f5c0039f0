"""Balances give stable weights alone, in grams. The frames are as public drivers show them."""

import pytest

from instruments import capture_roll
from instruments import gauge as gauge_module
from instruments.discovery import try_protocols
from instruments.port import GaugeFault
from instruments.protocols import protocol_for
from instruments.protocols.protocol import FrameError
from instruments.settings import GaugeSettings
from tests.support.gauges import scripted, values
from tests.support.rolls import part_data
from tolerances import InputError, parse_part


def parse(name, frame):
    return protocol_for(GaugeSettings(protocol=name, port="COM1")).parse(frame)


@pytest.mark.parametrize(
    ("name", "frame", "grams"),
    [
        ("mt-sics", b"S S     100.00 g", 100),
        ("mt-sics", b"S S     -0.013 g", -0.013),
        ("mt-sics", b"S S   0.008311 kg", 8.311),
        ("mt-sics", b"S S       8311 mg", 8.311),
        ("a-and-d", b"ST,+00012.34  g", 12.34),
        ("a-and-d", b"ST,+002.0000 oz", 56.69904625),
    ],
)
def test_a_stable_weight_is_given_in_grams(name, frame, grams):
    found = parse(name, frame)
    assert (found.value, found.unit) == (pytest.approx(grams), "g")


@pytest.mark.parametrize(
    ("name", "frame", "code"),
    [
        ("mt-sics", b"S D      4.155 g", "settling"),
        ("mt-sics", b"S I", "settling"),
        ("mt-sics", b"S +", "overload"),
        ("mt-sics", b"S -", "underload"),
        ("mt-sics", b"S S        120 PCS", "not_a_weight"),
        ("mt-sics", b"S S      8.3", "malformed"),
        ("a-and-d", b"US,+0004.155  g", "settling"),
        ("a-and-d", b"OL,+9999999E+19", "overload"),
        ("a-and-d", b"QT,+00000123 PC", "not_a_weight"),
        ("a-and-d", b"ST,+000.311  g", "malformed"),
    ],
)
def test_anything_else_is_no_weight(name, frame, code):
    with pytest.raises(FrameError) as raised:
        parse(name, frame)
    assert raised.value.code == code


def test_it_waits_however_many_frames_the_weight_takes_to_settle(monkeypatch):
    settling = [b"S D      4.155 g\r\n"] * 30
    with scripted("mt-sics", b"SI\r\n", [*settling, b"S S      8.311 g\r\n"], units=None) as settings:
        assert values(settings, 2) == [8.311, 8.311]
    monkeypatch.setattr(gauge_module, "_SETTLES_WITHIN", 0.0)
    with (
        scripted("mt-sics", b"SI\r\n", settling, units="g") as settings,
        gauge_module.Gauge(settings, silence=0.2) as balance,
        pytest.raises(GaugeFault, match="does not settle"),
    ):
        balance.take(1)


def test_a_weight_is_never_a_length():
    with pytest.raises(InputError, match="gives no length"):
        protocol_for(GaugeSettings(protocol="mt-sics", port="COM1", units="mm"))
    with pytest.raises(InputError, match="gives lengths"):
        protocol_for(GaugeSettings(protocol="starrett", port="COM1", units="g"))
    feature = parse_part(part_data(total_composite=0.08)).select()
    for keys in ({"protocol": "a-and-d"}, {"protocol": "line", "units": "g"}):
        with pytest.raises(InputError, match="cannot follow a rolling gear"):
            capture_roll(GaugeSettings(port="COM1", **keys), feature)


@pytest.mark.slow
def test_trying_the_protocols_finds_a_balance():
    with scripted("a-and-d", b"Q\r\n", [b"ST,+0008.311  g\r\n"], connections=20) as settings:
        answer = next(filter(None, try_protocols(settings.port)))
    assert (answer.settings, answer.said, answer.needs_units) == ({"protocol": "a-and-d"}, "8.311 g", False)


def test_a_wrong_line_ending_is_reported_with_what_was_sent():
    with (
        scripted("starrett", b"R\r", [b"+  0.1234, MM;" * 20]) as settings,
        pytest.raises(GaugeFault) as raised,
    ):
        values(settings, 1)
    assert "line ending" in str(raised.value)
    assert "It sent '+  0.1234, MM;" in str(raised.value)
    with (
        scripted("starrett", b"R\r", [b"+  0.1234, MM;"]) as settings,
        gauge_module.Gauge(settings, silence=0.2) as gauge,
        pytest.raises(GaugeFault, match="1234, MM;', and no line end"),
    ):
        gauge.read()
