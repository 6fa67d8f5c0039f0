"""What each simulated gauge says. Written apart from the drivers, so that each checks the other."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from instruments.protocols.modbus import with_crc


@dataclass(frozen=True)
class Dialect:
    """`frame` takes the reading in mm, its decimals and the angle."""

    request: bytes  # empty where the gauge streams
    frame: Callable[[float, int, float], str | bytes]
    error: bytes = b"ERROR\r\n"
    hold: bytes | None = None
    queries: Mapping[bytes, bytes] = field(default_factory=dict)


def _digimatic(value: float, decimals: int, _: float) -> str:
    return f"FFFF{8 if value < 0 else 0}{round(abs(value) * 10**decimals):06d}{decimals}0\r\n"


def _modbus(value: float, _decimals: int, _: float) -> bytes:
    return with_crc(bytes((1, 3, 4, value < 0)) + round(abs(value) * 1000).to_bytes(3))


def _sign(value: float) -> str:
    return "-" if value < 0 else "+"


DIALECTS = {
    "mitutoyo-mux": Dialect(b"1\r", lambda v, d, _: f"01A{v:+09.{d}f}\r", b"911\r"),
    "mitutoyo-counter": Dialect(
        b"GA01\r\n",
        lambda v, d, _: f"GN01,{v:+010.{d}f}\r\n",
        hold=b"GX01,+0000.0310\r\n",
        queries={b"CN01\r\n": b"CH01\r\n"},
    ),
    "digimatic": Dialect(b"", _digimatic),
    "mux-mw": Dialect(b"1", lambda v, d, _: f"1 MW{v:+09.{d}f} mm\r\n", b"1 TO 999999.99 mm\r\n"),
    "opto-rs232": Dialect(
        b"?\r", lambda v, d, _: f"{v:+09.{d}f}\r", b"ERR0\r", queries={b"MOD?\r": b"NOR\r"}
    ),
    "mahr-c1202": Dialect(b"M1?\r", lambda v, d, _: f"1 {v * 1000:+07.{d - 2}f} um\r", b"1 ERR6\r"),
    "heidenhain-nd": Dialect(
        b"\x02",
        lambda v, d, _: f"{_sign(v)}{abs(v):10.{d}f}    \r\n",
        b"+    0.0000 ?  \r\n",
        b"+    0.0310   D\r\n",
    ),
    "keyence-gt2": Dialect(
        b"M0\r\n",
        lambda v, d, _: f"M0,{v:+09.{d}f}\r\n",
        b"M0,+EEE.EEEE\r\n",
        queries={b"SR,00,103\r\n": b"SR,00,103,0\r\n"},
    ),
    "starrett": Dialect(b"R\r", lambda v, d, _: f"{_sign(v)}{abs(v):8.{d}f}, MM\r\n"),
    "modbus": Dialect(bytes.fromhex("010300000002c40b"), _modbus, bytes.fromhex("018302c0f1")),
    "angle-line": Dialect(b"", lambda v, d, angle: f"{angle % 360:.3f},{v:+.{d}f}\r\n"),
    "line": Dialect(b"", lambda v, d, _: f"{v:+.{d}f}\r\n"),
}
