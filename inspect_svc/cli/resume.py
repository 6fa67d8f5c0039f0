from pathlib import Path

import click

from inspect_svc.cli.installation import existing_store
from inspect_svc.cli.options import checked, data_option
from inspect_svc.cli.output import json_option, say
from inspect_svc.fields import ReasonForm
from inspect_svc.jobs.backups import resume


@click.command("resume")
@click.option("--reason", required=True, help="Why no backup holds more. It goes into the ledger.")
@data_option
@json_option
def command(reason: str, data: Path | None, as_json: bool) -> None:
    """Go on with a ledger that has lost its last entries, and record that for good."""
    with existing_store(data) as store:
        entry = resume(store, checked(ReasonForm, reason=reason).reason)
    say(f"Entry {entry.seq} records it. Start the servers again.", as_json, entry=entry.seq)
