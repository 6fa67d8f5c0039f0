"""Mahr Millimar C1202: `1 +012.34 um`."""

from instruments.protocols.protocol import SIGNED, Frame, FrameError, GaugeProtocol, match, reading
from tolerances.units import GaugeUnit

_UNITS: dict[str, GaugeUnit] = {"mm": "mm", "um": "um", "inch": "in"}
_FEATURE = rf" *(?P<feature>\d) +(?:ERR(?P<error>\d+)|{SIGNED} *(?P<unit>mm|um|inch|deg)(?: *[<=>]){{0,2}}) *"


class MahrC1202(GaugeProtocol):
    name = "mahr-c1202"
    instruments = "Mahr Millimar C1202"
    framing = "7E2"
    channels = 3
    states_unit = True

    def configure(self) -> None:
        self.request = b"M%d?\r" % self.settings.channel

    def parse(self, frame: bytes) -> Frame:
        for found in [match(_FEATURE, part) for part in frame.split(b";")]:
            if int(found["feature"]) != self.settings.channel:
                continue
            if found["error"]:
                raise FrameError("feature_off" if found["error"] == "6" else "sensor_error")
            if found["unit"] in _UNITS:
                return reading(found, _UNITS[found["unit"]])
        raise FrameError("wrong_channel")
