"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click
from pydantic import BaseModel, ValidationError

from inspect_svc.cli.output import warn
from tolerances.errors import InputError, explain

F = TypeVar("F", bound=Callable[..., Any])
M = TypeVar("M", bound=BaseModel)

PATH = click.Path(path_type=Path)

data_option = click.option(
    "--data", type=PATH, help="The data folder. [default: GEARQC_DATA, or this user's own]"
)
feature_option = click.option("--feature", help="Which feature of a compound gear.")


def together(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def address_options(port: int) -> Callable[[F], F]:
    return together(
        click.option("--host", help="The address to listen on. [default: 127.0.0.1]"),
        click.option("--port", type=click.IntRange(0, 65535), help=f"[default: {port}]"),
        data_option,
    )


def gauge_options(*more_units: str) -> Callable[[F], F]:
    return together(
        click.option("--protocol", help="See gearqc ports."),
        click.option("--port", help="A device, socket://host:port, rfc2217://host:port, or virtual."),
        click.option("--baud", type=int, help="If not the protocol's own."),
        click.option("--framing", help="Such as 8N1 or 7E2, if not the protocol's own."),
        click.option("--channel", type=int, help="The channel, feature, amplifier or Modbus address."),
        click.option("--set", "more", multiple=True, metavar="KEY=VALUE", help="Any other gauge setting."),
        click.option(
            "--units",
            type=click.Choice(["mm", "um", "µm", "in", "in.", "inch", *more_units], case_sensitive=False),
            callback=lambda _, __, unit: {"µm": "um", "μm": "um", "in.": "in", "inch": "in"}.get(unit, unit),
            help="The readings' unit, where the file or the gauge does not give it.",
        ),
    )


def gauge_keys(options: dict[str, Any]) -> dict[str, Any]:
    """Pick the gauge settings out of a command's options."""
    if not (options["protocol"] and options["port"]):
        raise InputError("A gauge needs both --protocol and --port. See gearqc ports for each.")
    keys = {name: options[name] for name in ("protocol", "port", "baud", "framing", "channel", "units")}
    keys |= {name: options.get(name) for name in ("response_time", "scale")}
    for pair in options["more"]:
        key, _, value = pair.partition("=")
        key = key.replace("-", "_")
        if keys.get(key) is not None:
            warn(f"{key} was given more than once. Only {value} was used.")
        keys[key] = value
    return {key: value for key, value in keys.items() if value is not None}


def checked(model: type[M], **values: Any) -> M:
    """Give `model` from the options that were given."""
    try:
        return model(**{name: value for name, value in values.items() if value is not None})
    except ValidationError as error:
        raise InputError(explain(error)) from None
