"""Modbus RTU indicators: two registers, 1 µm a count unless `scale` gives the mm of a count."""

import struct

from instruments.protocols.protocol import Frame, FrameError, GaugeProtocol


def with_crc(message: bytes) -> bytes:
    crc = 0xFFFF
    for byte in message:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return message + crc.to_bytes(2, "little")


class Modbus(GaugeProtocol):
    name = "modbus"
    instruments = "RS-485 indicators; the channel is the address"
    baud = 38400
    framing = "8N2"
    channels = 247
    states_unit = True
    binary = True

    def configure(self) -> None:
        settings = self.settings
        # 3.5 characters of 11 bits, and 1.75 ms at least, as the standard asks.
        self.quiet_time = max(3.5 * 11 / (settings.baud or self.baud), 0.00175)
        self.request = with_crc(
            struct.pack(">BBHH", settings.channel, settings.function, settings.first_register, 2)
        )

    def take_frame(self, buffer: bytearray) -> bytes | None:
        # Some two-wire adapters hand back what was sent.
        if buffer.startswith(self.request):
            del buffer[: len(self.request)]
        length = 5 if len(buffer) > 1 and buffer[1] & 0x80 else 9
        if len(buffer) < length:
            return None
        frame = bytes(buffer[:length])
        del buffer[:length]
        return frame

    def parse(self, frame: bytes) -> Frame:
        if len(frame) not in (5, 9):
            raise FrameError("malformed")
        if with_crc(frame[:-2]) != frame:
            raise FrameError("bad_crc")
        if frame[0] != self.settings.channel:
            raise FrameError("wrong_channel")
        if frame[1] & 0x80:
            raise FrameError("modbus_exception")
        if len(frame) != 9 or frame[1:3] != bytes((self.settings.function, 4)):
            raise FrameError("malformed")
        return Frame(round(self._counts(frame[3:7]) * (self.settings.scale or 0.001), 9), "mm")

    def _counts(self, data: bytes) -> int:
        if self.settings.layout == "int32":
            return int.from_bytes(data, signed=True)
        if self.settings.layout == "int32-swapped":
            return int.from_bytes(data[2:] + data[:2], signed=True)
        if data[0] > 1:
            raise FrameError("malformed")
        return int.from_bytes(data[1:]) * (-1 if data[0] else 1)
