from pathlib import Path

import click

from inspect_svc.cli.installation import existing_store
from inspect_svc.cli.options import PATH, data_option
from inspect_svc.cli.output import json_option, say
from inspect_svc.store.archive import write_backup
from tolerances.errors import InputError


@click.command("backup")
@click.argument("file", type=PATH)
@data_option
@json_option
def command(file: Path, data: Path | None, as_json: bool) -> None:
    """Write the records, attachments and keys to a new zip. Safe while running."""
    if file.exists():
        raise InputError(f"{file} already exists. Name a new file.")
    with existing_store(data) as store:
        write_backup(store.engine, store.folder, file)
    say(f"Backed up to {file}. It holds the signing key: keep it safe.", as_json, file=str(file))
