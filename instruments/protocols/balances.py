"""Balances. They give stable weights alone, in grams, and roll no gear."""

import re

from instruments.protocols.protocol import Frame, FrameError, GaugeProtocol, match, text_of
from tolerances.units import GRAMS_PER

_NUMBER = r"(?P<number>\d{1,9}(?:\.\d{1,9})?)"


def _weight(found: re.Match[str]) -> Frame:
    if found["unit"] not in GRAMS_PER:
        raise FrameError("not_a_weight")
    grams = float(found["sign"] + found["number"]) * GRAMS_PER[found["unit"]]
    return Frame(grams, "g", len(found["number"].partition(".")[2]))


class Balance(GaugeProtocol):
    states_unit = True
    weighs = True


class MtSics(Balance):
    """`S S     100.00 g`"""

    name = "mt-sics"
    instruments = "Mettler Toledo balances"

    def configure(self) -> None:
        self.request = b"SI\r\n"

    def parse(self, frame: bytes) -> Frame:
        text = " ".join(text_of(frame).split())
        errors = {"S +": "overload", "S -": "underload", "S I": "settling", "EL": "bad_command"}
        if text in errors:
            raise FrameError(errors[text])
        found = match(rf"S (?P<state>[SD]) +(?P<sign>-?) *{_NUMBER} (?P<unit>[A-Za-z%]{{1,4}}) *", frame)
        if found["state"] == "D":
            raise FrameError("settling")
        return _weight(found)


class AAndD(Balance):
    """`ST,+00012.34  g`"""

    name = "a-and-d"
    instruments = "A&D balances, in their standard format"
    baud = 2400
    framing = "7E1"

    def configure(self) -> None:
        self.request = b"Q\r\n"

    def parse(self, frame: bytes) -> Frame:
        text = text_of(frame)
        if text.startswith("OL,"):
            raise FrameError("underload" if text.startswith("OL,-") else "overload")
        # The number has a fixed width, so one that lost a digit on the way is not believed.
        width = r"(?=[\d.]{8,9} *[A-Za-z%])"
        found = match(
            rf"(?P<state>ST|US|QT),(?P<sign>[+-]){width}{_NUMBER} *(?P<unit>[A-Za-z%]{{1,3}}) *", frame
        )
        if found["state"] == "US":
            raise FrameError("settling")
        return _weight(found)
