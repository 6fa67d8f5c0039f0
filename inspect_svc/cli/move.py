from pathlib import Path

import click

from inspect_svc.cli.installation import report
from inspect_svc.cli.options import data_option
from inspect_svc.cli.output import json_option, progress_bar
from inspect_svc.jobs.backups import move
from inspect_svc.settings import load_settings


@click.command("move")
@click.option(
    "--to", "url", required=True, envvar="GEARQC_DATABASE_URL", help="An empty PostgreSQL database's URL."
)
@data_option
@json_option
def command(url: str, data: Path | None, as_json: bool) -> None:
    """Move a SQLite installation to PostgreSQL, whole."""
    with progress_bar("Verifying") as advance:
        result = move(load_settings(data).data, url, advance)
    report(
        result, as_json, "Moved. Set GEARQC_DATABASE_URL and start gearqc serve with the same data folder."
    )
