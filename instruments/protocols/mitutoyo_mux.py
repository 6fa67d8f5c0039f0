"""Mitutoyo multiplexers and input tools: `01A+0000.123`."""

from instruments.protocols.protocol import Frame, FrameError, GaugeProtocol, match, reading


class MitutoyoMux(GaugeProtocol):
    name = "mitutoyo-mux"
    instruments = "Mitutoyo MUX-10, USB-ITN in COM mode; DMX-1 and IT-007R at 2400 baud"
    channels = 9

    def configure(self) -> None:
        self.request = b"%d\r" % self.settings.channel

    def parse(self, frame: bytes) -> Frame:
        number = r"(?=[\d.]{8} *$)(?P<number>\d*\.\d+)"
        found = match(rf" *(?:9(?P<erring>\d)(?P<error>\d)|0(?P<channel>\d)A(?P<sign>[+-]){number}) *", frame)
        # A fault of the whole multiplexer is every channel's.
        if found["error"] in ("1", "2") and int(found["erring"]) != self.settings.channel:
            raise FrameError("wrong_channel")
        if found["error"]:
            raise FrameError({"1": "no_data", "2": "format_error"}.get(found["error"], "system_error"))
        if int(found["channel"]) != self.settings.channel:
            raise FrameError("wrong_channel")
        return reading(found)
