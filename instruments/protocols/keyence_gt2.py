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
# From the DL-RS1A manual, page 13: data 103, in seconds. A GT2-P head takes four times as long.
_RESPONSE, _RESPONSE_TIMES, _FACTORY, _P_HEAD = 103, (0.003, 0.005, 0.01, 0.1, 0.5, 1.0), 3, 4
_HOLD_MODE = 101  # 0 is the live value


class KeyenceGt2(GaugeProtocol):
    name = "keyence-gt2"
    instruments = "Keyence GT2 on a DL-RS1A; channel 1 is amplifier 00"
    channels = 15

    def configure(self) -> None:
        self.request = b"M0\r\n"

    def prepare(self, link: Link) -> list[str]:
        if self._setting(link, _HOLD_MODE):
            raise FrameError("not_live_value")
        setting, stated = self._setting(link, _RESPONSE), self.settings.response_time
        if setting is None or setting >= len(_RESPONSE_TIMES):
            self.response_time = stated or _P_HEAD * _RESPONSE_TIMES[_FACTORY]
            return [
                f"The amplifier's response time could not be read, so {self.response_time:g} s is assumed."
            ]
        # The amplifier does not say which head it has. Only the settings can vouch for a quick one.
        quickest = _RESPONSE_TIMES[setting]
        self.response_time = max(quickest, stated or _P_HEAD * quickest)
        if setting == 0:
            return []
        return [
            f"The amplifier averages over as much as {self.response_time:g} s, so gears must be rolled slowly. "
            "Set its response time to HSP."
        ]

    def _setting(self, link: Link, number: int) -> int | None:
        query = f"SR,{self.settings.channel - 1:02},{number}"
        reply = text_of(link.ask(f"{query}\r\n".encode(), f"{query},.*|ER,.*") or b"")
        found = re.fullmatch(rf"{query}, *\+?(\d{{1,4}}) *", reply)
        return int(found[1]) if found else None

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
