"""Export the inspections that a search finds, in constant memory."""

from collections.abc import Iterator
from typing import IO, Literal

from inspect_svc.features.inspections.queries import (
    Found,
    InspectionSearch,
    count_inspections,
    inspection_conditions,
    revisions_among,
    stream_inspections,
)
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.ledger.entries import Reader
from inspect_svc.progress import Progress, no_progress
from reports.exports.qdas import dfq_lines
from reports.exports.tables import HEADINGS, csv_lines, row_of, write_xlsx
from tolerances.errors import InputError

Format = Literal["csv", "xlsx", "dfq"]


def export(
    view: Reader, search: InspectionSearch, form: Format, output: IO[bytes], progress: Progress = no_progress
) -> int:
    """Write the inspections that the search finds, and give their count."""
    conditions = inspection_conditions(view, search)
    zone = zone_of(view)
    total = count_inspections(view, conditions)

    def found() -> Iterator[Found]:
        for done, each in enumerate(stream_inspections(view, conditions), 1):
            progress(done, total)
            yield each

    rows = (row_of(each.entry.doc, each.exclusion, zone) for each in found())
    if form == "xlsx":
        write_xlsx(output, HEADINGS, rows)
    elif form == "csv":
        output.writelines(csv_lines(HEADINGS, rows))
    else:
        revisions = revisions_among(view, conditions, 2)
        if len(revisions) != 1:
            raise InputError(
                "A Q-DAS file holds one revision of one part. Narrow the search to a lot, a part or a period."
            )
        revision = revision_of(view, revisions[0])
        records = (each.entry.doc for each in found() if each.exclusion in (None, "extra"))
        output.writelines(dfq_lines(revision.part, revision.characteristics, records, zone))
    return total
