from pathlib import Path

import click

from inspect_svc.cli.installation import report
from inspect_svc.cli.options import PATH, data_option
from inspect_svc.cli.output import json_option, progress_bar
from inspect_svc.jobs.backups import restore
from inspect_svc.settings import load_settings


@click.command("restore")
@click.argument("file", type=PATH)
@data_option
@json_option
def command(file: Path, data: Path | None, as_json: bool) -> None:
    """Restore a backup into a new data folder, and into GEARQC_DATABASE_URL if that is set."""
    settings = load_settings(data)
    with progress_bar("Verifying") as advance:
        result = restore(file, settings.data, settings.database_url, advance)
    report(result, as_json, f"Restored to {settings.data}.")
