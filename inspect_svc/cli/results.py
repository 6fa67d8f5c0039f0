"""Verdicts, for the terminal."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

from inspect_svc.cli.output import print_json, print_table, warn
from inspect_svc.features.records.new_records import result_document
from reports import wording
from reports.analysis import analysis_facts
from tolerances.profile import analysis_of
from tolerances.record import Record
from tolerances.rolling.evaluation import Verdict
from tolerances.rolling.trace import Trace
from tolerances.units import format_length

_COLORS = {"pass": "green", "fail": "red", "invalid": "yellow"}


def analyzed_document(record: Record, trace: Trace | None) -> dict[str, Any]:
    return result_document(record) | analysis_of(record, trace).in_units(record.part.units)


def print_result(record: Record, trace: Trace | None, name: str, as_json: bool) -> None:
    evaluation = record.evaluation
    units = record.part.units
    for warning in evaluation.warnings:
        warn(warning)
    if as_json:
        print_json(analyzed_document(record, trace))
        return
    only = " (this feature only)" if record.feature else ""
    click.secho(
        f"{wording.VERDICTS[evaluation.verdict]}  {record.title}{only}",
        fg=_COLORS[evaluation.verdict],
        bold=True,
    )
    if record.simulated:
        click.echo(wording.SIMULATED)
    for reason in evaluation.reasons:
        click.echo(f"{name}: {reason.message}" if name else wording.sentence(reason.message))
    if evaluation.range_seen is not None:
        click.echo(wording.NOT_A_RESULT)
    click.echo()
    print_table([wording.RESULT_HEADINGS, *wording.result_rows(record)])
    click.echo()
    found = [
        (wording.finding_title(each), f"{format_length(each.amount, units)}. {each.cause}")
        for each in evaluation.findings
    ]
    roll = [
        ("Readings", wording.readings_text(record)),
        ("Coverage", wording.coverage_text([record])),
    ]
    more = analysis_facts(analysis_of(record, trace), units)
    print_table([*wording.given(roll), *wording.derived_facts(record), *more, *found])


def print_summary(results: list[tuple[Path, Record | str]], whole_gear: Verdict | None) -> None:
    rows = [("File", "Verdict", "Total", "Tooth-to-tooth", "Testing radius", "Why")]
    counts = Counter[str]()
    for path, record in results:
        if isinstance(record, str):
            rows.append((str(path), "UNREAD", "", "", "", record.removeprefix(f"{path}: ")))
            counts["unread"] += 1
            continue
        found = record.evaluation
        total, tooth, radius = (
            wording.measured_text(each, record.part.units)
            for each in (found.total_composite, found.tooth_to_tooth, found.testing_radius)
        )
        why = ", ".join(reason.code for reason in found.reasons)
        rows.append((str(path), wording.VERDICTS[found.verdict], total, tooth, radius, why))
        counts[found.verdict] += 1
        for warning in found.warnings:
            warn(f"{path}: {warning}")
    print_table(rows)
    tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
    click.echo(f"\nThe whole gear: {wording.VERDICTS[whole_gear]}" if whole_gear else f"\n{tally}")
