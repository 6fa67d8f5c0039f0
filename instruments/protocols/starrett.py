"""Starrett and CDI indicators: `+  2.1380, MM`."""

from instruments.protocols.protocol import SIGNED, Frame, GaugeProtocol, match, reading


class Starrett(GaugeProtocol):
    name = "starrett"
    instruments = "Starrett iQ, CDI"
    states_unit = True

    def configure(self) -> None:
        self.request = b"R\r"

    def parse(self, frame: bytes) -> Frame:
        found = match(rf" *{SIGNED} *, *(?P<unit>MM|IN) *", frame)
        return reading(found, "mm" if found["unit"] == "MM" else "in")
