"""Export the inspections that a search finds, in constant memory."""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import IO, Literal
from uuid import UUID

from inspect_svc.features.inspections.queries import (
    Found,
    InspectionSearch,
    count_inspections,
    inspection_conditions,
    revisions_among,
    stream_inspections,
)
from inspect_svc.features.lots.hooks import SHIPMENTS
from inspect_svc.features.lots.of_runs import resin_lots_of
from inspect_svc.features.lots.queries import find_lot, listed_lot, lot_with_number
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.queries import resin_lot_of, run_with_number
from inspect_svc.features.selections.origins import Origins
from inspect_svc.ledger.entries import Reader
from inspect_svc.progress import Progress, no_progress
from reports.exports.qdas import dfq_lines
from reports.exports.tables import HEADINGS, Cell, csv_lines, row_of, write_xlsx
from reports.lots import state_words
from tolerances.errors import InputError
from tolerances.names import distinct

Format = Literal["csv", "xlsx", "dfq"]
_KEPT = 4096  # lots and shots


def _whose(view: Reader, origins: Origins, lot_id: UUID | None, shot_id: UUID | None) -> dict[str, str]:
    origin = origins.of(lot_id, shot_id)
    cells = {"supplier": origin.supplier, "press": origin.press, "mold": origin.mold}
    if lot_id and (lot := find_lot(view, lot_id)) and (listed := listed_lot(view, lot_id)):
        customers = [lot.doc.customer, *(each.customer for each in SHIPMENTS(view, lot_id))]
        cells |= {
            "customer": "; ".join(distinct(filter(None, customers))),
            "resin_lot": "; ".join(resin_lots_of(view, lot)),
            "lot_state": state_words(listed.state, listed.holds)[0].lower(),
        }
    return cells


def export(
    view: Reader, search: InspectionSearch, form: Format, output: IO[bytes], progress: Progress = no_progress
) -> int:
    """Write the inspections that the search finds, and give their count."""
    # A lot or a run that is searched for by its number was asked for, even if it is a trial.
    is_asked_for = search.trials or bool(
        search.q and (lot_with_number(view, search.q) or run_with_number(view, search.q))
    )
    conditions = inspection_conditions(view, search.model_copy(update={"trials": is_asked_for}))
    about = lru_cache(_KEPT)(partial(_whose, view, Origins(view)))
    zone = zone_of(view)
    total = count_inspections(view, conditions)

    def found() -> Iterator[Found]:
        for done, each in enumerate(stream_inspections(view, conditions), 1):
            progress(done, total)
            yield each

    def row(each: Found) -> list[Cell]:
        doc = each.entry.doc
        whose = about(doc.lot.id if doc.lot else None, doc.shot.id if doc.shot else None)
        if doc.shot:
            whose = whose | {
                "resin_lot": resin_lot_of(view, run, doc.at)
                if (run := view.find(Run, doc.shot.run.id))
                else ""
            }
        return row_of(doc, each.exclusion, zone, whose)

    rows = map(row, found())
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
        records = (
            each.entry.doc
            for each in found()
            if each.exclusion in (None, "extra", *(["returned"] if search.returned else []))
        )
        output.writelines(dfq_lines(revision.part, revision.characteristics, records, zone))
    return total
