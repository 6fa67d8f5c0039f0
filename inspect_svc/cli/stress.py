from pathlib import Path
from typing import Any

import click
from pydantic import ValidationError

from inspect_svc import clock
from inspect_svc.cli.options import PATH, feature_option
from inspect_svc.cli.output import json_option, new_file, print_json, print_table, progress_bar, warn
from instruments.files.parts import read_part
from reports import root_stress as words
from reports.exports.outlines import outline_csv, outline_dxf, outlines_of
from tolerances.errors import InputError, explain
from tolerances.fitness.application import Application
from tolerances.fitness.review import given_sizes, review
from tolerances.fitness.roots.pair import working_pair
from tolerances.units import to_mm


def _option(key: str) -> str:
    return "--" + key.replace("_", "-")


@click.command("stress")
@click.argument("part_file", metavar="PART", type=PATH)
@feature_option
@click.option(
    "--measured",
    type=float,
    nargs=3,
    metavar="THINNEST THICKEST TOTAL",
    help="Tooth thickness and total composite error.",
)
@click.option("--optimize", is_flag=True, help="Reshape the fillets for the least stress.")
@click.option("--design", is_flag=True, help="Search pressure angles and thicknesses for a new pair.")
@click.option("--least-tip", type=float, help="Of a design: its tip thickness in modules. Usually 0.25.")
@click.option("--least-contact-ratio", type=float, help="Of a design, without load. Usually 1.5.")
@click.option(
    "--mate-strength", type=float, help="Of a design: the mate's strength over the gear's. Usually 1."
)
@click.option("--symmetric", is_flag=True, default=None, help="Of a design: both flanks alike.")
@click.option("--dxf", type=PATH, help="Write the outline of the gear and of its cavity here.")
@click.option("--points", type=PATH, help="Write the same here, as CSV.")
@click.option("--pdf", type=PATH, help="Write the fitness review with the stress here.")
@json_option
def command(
    part_file: Path,
    feature: str | None,
    measured: tuple[float, ...] | None,
    optimize: bool,
    design: bool,
    dxf: Path | None,
    points: Path | None,
    pdf: Path | None,
    as_json: bool,
    **aims: Any,
) -> None:
    """Root stress of a spur gear and its mate, by finite elements."""
    from reports.fitness import ESTIMATES_ONLY
    from reports.pdf.document import Heading
    from reports.pdf.fitness import review_pdf
    from reports.wording import gear_text
    from tolerances.fitness.roots.design import Aims
    from tolerances.fitness.roots.study import root_stress

    paths = [path.resolve() for path in (dxf, points, pdf) if path]
    if len(set(paths)) < len(paths):
        raise InputError("Two outputs have the same file. Give each its own.")
    part = read_part(part_file)
    chosen = part.select(feature)
    units = part.units
    application = part.data_of(feature).application or Application()
    given = {name: value for name, value in aims.items() if value is not None}
    if given and not design:
        raise InputError(f"{_option(next(iter(given)))} is an aim of a new design. Add --design.")
    sizes = given_sizes(chosen, *(to_mm(each, units) for each in measured)) if measured else None
    pair = working_pair(chosen, application, sizes)
    try:
        wanted = Aims(**given) if design else None
    except ValidationError as error:
        raise InputError(explain(error, label=_option)) from None
    with progress_bar("Solving") as advance:
        found = root_stress(pair, optimize, wanted, lambda share: advance(round(100 * share), 100))
    files = {}
    if dxf or points:
        outlines = outlines_of(found, units, chosen.shrinkage)
        files = {
            path: write(outlines, units)
            for path, write in ((dxf, outline_dxf), (points, outline_csv))
            if path
        }
        if chosen.shrinkage is None:
            warn("The part gives no mold.shrinkage, so there is no outline of the cavity.")
    if pdf:
        item = [("Part", part.title), ("Gear", gear_text(chosen))]
        heading = Heading(part.title, clock.now().astimezone())
        files[pdf] = review_pdf(
            item, review(chosen, application, sizes), application, units, heading, stress=found
        )
    for path, content in files.items():
        with new_file(path) as output:
            output.write(content)
    if as_json:
        print_json({"units": units} | found.figures(units))
        return
    print_table([words.stress_headings(found), *words.stress_rows(found, units)])
    if found.design:
        click.echo()
        print_table([words.DESIGN_HEADINGS, *words.design_rows(found.design, units)])
    click.echo("\n".join(("", *words.stress_notes(found, units), ESTIMATES_ONLY)))
