"""Multiplexers of the MW kind: `2 MW-00088.29 mm`."""

from instruments.protocols.protocol import SIGNED, Frame, FrameError, GaugeProtocol, match, reading


class MuxMw(GaugeProtocol):
    name = "mux-mw"
    instruments = '"MW" multiplexers'
    channels = 9
    states_unit = True

    def configure(self) -> None:
        self.request = b"%d" % self.settings.channel

    def parse(self, frame: bytes) -> Frame:
        found = match(rf" *(?P<channel>\d) *(?:TO.*|MW *{SIGNED} *(?P<unit>mm|inch) *)", frame)
        if int(found["channel"]) != self.settings.channel:
            raise FrameError("wrong_channel")
        if found["number"] is None or float(found["number"]) >= 999999:
            raise FrameError("no_data")
        return reading(found, "mm" if found["unit"] == "mm" else "in")
