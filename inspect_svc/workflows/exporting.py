"""Export the inspections that a search finds, in constant memory."""

from collections.abc import Callable, Iterator
from typing import IO, Literal

import sqlalchemy as sa

from inspect_svc.store.ledger import Reader
from inspect_svc.store.plant import zone_of
from inspect_svc.store.tables import inspections
from inspect_svc.workflows.parts import revision_of
from inspect_svc.workflows.searching import (
    Found,
    InspectionSearch,
    count_inspections,
    inspection_conditions,
    stream_inspections,
)
from reports.exports.qdas import dfq_lines
from reports.exports.tables import HEADINGS, csv_lines, row_of, write_xlsx
from tolerances.errors import InputError

Format = Literal["csv", "xlsx", "dfq"]
Progress = Callable[[int, int], None]  # done, of how many


def no_progress(done: int, total: int) -> None:
    pass


def export(
    view: Reader, search: InspectionSearch, form: Format, output: IO[bytes], progress: Progress = no_progress
) -> int:
    """Returns how many inspections were found."""
    conditions, zone = inspection_conditions(view, search), zone_of(view)
    total = count_inspections(view, conditions)

    def found() -> Iterator[Found]:
        for done, each in enumerate(stream_inspections(view, conditions), 1):
            progress(done, total)
            yield each

    rows = (row_of(each.entry.doc, each.aside, zone) for each in found())
    if form == "xlsx":
        write_xlsx(output, HEADINGS, rows)
    elif form == "csv":
        output.writelines(csv_lines(HEADINGS, rows))
    else:
        query = sa.select(inspections.c.revision_id).where(*conditions).distinct().limit(2)
        revisions = view.connection.scalars(query).all()
        if len(revisions) != 1:
            raise InputError(
                "A Q-DAS file holds one revision of one part. Narrow the search to a lot, a part or a period."
            )
        revision = revision_of(view, revisions[0])
        records = (each.entry.doc for each in found() if each.aside in (None, "extra"))
        output.writelines(dfq_lines(revision.part, revision.characteristics, records, zone))
    return total
