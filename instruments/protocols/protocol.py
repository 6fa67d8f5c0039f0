"""What every protocol offers: line settings, a request, and bytes to a reading."""

import re
from dataclasses import dataclass
from typing import ClassVar, Protocol

from instruments.settings import GaugeSettings
from tolerances.errors import InputError
from tolerances.units import ReadingUnit

LONGEST_FRAME = 256

# A frame that was damaged on the way, or is no measurement. The gauge itself may be well.
SKIPPED = {"malformed", "no_line_end", "bad_crc", "not_a_reading", "wrong_channel"}
OUT_OF_RANGE = {"over_range", "under_range"}

_MESSAGES = {
    "malformed": "the gauge sent something that this protocol cannot read. Check the protocol and baud rate.",
    "no_line_end": "the gauge does not end its lines as this protocol expects. Check its line ending and baud rate.",
    "settling": "the weight does not settle. Keep drafts and shaking from the balance.",
    "overload": "the balance shows an overload. Take some of the load off.",
    "underload": "the balance shows an underload. Check that its pan is in place.",
    "not_a_weight": "the balance shows a count, or a unit that is not known here. Set it to grams.",
    "bad_crc": "the gauge's replies fail their checksum. Check the wiring and baud rate.",
    "not_a_reading": "the gauge sends no readings. Switch it off and on.",
    "wrong_channel": "another channel answered. Check the channel setting.",
    "no_data": "the interface gets no data from the gauge. Switch the gauge on and check its cable.",
    "not_live_value": "the gauge is holding a maximum, minimum or range. Set it to show the live value.",
    "over_range": "the gauge is past the end of its range. Set it to mid-travel.",
    "under_range": "the gauge is past the end of its range. Set it to mid-travel.",
    "slow_pattern": "the pattern takes too long on one of the gauge's lines. Write it with no repeat in a repeat.",
    "feature_off": "this feature is switched off in the gauge. Switch it on, or choose another channel.",
}


class FrameError(Exception):
    """A frame that is not a reading."""

    def __init__(self, code: str) -> None:
        self.code = code
        fallback = f"the gauge reports an error ({code.replace('_', ' ')}). Look at its display."
        super().__init__(_MESSAGES.get(code, fallback))


@dataclass(frozen=True, slots=True)
class Frame:
    value: float
    unit: ReadingUnit | None = None  # where the frame states it
    decimals: int = 0
    angle: float | None = None


class Link(Protocol):
    """What a protocol may do with the gauge before it is read."""

    def ask(self, query: bytes, answer: str | None = None) -> bytes | None:
        """The next frame after `query` that matches the pattern `answer`, or None if none comes soon."""


class GaugeProtocol:
    name: ClassVar[str]
    instruments: ClassVar[str]
    baud: ClassVar[int] = 9600
    framing: ClassVar[str] = "8N1"
    channels: ClassVar[int] = 1
    states_unit: ClassVar[bool] = False
    latched_at_request: ClassVar[bool] = False
    binary: ClassVar[bool] = False
    weighs: ClassVar[bool] = False

    def __init__(self, settings: GaugeSettings) -> None:
        if settings.channel > self.channels:
            raise InputError(f"{self.name} has no channel {settings.channel}. Use 1 to {self.channels}.")
        self.settings = settings
        self.request = b""  # empty where the gauge streams
        self.rts = True
        self.trigger_pulse = 0.0  # seconds of low DTR, in place of a request
        self.quiet_time = 0.0  # seconds of silence that the line needs before a request
        self.response_time = settings.response_time  # seconds; `prepare` may ask the gauge
        self.configure()

    def configure(self) -> None:
        """Set the request and the like from the settings."""

    def prepare(self, link: Link) -> list[str]:
        """Set the gauge up, and return any warnings. Queries may go unanswered."""
        return []

    def take_frame(self, buffer: bytearray) -> bytes | None:
        """Remove the next whole frame from `buffer`. Either line end closes one, so none waits for an LF."""
        while end := _LINE_END.search(buffer):
            frame = bytes(buffer[: end.start()])
            del buffer[: end.end()]
            if frame.strip(b"\0 "):
                return frame
        return None

    def parse(self, frame: bytes) -> Frame:
        """The reading in one frame, or a `FrameError`."""
        raise NotImplementedError


_LINE_END = re.compile(rb"[\r\n]")

SIGNED = r"(?P<sign>[+-]) *(?P<number>\d{1,9}\.\d{1,9}|\.\d{1,9})"


def text_of(frame: bytes) -> str:
    return frame.decode("latin-1").lstrip("\0").strip("\r\n")


def match(pattern: str, frame: bytes) -> re.Match[str]:
    """Only a whole frame is believed."""
    found = re.fullmatch(pattern, text_of(frame), re.ASCII)
    if found is None:
        raise FrameError("malformed")
    return found


def reading(found: re.Match[str], unit: ReadingUnit | None = None) -> Frame:
    """The frame of a match with the groups `sign` and `number`."""
    value = float(found["number"])
    return Frame(-value if found["sign"] == "-" else value, unit, len(found["number"].partition(".")[2]))
