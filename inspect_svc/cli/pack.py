from pathlib import Path
from typing import Any

import click

from inspect_svc.cli.installation import existing_store
from inspect_svc.cli.options import PATH, checked, data_option
from inspect_svc.cli.output import json_option, new_file, progress_bar, say
from inspect_svc.features.auditing.packs import write_pack
from inspect_svc.features.auditing.queries import PackForm


@click.command("pack")
@click.argument("file", type=PATH)
@click.option("--supplier")
@click.option("--part")
@click.option("--since", metavar="YYYY-MM-DD")
@click.option("--until", metavar="YYYY-MM-DD")
@data_option
@json_option
def command(file: Path, data: Path | None, as_json: bool, **scope: Any) -> None:
    """Write an audit pack for a supplier, a part or a period."""
    form = checked(PackForm, **scope)
    with existing_store(data) as store, new_file(file) as output, progress_bar("Packing") as advance:
        count = write_pack(store, form, output, advance)
    say(f"Packed {count:,} entries in {file}.", as_json, file=str(file), entries=count)
