"""Measurements of a drawing's further characteristics."""

from functools import partial
from typing import Any
from uuid import UUID

from inspect_svc.features.inspections.api import (
    doubts_about,
    first_record,
    idempotent_id,
    place_of,
    results_of,
)
from inspect_svc.features.inspections.measuring import MeasurementForm, measure, measurement_document
from inspect_svc.features.inspections.queries import InspectionSearch, find_inspections
from inspect_svc.features.inspections.replies import MeasurementList, MeasurementReply, MeasurementSheetReply
from inspect_svc.features.inspections.sheets import SheetForm, measure_sheet, open_sheet, sheet_outcome
from inspect_svc.features.records.queries import exclusion_of
from inspect_svc.features.sheets.previews import PreviewReply, preview_of
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import OPERATOR, READER, actor, store, view, write
from inspect_svc.web.routing import FileData, route
from tolerances.measurement import Measurement


class PostedSheet(SheetForm):
    file: FileData


def _shown(entry: Entry[Any], doubts: dict[int, list[str]]) -> MeasurementReply:
    place = place_of(entry, exclusion_of(view(), entry.seq), doubts)
    return MeasurementReply(**vars(place), **measurement_document(entry.doc))


@route(
    "POST /measurements",
    OPERATOR,
    body=MeasurementForm,
    replay=lambda: _shown(entry := first_record(), doubts_about([entry])),
    tag="measurements",
)
def record_measurement(form: MeasurementForm) -> MeasurementReply:
    """Judge one characteristic of one piece, and save it. It is voided as an inspection is."""
    entry = write(measure, form, "api", idempotent_id())
    return _shown(entry, doubts_about([entry]))


@route(
    "POST /measurements/sheet",
    OPERATOR,
    body=PostedSheet,
    largest=LARGEST_UPLOAD,
    tag="measurements",
)
def record_sheet(form: PostedSheet) -> MeasurementSheetReply:
    """Record a CMM's or another tester's file of results. All of it is saved, or none."""
    result = measure_sheet(store(), actor(), form, form.file.upload())
    doubts = doubts_about(result.records)
    return MeasurementSheetReply(
        items=[_shown(each, doubts) for each in result.records if isinstance(each.doc, Measurement)],
        rolls=results_of([each for each in result.records if not isinstance(each.doc, Measurement)], doubts),
        warnings=result.warnings,
    )


@route(
    "POST /measurements/sheet/preview", OPERATOR, body=PostedSheet, largest=LARGEST_UPLOAD, tag="measurements"
)
def preview_sheet(form: PostedSheet) -> PreviewReply:
    """See what each column of a file would be taken for, and the verdicts that would follow. Nothing is saved."""
    asked = (view(), actor(), form, form.file.upload())
    return preview_of(partial(open_sheet, *asked), partial(sheet_outcome, *asked)).reply


@route("GET /measurements", READER, query=InspectionSearch, tag="measurements")
def list_measurements(search: InspectionSearch) -> MeasurementList:
    """List the measurements that the search finds."""
    page = find_inspections(view(), search, rolled=False)
    doubts = doubts_about(found.entry for found in page.items)
    return MeasurementList.of(page, lambda found: _shown(found.entry, doubts))


@route("GET /measurements/<uuid:record_id>", READER, tag="measurements")
def get_measurement(record_id: UUID) -> MeasurementReply:
    """Get a measurement."""
    entry = view().get(Measurement, record_id)
    return _shown(entry, doubts_about([entry]))
