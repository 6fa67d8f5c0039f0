"""Bridges that print Digimatic's 13 nibbles: `FFFF801234530`."""

from instruments.protocols.protocol import Frame, GaugeProtocol, match


class Digimatic(GaugeProtocol):
    name = "digimatic"
    instruments = "bridges that print the raw 13 nibbles of Digimatic or Digimatic 2"
    states_unit = True

    def parse(self, frame: bytes) -> Frame:
        found = match(r" *(?:FFFF|8F(\d\d))([08])(\d{6})([0-5])([0-7]) *", frame.upper())
        leading, sign, digits, decimals, unit = found.groups("")
        value = int(leading + digits) / 10 ** int(decimals)
        return Frame(-value if sign == "8" else value, "mm" if unit in "0234" else "in", int(decimals))
