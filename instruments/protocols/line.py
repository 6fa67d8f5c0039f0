"""Any other gauge, described by the user's request, terminator, pattern, scale and unit."""

import re

from instruments.protocols.protocol import Frame, FrameError, GaugeProtocol, match
from tolerances.errors import InputError

_PLAIN_NUMBER = r" *(?P<value>[+-]? *(?:\d+(?:[.,]\d+)?|[.,]\d+)) *"


def _unescape(name: str, text: str) -> bytes:
    try:
        return text.encode("latin-1").decode("unicode_escape").encode("latin-1")
    except UnicodeError:
        raise InputError(rf"{name} cannot be sent. Write special bytes as \r, \n or \x02.") from None


def _number(text: str | None) -> tuple[float, int]:
    bare = (text or "").replace(" ", "").replace(",", ".")
    if not re.fullmatch(r"[+-]?(\d{1,9}(\.\d{0,9})?|\.\d{1,9})", bare, re.ASCII):
        raise FrameError("malformed")
    return float(bare), len(bare.partition(".")[2])


class Line(GaugeProtocol):
    name = "line"
    instruments = "anything else, by your own request and pattern"

    def configure(self) -> None:
        self.request = _unescape("request", self.settings.request)
        self._terminator = _unescape("terminator", self.settings.terminator)
        self._pattern = self.settings.pattern or _PLAIN_NUMBER
        try:
            compiled = re.compile(self._pattern, re.ASCII)
        except (re.error, ValueError, OverflowError) as error:
            raise InputError(f"pattern is not a regular expression ({error}). Correct it.") from None
        if "value" not in compiled.groupindex and compiled.groups != 1:
            raise InputError(r"pattern needs one group round the reading, such as X=([-+]\d+\.\d+).")

    def take_frame(self, buffer: bytearray) -> bytes | None:
        if not self._terminator:
            return super().take_frame(buffer)
        frame, found, rest = bytes(buffer).partition(self._terminator)
        if not found:
            return None
        buffer[:] = rest
        return frame

    def parse(self, frame: bytes) -> Frame:
        found = match(self._pattern, frame)
        groups = found.groupdict()
        value, decimals = _number(groups["value"] if "value" in groups else found[1])
        angle = _number(groups["angle"])[0] if "angle" in groups else None
        return Frame(value * (self.settings.scale or 1), None, decimals, angle)
