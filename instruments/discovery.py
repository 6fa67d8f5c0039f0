"""Which ports exist, and which protocol the gauge on one of them speaks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from serial.tools.list_ports import comports

from instruments.gauge import Gauge
from instruments.port import GaugeFault
from instruments.protocols import ALL_PROTOCOLS, BALANCES
from instruments.protocols.protocol import FrameError
from instruments.settings import GaugeSettings, parse_settings

# Families that differ from their protocol's defaults.
_VARIANTS: tuple[dict[str, Any], ...] = (
    {"protocol": "mitutoyo-mux", "baud": 2400},
    {
        "protocol": "modbus",
        "baud": 9600,
        "framing": "8N1",
        "function": 4,
        "first_register": 0x37,
        "layout": "int32",
    },
)


@dataclass(frozen=True)
class Answer:
    """A protocol that the gauge answered, and what it said."""

    settings: dict[str, Any]
    said: str
    needs_units: bool


def list_ports() -> dict[str, str]:
    """The description of each serial port on this computer, by name."""
    return {port.device: port.description for port in sorted(comports())}


def try_protocols(port: str, startup_delay: float = 0) -> Iterator[Answer | None]:
    """Each protocol in turn, on this port alone: its answer, or None. Those that only listen go first."""
    listeners = ("digimatic", "angle-line")
    names = (*listeners, *(name for name in ALL_PROTOCOLS if name not in (*listeners, "line")))
    for choice in (*({"protocol": name} for name in names), *_VARIANTS, {"protocol": "line"}):
        # Any unit will do to hear the gauge. Millimeters would have its step doubted.
        units = "g" if choice["protocol"] in BALANCES else "um"
        settings = parse_settings(choice | {"port": port, "units": units, "startup_delay": startup_delay})
        said = _listen(settings)
        yield None if said is None else Answer(choice, said, not ALL_PROTOCOLS[settings.protocol].states_unit)


TRIES = len(ALL_PROTOCOLS) + len(_VARIANTS)


def _listen(settings: GaugeSettings) -> str | None:
    try:
        with Gauge(settings, silence=0.6) as gauge:
            reading = gauge.read()
            if reading.angle is not None and not gauge.decimals and reading.angle.is_integer():
                return None  # +1,234 is more likely one number with a decimal comma
            unit = f" {reading.unit}" if gauge.protocol.states_unit else ""
            return f"{reading.in_unit(reading.unit):g}{unit}"
    except FrameError as error:
        return "a weight that has not settled" if error.code == "settling" else f"an error: {error}"
    except GaugeFault:
        return None
