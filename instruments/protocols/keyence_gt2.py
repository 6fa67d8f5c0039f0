"""Keyence GT2 amplifiers on a DL-RS1A: `M0,+001.2345`."""

import re

from instruments.protocols.protocol import (
    SIGNED,
    Frame,
    FrameError,
    GaugeProtocol,
    Link,
    match,
    reading,
    text_of,
)

_ERRORS = {"65": "bad_id", "29": "communication_error"}
_CODES = {999.9999: "over_range", -999.9999: "under_range", -999.9998: "no_data"}


class KeyenceGt2(GaugeProtocol):
    name = "keyence-gt2"
    instruments = "Keyence GT2 on a DL-RS1A; channel 1 is amplifier 00"
    channels = 15

    def configure(self) -> None:
        self.request = b"M0\r\n"

    def prepare(self, link: Link) -> list[str]:
        reply = text_of(link.ask(b"SR,%02d,103\r\n" % (self.settings.channel - 1)) or b"")
        if re.fullmatch(r"SR,\d\d,103,\+?0+", reply):
            return []
        state = "is not at its shortest" if reply.startswith("SR,") else "could not be read"
        return [
            f"The amplifier's response time {state}. Set it to 3 ms: the default of 100 ms "
            "flattens tooth-to-tooth error on a quick roll."
        ]

    def parse(self, frame: bytes) -> Frame:
        command, *fields = (field.strip() for field in text_of(frame).split(","))
        if command == "ER" and len(fields) == 2:
            raise FrameError(_ERRORS.get(fields[1], "command_error"))
        values = {"M0": fields, "MS": fields[1::2], "SR": fields[2:]}.get(command, [])
        index = 0 if command == "SR" else self.settings.channel - 1
        if index >= len(values):
            raise FrameError("malformed")
        if re.fullmatch(r"[+-]?E+\.E+", values[index]):
            raise FrameError("sensor_error")
        found = reading(match(SIGNED, values[index].encode("latin-1")))
        if abs(found.value) > 199.9999:
            raise FrameError(_CODES.get(found.value, "sensor_error"))
        return found
