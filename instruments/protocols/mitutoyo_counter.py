"""Mitutoyo indicators and counters with their own port: `GN01,+0016.2345`."""

from instruments.protocols.protocol import SIGNED, Frame, FrameError, GaugeProtocol, Link, match, reading


class MitutoyoCounter(GaugeProtocol):
    name = "mitutoyo-counter"
    instruments = "Mitutoyo ID-H, EH and EV counters"
    framing = "7E2"
    channels = 99

    def configure(self) -> None:
        self.request = b"GA%02d\r\n" % self.settings.channel

    def prepare(self, link: Link) -> list[str]:
        link.ask(b"CN%02d\r\n" % self.settings.channel)  # selects the live value
        return []

    def parse(self, frame: bytes) -> Frame:
        found = match(rf" *(?:CH\d\d|G(?P<mode>[NXMW])(?P<channel>\d\d), *{SIGNED}) *", frame)
        if found["mode"] is None:
            raise FrameError("not_a_reading")
        if int(found["channel"]) != self.settings.channel:
            raise FrameError("wrong_channel")
        if found["mode"] != "N":
            raise FrameError("not_live_value")
        return reading(found)
