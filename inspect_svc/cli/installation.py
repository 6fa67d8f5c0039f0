"""The installation that a command works on, and what checking it found."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path

import click

from inspect_svc.cli.output import DONE, FAIL, INVALID, print_json
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import Verification
from inspect_svc.settings import load_settings


def existing_store(data: Path | None, *, read_only: bool = False) -> "closing[Store]":
    settings = load_settings(data)
    return closing(Store(settings.data, settings.database_url, create=False, read_only=read_only))


def report(result: Verification, as_json: bool, done: str = "", **more: object) -> None:
    """Exit 1 for tampering, and 3 for intact records that today's software judges differently."""
    if as_json:
        print_json({"intact": result.problem is None} | asdict(result) | more)
    elif result.problem:
        click.echo(f"TAMPERED OR DAMAGED. {result.problem}")
    else:
        again = ""
        if result.recomputed:
            again = f" {result.recomputed:,} verdicts were recomputed from their raw readings."
        click.echo(f"INTACT. {result.entries:,} entries are signed by key {result.key}.{again}")
        if result.different:
            click.echo(
                f"{result.different:,} recorded verdicts no longer stand. That is no tampering: gearqc changed."
            )
        for line in (*result.differences, *result.notes, f"Checkpoint {result.checkpoint}", done):
            if line:
                click.echo(line)
    if result.problem:
        click.get_current_context().exit(FAIL)
    click.get_current_context().exit(INVALID if result.different else DONE)
