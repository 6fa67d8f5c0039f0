from pathlib import Path

import click

from inspect_svc.cli.installation import existing_store
from inspect_svc.cli.options import PATH, data_option
from inspect_svc.cli.output import FAIL, json_option, progress_bar, refuse, say
from inspect_svc.errors import Damaged
from inspect_svc.ledger.archive import KEY_FILE, write_backup
from inspect_svc.ledger.signing import load_key
from inspect_svc.ledger.verifying import verify_ledger
from tolerances.errors import InputError


@click.command("backup")
@click.argument("file", type=PATH)
@data_option
@json_option
def command(file: Path, data: Path | None, as_json: bool) -> None:
    """Write the records, attachments and keys to a new zip, and verify them. Safe while running."""
    if file.exists():
        raise InputError(f"{file} already exists. Name a new file.")
    try:
        with existing_store(data, read_only=True) as store, progress_bar("Verifying") as advance:
            load_key(store.folder / KEY_FILE, create=False)
            write_backup(store.engine, store.folder, file)
            problem = verify_ledger(store, progress=advance).problem
    except Damaged as error:
        problem = str(error)
    except KeyboardInterrupt:
        if file.exists():
            click.echo(f"{file} is written, but its records were not verified.", err=True)
        raise
    if problem:
        kept = f"{file} holds it as it is" if file.exists() else "No backup was written"
        message = f"THE DATABASE IS DAMAGED. {kept}; keep the earlier backups. {problem}"
        refuse(click.get_current_context(), "damaged", message, FAIL)
    say(f"Backed up to {file}. It holds the signing key: keep it safe.", as_json, file=str(file))
