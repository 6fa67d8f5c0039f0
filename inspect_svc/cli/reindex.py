from pathlib import Path

import click

from inspect_svc.cli.installation import existing_store
from inspect_svc.cli.options import data_option
from inspect_svc.cli.output import json_option, progress_bar, say


@click.command("reindex")
@data_option
@json_option
def command(data: Path | None, as_json: bool) -> None:
    """Rebuild the search tables from the ledger. Nothing else can be saved meanwhile."""
    with existing_store(data) as store, progress_bar("Rebuilding") as advance:
        changes = store.reindex("gearqc reindex", advance)
    say("\n".join(["The tables were rebuilt from the ledger.", *changes]), as_json, changes=changes)
