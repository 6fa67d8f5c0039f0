from pathlib import Path
from typing import Any, cast, get_args

import click

from inspect_svc.cli.installation import existing_store
from inspect_svc.cli.options import PATH, checked, data_option
from inspect_svc.cli.output import json_option, new_file, progress_bar, say
from inspect_svc.features.inspections.exporting import Format, export
from inspect_svc.features.inspections.queries import InspectionSearch
from tolerances.errors import InputError


@click.command("export")
@click.argument("file", type=PATH)
@click.option("--lot", "q")
@click.option("--part")
@click.option("--run")
@click.option("--mold")
@click.option("--supplier")
@click.option("--press")
@click.option("--station")
@click.option("--cavity", type=int)
@click.option("--since", metavar="YYYY-MM-DD[THH:MM]")
@click.option("--until", metavar="YYYY-MM-DD[THH:MM]")
@click.option("--trials", is_flag=True, help="With the pieces of mold trials.")
@data_option
@json_option
def command(file: Path, data: Path | None, as_json: bool, **search: Any) -> None:
    """Export inspections to a .csv, .xlsx or Q-DAS .dfq file."""
    ending = file.suffix.lower()[1:]
    form = checked(InspectionSearch, **search)
    if ending not in get_args(Format):
        raise InputError(f"{file}: the format goes by the name. End it in .csv, .xlsx or .dfq.")
    with (
        existing_store(data, read_only=True) as store,
        store.read() as view,
        new_file(file) as output,
        progress_bar("Exporting") as advance,
    ):
        count = export(view, form, cast(Format, ending), output, advance)
    say(f"Exported {count:,} inspections to {file}.", as_json, file=str(file), inspections=count)
