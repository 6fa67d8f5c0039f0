"""What every command prints, and how it ends."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NoReturn

import click

from inspect_svc.files import whole_file
from tolerances.errors import InputError

DONE = 0
FAIL = 1
BAD_INPUT = 2
INVALID = 3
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
    """Print left-aligned columns, as plain text: nothing in a cell is read as markup."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def say(message: str, as_json: bool, **fields: Any) -> None:
    if as_json:
        print_json(fields)
    else:
        click.echo(message)


def announce(url: str, data: Path, as_json: bool, **more: Any) -> None:
    say(
        f"gearqc is at {url}\nIts data is in {data}. Stop it with Ctrl+C.",
        as_json,
        url=url,
        data=str(data),
        **more,
    )


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def refuse(ctx: click.Context, code: str, message: str, exit_code: int) -> NoReturn:
    """End with one message on standard error; under --json, standard output still holds a document."""
    click.echo(message, err=True)
    if ctx.meta.get("json"):
        print_json({"error": {"code": code, "message": message}})
    ctx.exit(exit_code)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Call what this gives with how many are done, and of how many. It shows on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def new_file(path: Path) -> Iterator[IO[bytes]]:
    """Open a file at a place that the user named. It has its name only once it is whole."""
    try:
        with whole_file(path) as file:
            yield file
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from None
