"""Our own stream, for a bench with an encoder: `degrees,reading`."""

from dataclasses import replace

from instruments.protocols.protocol import Frame, GaugeProtocol, match, reading


class AngleLine(GaugeProtocol):
    name = "angle-line"
    instruments = "a bench with an encoder that streams degrees,reading"
    baud = 115200

    def parse(self, frame: bytes) -> Frame:
        number = r"\d{1,9}(?:\.\d{1,9})?|\.\d{1,9}"
        found = match(rf" *(?P<angle>[+-]?(?:{number})) *, *(?P<sign>[+-]?) *(?P<number>{number}) *", frame)
        return replace(reading(found), angle=float(found["angle"]))
