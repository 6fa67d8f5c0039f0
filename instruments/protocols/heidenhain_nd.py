"""Heidenhain ND displays: sign, number, unit, sorting mark and mode, in fixed columns."""

from instruments.protocols.protocol import SIGNED, Frame, FrameError, GaugeProtocol, match, reading


class HeidenhainNd(GaugeProtocol):
    name = "heidenhain-nd"
    instruments = "Heidenhain ND 281B and ND 221B; ND 280 and 287 (recalled)"
    framing = "7E2"
    states_unit = True
    latched_at_request = True

    def configure(self) -> None:
        self.request = b"\x02"

    def parse(self, frame: bytes) -> Frame:
        # The columns after the number stay fixed: a lost blank would turn a fault mark into a sorting mark.
        found = match(rf' *{SIGNED} (?P<unit>[ "?])[ <=>?](?P<mode>[ ASGD]) *', frame)
        if found["unit"] == "?":
            raise FrameError("sensor_error")
        if found["mode"] in "SGD":
            raise FrameError("not_live_value")
        return reading(found, "in" if found["unit"] == '"' else "mm")
