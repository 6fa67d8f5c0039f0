"""Bytes to and from a serial port, with every way of losing it turned into one error."""

import contextlib
import errno
import re
import select
import sys
import time
from collections.abc import Iterator

import serial

from tolerances.errors import InputError

_WAIT = 0.02  # s


class GaugeFault(Exception):
    """The gauge cannot be trusted or reached. The message names the cause and the remedy."""


class Port:
    """An open port. Its time-out is never changed, which some ports refuse."""

    def __init__(self, name: str, baud: int, framing: str, *, dtr: bool = True, rts: bool = True) -> None:
        self.name = name
        try:
            self._serial = serial.serial_for_url(name, do_not_open=True)
            # Where select() works, one call takes all that has arrived.
            self._selects = name.lower().startswith(("/", "socket:"))
            self._serial.baudrate = baud
            self._serial.bytesize, self._serial.stopbits = int(framing[0]), int(framing[2])
            self._serial.parity = framing[1]
            self._serial.timeout = 0 if self._selects else _WAIT
            if not name.lower().startswith("rfc2217:"):
                self._serial.write_timeout = 2
            self._serial.exclusive = True
            self._serial.dtr, self._serial.rts = dtr, rts
            self._serial.open()
        except Exception as error:
            raise InputError(f"{name}: {_why_not(error)}") from None
        self.parity_unchecked = framing[1] != "N" and not self._check_parity(framing[0] == "7")
        # FTDI's 16 ms timer would cap polling at 62 readings a second.
        if sys.platform == "linux":
            with contextlib.suppress(Exception):
                self._serial.set_low_latency_mode(True)

    def _check_parity(self, text_only: bool) -> bool:
        """pyserial turns the check off. With it on, a wrong bit spoils the frame instead of changing a digit."""
        if sys.platform == "win32" or not self.name.startswith("/"):
            return False
        import termios

        try:
            attributes = termios.tcgetattr(self._serial.fileno())
            # A marked character can be no part of any text frame. Binary frames have a checksum.
            attributes[0] = (
                attributes[0] & ~termios.IGNPAR | termios.INPCK | (termios.PARMRK if text_only else 0)
            )
            termios.tcsetattr(self._serial.fileno(), termios.TCSANOW, attributes)
        except (termios.error, OSError):
            return False
        return True

    @contextlib.contextmanager
    def _losable(self) -> Iterator[None]:
        try:
            yield
        # Unplugging raises SerialException, OSError or termios.error, by platform.
        except Exception:
            raise GaugeFault(f"the connection to {self.name} was lost. Check the cable.") from None

    def write(self, data: bytes) -> None:
        with self._losable():
            self._serial.write(data)

    def read(self, wait: float = _WAIT) -> bytes:
        """What has arrived, after waiting a moment for the first byte."""
        with self._losable():
            if self._selects:
                return self._serial.read(4096) if select.select([self._serial], [], [], wait)[0] else b""
            waiting = self._serial.in_waiting
            return self._serial.read(min(waiting, 4096) or (1 if wait else 0))

    def drain(self, seconds: float = 0.05) -> None:
        """Discard what arrives for a while: old bytes survive a reset of the buffer."""
        end = time.perf_counter() + seconds
        while time.perf_counter() < end:
            self.read()

    def modem_line(self, name: str) -> bool:
        """Whether the input `cts`, `dsr`, `cd` or `ri` is on."""
        try:
            return bool(getattr(self._serial, name))
        except Exception:
            raise GaugeFault(
                f"{self.name} has no {name.upper()} line to read. Check the index setting."
            ) from None

    def pulse_dtr(self, seconds: float) -> None:
        # A pseudo-terminal has no DTR; the silence that follows is reported instead.
        with contextlib.suppress(OSError):
            self._serial.dtr = False
            time.sleep(seconds)
            self._serial.dtr = True

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._serial.close()


def _error_number(error: BaseException | None) -> int | None:
    """The system's own number, since its text is in the user's language."""
    while error:
        if isinstance(error, TimeoutError):
            return errno.ETIMEDOUT
        if number := getattr(error, "errno", None):
            return int(number)
        # On Windows, pyserial keeps only the repr of the cause. There, denied access is a port in use.
        if re.search(r"PermissionError\(13, .*, 5\)", str(error)):
            return errno.EBUSY
        error = error.__context__
    return None


def _why_not(error: Exception) -> str:
    number = _error_number(error)
    if number in (errno.EBUSY, errno.EAGAIN):
        return "another program has this port open. Close that program."
    if number in (errno.EACCES, errno.EPERM):
        return "no permission to open this port. On Linux, add this user to the dialout group."
    if number in (errno.ECONNREFUSED, errno.ETIMEDOUT, errno.EHOSTUNREACH):
        return "nothing answers there. Check the address and that the device server is on."
    return "this port cannot be opened. Check the cable, and see `gearqc ports` for the ports that exist."
