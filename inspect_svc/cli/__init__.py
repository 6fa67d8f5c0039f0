"""The `gearqc` command. A command's module is imported only when it runs, to keep the start quick."""

import gc
import importlib
import io
import sys
from collections import Counter

import click

from inspect_svc.cli.output import BAD_INPUT, INVALID, refuse, warn
from inspect_svc.errors import StoreError
from inspect_svc.version import VERSION
from instruments.port import GaugeFault
from tolerances.errors import InputError

# Each is the function `command` in the module of its name.
COMMANDS = (
    "backup",
    "capability",
    "demo",
    "doctor",
    "export",
    "fitness",
    "grr",
    "inspect",
    "limits",
    "mold",
    "move",
    "pack",
    "pair",
    "parts",
    "password",
    "plan",
    "ports",
    "read",
    "reindex",
    "restore",
    "resume",
    "serve",
    "station",
    "stress",
    "tolerance",
    "verify",
)


def _warn_of_repeats(parent: click.Context, command: click.Command, arguments: list[str]) -> None:
    """Warn of a repeated option, of which Click would keep the last without a word."""
    ctx = click.Context(command, parent, resilient_parsing=True)
    values, _, order = command.make_parser(ctx).parse_args(list(arguments))
    for option, count in Counter(order).items():
        if count > 1 and isinstance(option, click.Option) and not (option.multiple or option.is_flag):
            warn(
                f"{option.opts[0]} was given {count} times. Only the last was used: {values.get(option.name or '')}."
            )


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        name = f"inspect_svc.cli.{cmd_name}"
        if name not in sys.modules:
            # What imports make lives to the end, so looking through it for garbage only slows the start and exit.
            gc.disable()
            try:
                importlib.import_module(name)
            finally:
                gc.freeze()
                gc.enable()
        command: click.Command = sys.modules[name].command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command:
            _warn_of_repeats(ctx, command, rest)
        return name, command, rest

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except InputError as error:
            refuse(ctx, "bad_input", str(error), BAD_INPUT)
        except StoreError as error:
            refuse(ctx, "store_error", str(error), BAD_INPUT)
        except GaugeFault as error:
            refuse(ctx, "gauge_fault", f"Gauge fault: {error}", INVALID)
        except KeyboardInterrupt:
            # Click would exit with 1, which scripts read as a failed gear.
            refuse(ctx, "interrupted", "Stopped before the end.", 130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="gearqc")
def main() -> None:
    """Double-flank inspection of molded plastic gears.

    Exit codes: 0 done or pass, 1 fail, 2 bad input, 3 invalid roll or gauge fault.
    """
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may lack µ, or the letters of a part's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
