"""Measurements at the desk: one record, and a sheet of them."""

from functools import partial
from typing import Any
from uuid import UUID

from flask import Blueprint, flash, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.claims.examining import faults_of
from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.inspections.queries import basis_of_record
from inspect_svc.features.inspections.sheets import (
    SheetForm,
    counts_text,
    measure_sheet,
    open_sheet,
    sheet_outcome,
)
from inspect_svc.features.lots import choices
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.corrected import with_corrected_names
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.queries import exclusion_of
from inspect_svc.features.sheets.previews import chosen_file, preview_of, sent_matching
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import OPERATOR, READER, actor, allow, store, view
from inspect_svc.web.forms import form_page, parsed
from tolerances.measurement import Measurement

pages = Blueprint("measurements", __name__, url_prefix="/measurements")


@pages.get("/<uuid:record_id>")
@allow(READER)
def show(record_id: UUID) -> str:
    entry = view().get(Measurement, record_id)
    return render_template(
        "measurement.html",
        entry=entry,
        record=with_corrected_names(view(), entry.doc),
        zone=zone_of(view()),
        exclusion=exclusion_of(view(), entry.seq),
        void=view().last(Void, record_id),
        doubts=faults_of(view(), basis_of_record(view(), record_id)),
    )


@pages.route("/upload", methods=["GET", "POST"])
@allow(OPERATOR, LARGEST_UPLOAD)
def upload() -> ResponseReturnValue:
    def act(form: SheetForm) -> str:
        result = measure_sheet(store(), actor(), form, chosen_file())
        flash(f"From the file: {counts_text(view(), result.records)}.", "")
        for warning in result.warnings[:6]:
            flash(warning[:300], "invalid")
        return url_for("lots.show", lot_id=lot_numbered(view(), form.lot).id)

    offered: dict[str, Any] = {"lot": choices.open_lot_choices(), "gauge": equipment_choices("gauge")}
    return form_page(
        "Upload results",
        SheetForm,
        act,
        fixed={"matching": sent_matching()},
        choices=offered,
        template="sheet_upload.html",
        first=("lot", "gauge"),
        intro="A CMM's export, another tester's results, or a sheet of your own: a column for each characteristic, "
        "a row for each value, or pieces across the page.",
        preview_url=url_for(".preview"),
        button="Judge and save",
    )


@pages.post("/upload/preview")
@allow(OPERATOR, LARGEST_UPLOAD)
def preview() -> str:
    asked = (view(), actor(), parsed(SheetForm, matching=sent_matching()), chosen_file())
    return preview_of(partial(open_sheet, *asked), partial(sheet_outcome, *asked)).html
