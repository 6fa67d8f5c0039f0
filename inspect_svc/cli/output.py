"""What every command prints, and how it ends."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import click

from tolerances.errors import InputError

DONE, FAIL, BAD_INPUT, INVALID = 0, 1, 2, 3
EXIT_CODES = {"pass": DONE, "fail": FAIL, "invalid": INVALID}


def _remember(ctx: click.Context, _: click.Parameter, value: bool) -> bool:
    ctx.meta["json"] = value
    return value


json_option = click.option(
    "--json", "as_json", is_flag=True, is_eager=True, callback=_remember, help="Print one JSON document."
)


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=2, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Left-aligned columns, as plain text: nothing in a cell is read as markup."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def refuse(ctx: click.Context, code: str, message: str, exit_code: int) -> NoReturn:
    """End with one message on standard error; under --json, standard output still holds a document."""
    click.echo(message, err=True)
    if ctx.meta.get("json"):
        print_json({"error": {"code": code, "message": message}})
    ctx.exit(exit_code)


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from None
