"""Opto-RS232 hand gauges: `+000.00`."""

import re

from instruments.protocols.protocol import Frame, FrameError, GaugeProtocol, Link, match, reading, text_of
from tolerances.units import GaugeUnit

_ERRORS = {"ERR0": "sensor_error", "ERR1": "bad_command", "ERR2": "parity_error", "ERR3": "over_range"}
_UNITS: dict[str, GaugeUnit] = {"mm": "mm", "inch": "in", "in": "in"}


class OptoRs232(GaugeProtocol):
    name = "opto-rs232"
    instruments = "Sylvac and TESA; Fowler and MarCator (recalled)"
    baud = 4800
    framing = "7E2"

    def configure(self) -> None:
        # The cable draws its power from the port: a duplex one needs RTS off, a simplex one both lines on.
        self.rts = self.settings.mode == "simplex"
        self.trigger_pulse = 0.11 if self.settings.mode == "simplex" else 0.0
        self.request = b"?\r" if self.settings.mode == "request" else b""

    def prepare(self, link: Link) -> list[str]:
        if self.settings.mode == "simplex":
            return []
        link.ask(b"ON\r")
        link.ask(b"OUT0\r", "$^")  # a gauge that still streams would seem to answer with a reading
        mode = link.ask(b"MOD?\r", r" *(NOR|MIN|MAX|DEL|TIR).*")
        if mode and not text_of(mode).strip().startswith("NOR"):
            raise FrameError("not_live_value")
        if self.settings.mode == "stream":
            link.ask(b"OUT1\r")
        return []

    def parse(self, frame: bytes) -> Frame:
        text = text_of(frame).strip()
        if text in _ERRORS:
            raise FrameError(_ERRORS[text])
        if re.fullmatch(r"[A-Z]{2}[A-Z\d][\w.]*", text):
            raise FrameError("not_a_reading")  # it announces itself at power-on
        number = r"(?P<sign>[-+ ]) *(?P<number>\d{0,9}\.\d{1,9})"
        found = match(rf" *{number} *[<=>]? *(?P<unit>mm|MM|inch|INCH|in|IN)? *[<=>]? *", frame)
        return reading(found, _UNITS.get((found["unit"] or "").lower()))
