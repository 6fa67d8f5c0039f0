"""How to talk to one gauge."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, StringConstraints, ValidationError

from tolerances.errors import InputError, explain
from tolerances.model import Line, Model, Name, added
from tolerances.units import ReadingUnit

VIRTUAL_PORT = "virtual"

_ADDRESS = r"(\[[0-9a-f:]+\]|[\w.-]+):\d{1,5}"
_OPTION = r"(ign_set_control|poll_modem|timeout=\d\d?(\.\d+)?)"  # pyserial's, for servers that answer poorly
_PORT = re.compile(
    rf"{VIRTUAL_PORT}|(\\\\\.\\)?COM\d+|/[^\s:]\S*|socket://{_ADDRESS}|rfc2217://{_ADDRESS}(/?\?{_OPTION}(&{_OPTION})*)?",
    re.I,
)


def _port_name(port: str) -> str:
    # pyserial's other URLs, such as spy://, write files.
    if not _PORT.fullmatch(port) or (port.startswith("/") and "://" in port):
        raise ValueError(
            f"{port!r} is not a port. Give a device (COM3, /dev/ttyUSB0), socket://host:port or rfc2217://host:port."
        )
    return port


class GaugeSettings(Model):
    """What is left out comes from the protocol. docs/benches.md lists each setting."""

    protocol: Name
    port: Annotated[Name, AfterValidator(_port_name)]
    units: ReadingUnit | None = Field(
        None, description="As on the gauge's display. Most protocols do not say."
    )
    baud: Annotated[int, Field(ge=50, le=4_000_000)] | None = None
    framing: Annotated[str, StringConstraints(pattern=r"^[5-8][NEO][12]$")] | None = None
    dtr: bool | None = None
    rts: bool | None = None
    startup_delay: Annotated[float, Field(ge=0, le=10)] = 0
    channel: Annotated[int, Field(ge=1, le=247)] = 1  # or feature, amplifier or Modbus address
    fixed_decimals: bool = True
    simulated: bool = False
    step: Annotated[float, Field(gt=0, le=1)] | None = added(
        None, title="Step, mm", description="A station takes it from its gauge's record."
    )
    response_time: Annotated[float, Field(gt=0, le=60)] | None = added(
        None, title="Response time, s", description="If the gauge averages its readings."
    )
    index_line: Literal["cts", "dsr", "cd", "ri"] | None = added(
        None, title="Index pulse on this modem line", description="A switch that closes once a turn."
    )
    # an encoder on a port of its own, one number a line
    encoder_port: Annotated[Name, AfterValidator(_port_name)] | None = added(
        None, description="If the encoder has its own port. It sends one number a line."
    )
    encoder_baud: Annotated[int, Field(ge=50, le=4_000_000)] = added(115200)
    encoder_request: Line = added("", description="Empty if the encoder streams.")
    # opto-rs232
    mode: Literal["request", "stream", "simplex"] = "request"
    # modbus
    function: Annotated[int, Field(ge=3, le=4)] = 3
    first_register: Annotated[int, Field(ge=0, le=0xFFFE)] = 0
    layout: Literal["sign-magnitude", "int32", "int32-swapped"] = "sign-magnitude"
    # modbus and line
    scale: Annotated[float, Field(gt=0, le=1000)] | None = None
    # line
    request: Line = ""
    terminator: Line = ""
    pattern: Line = ""


def parse_settings(data: Mapping[str, Any]) -> GaugeSettings:
    try:
        return GaugeSettings.model_validate(data)
    except ValidationError as error:
        raise InputError(explain(error, GaugeSettings)) from None
