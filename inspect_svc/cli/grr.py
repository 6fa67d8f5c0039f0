from pathlib import Path
from typing import Any

import click

from inspect_svc import clock
from inspect_svc.cli.options import PATH
from inspect_svc.cli.output import json_option, new_file, print_json, print_table, warn
from instruments.files.source import read_named
from instruments.files.studies import StudyColumns, parse_study
from reports.pdf.document import Heading
from reports.pdf.study import study_pdf
from reports.studies import study_criterion, study_facts
from tolerances.errors import InputError
from tolerances.quality.gauge_studies import GaugeRR, TypeOne, gauge_rr, type_one


@click.command("grr")
@click.argument("file", type=PATH)
@click.option("--tolerance", type=click.FloatRange(0, 1e9, min_open=True), help="In the unit of the values.")
@click.option("--reference", type=click.FloatRange(-1e9, 1e9), help="A true value: make it a Type 1 study.")
@click.option("--pdf", type=PATH, help="Write the report here.")
@click.option("--part-column", "part", help="A heading or a column number.")
@click.option("--appraiser-column", "appraiser")
@click.option("--trial-column", "trial")
@click.option("--value-column", "value")
@click.option("--characteristic", help="Which one, of a file that holds several.")
@click.option("--sheet", help="Of a workbook.")
@json_option
def command(
    file: Path,
    tolerance: float | None,
    reference: float | None,
    pdf: Path | None,
    as_json: bool,
    **columns: Any,
) -> None:
    """Gauge R&R by ANOVA, from a sheet with one measurement a row, or with parts or trials across."""
    sheet = parse_study(read_named(file), str(file), StudyColumns(**columns), crossed=reference is None)
    measurements = sheet.measurements
    for warning in sheet.warnings:
        warn(warning)
    result: GaugeRR | TypeOne
    try:
        if reference is None:
            result = gauge_rr(measurements, tolerance)
        elif tolerance is None:
            raise InputError("A Type 1 study needs --tolerance too.")
        else:
            result = type_one([each.value for each in measurements], reference, tolerance)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    if pdf:
        with new_file(pdf) as output:
            heading = Heading(file.name, clock.now().astimezone())
            output.write(study_pdf([("Values from", file.name)], result, measurements, "", heading))
    if as_json:
        print_json(result.model_dump())
    else:
        print_table([*study_facts(result), ("Rating", f"{result.rating}. {study_criterion(result)}")])
