"""Any other gauge, described by the user's request, terminator, pattern, scale and unit."""

import math
import re
from typing import TYPE_CHECKING

from instruments.protocols.protocol import Frame, FrameError, GaugeProtocol, text_of
from tolerances.errors import InputError

if TYPE_CHECKING:
    import regex

_PLAIN_NUMBER = r" *(?P<value>[+-]? *(?:\d+(?:[.,]\d+)?|[.,]\d+)) *"
_LONGEST_MATCH = 0.2  # s
_MOST_REPEATS = 100_000  # all of a pattern's counts, multiplied: compiling takes about that many steps


def _compiled(pattern: str) -> "regex.Pattern[str]":
    """Compile with the regex package, whose matches take a time limit and do not stop other threads."""
    import regex

    if math.prod(max(1, int(count)) for count in re.findall(r"\{(\d+)", pattern)) > _MOST_REPEATS:
        raise InputError("pattern repeats far more than a frame can hold. Use + in place of its counts.")
    try:
        re.compile(pattern, re.ASCII)
        return regex.compile(pattern, regex.ASCII)
    except (re.error, regex.error, ValueError, OverflowError) as error:
        raise InputError(f"pattern is not a regular expression ({error}). Correct it.") from None


def _shape(text: str) -> str:
    return re.sub(r"[A-Za-z]+", "a", re.sub(r"[-+ ]*[\d.]+", "0", text))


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
        self._pattern = compiled = _compiled(self.settings.pattern or _PLAIN_NUMBER)
        self._own_shape: str | None = None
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
        text = text_of(frame)
        try:
            found = self._pattern.fullmatch(text, timeout=_LONGEST_MATCH, concurrent=True)
        except TimeoutError:
            raise FrameError("slow_pattern") from None
        if found is None:
            # A line built like the wanted ones, that the user's pattern leaves out, is another channel's.
            raise FrameError("wrong_channel" if _shape(text) == self._own_shape else "malformed")
        if self.settings.pattern and self._own_shape is None:
            self._own_shape = _shape(text)
        groups = found.groupdict()
        value, decimals = _number(groups["value"] if "value" in groups else found[1])
        angle = _number(groups["angle"])[0] if "angle" in groups else None
        return Frame(value * (self.settings.scale or 1), None, decimals, angle)
