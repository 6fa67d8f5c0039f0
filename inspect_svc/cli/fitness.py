from pathlib import Path

import click

from inspect_svc import clock
from inspect_svc.cli.options import PATH, feature_option
from inspect_svc.cli.output import json_option, new_file, print_json, print_table
from instruments.files.parts import read_part
from reports.fitness import ESTIMATES_ONLY, estimate_rows, mesh_facts
from reports.pdf.document import Heading
from reports.pdf.fitness import review_pdf
from reports.wording import gear_text
from tolerances.errors import InputError
from tolerances.fitness.review import given_sizes, review
from tolerances.units import to_mm


@click.command("fitness")
@click.argument("part_file", metavar="PART", type=PATH)
@feature_option
@click.option(
    "--measured",
    type=float,
    nargs=3,
    metavar="THINNEST THICKEST TOTAL",
    help="Tooth thickness and total composite error.",
)
@click.option("--pdf", type=PATH, help="Write the review here.")
@json_option
def command(
    part_file: Path, feature: str | None, measured: tuple[float, ...] | None, pdf: Path | None, as_json: bool
) -> None:
    """Check a part's mesh and load capacity in its application, at the drawing's limits or as measured."""
    part = read_part(part_file)
    chosen = part.select(feature)
    application = part.data_of(feature).application
    units = part.units
    if application is None:
        raise InputError(f"{part_file}: it has no [application] table. Add the mate and the load.")
    sizes = given_sizes(chosen, *(to_mm(each, units) for each in measured)) if measured else None
    result = review(chosen, application, sizes)
    if pdf:
        item = [("Part", part.title), ("Gear", gear_text(chosen))]
        with new_file(pdf) as output:
            output.write(
                review_pdf(item, result, application, units, Heading(part.title, clock.now().astimezone()))
            )
    if as_json:
        print_json({"units": units} | result.in_units(units))
        return
    print_table(mesh_facts(result, units))
    for method, stress, allowable, ratio, torque, notes in estimate_rows(result, units):
        click.echo(f"\n{method}")
        if stress != "–":
            click.echo(f"  Stress {stress}, allowable {allowable}: ratio {ratio}. Safe torque {torque}.")
        click.echo(f"  {notes}")
    click.echo(f"\n{ESTIMATES_ONLY}")
