"""Measurements at the desk: one record, and a sheet of them."""

from collections import Counter
from typing import Any
from uuid import UUID

from flask import Blueprint, flash, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.claims.examining import faults_of
from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.inspections.queries import basis_of_record
from inspect_svc.features.inspections.sheets import SheetForm, measure_sheet
from inspect_svc.features.lots import choices
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.corrected import with_corrected_names
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.queries import exclusion_of
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import OPERATOR, READER, actor, allow, store, view
from inspect_svc.web.forms import form_page, uploaded
from tolerances.errors import InputError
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
        if (file := uploaded()) is None:
            raise InputError("Choose a sheet.")
        result = measure_sheet(store(), actor(), form, file)
        found = Counter(exclusion_of(view(), each.seq) or each.doc.verdict for each in result.records)
        flash(f"From the sheet: {', '.join(f'{count} {how}' for how, count in found.items())}.", "")
        for warning in result.warnings:
            flash(warning, "invalid")
        return url_for("lots.show", lot_id=lot_numbered(view(), form.lot).id)

    offered: dict[str, Any] = {"lot": choices.open_lot_choices(), "gauge": equipment_choices("gauge")}
    return form_page(
        "Upload measurements",
        SheetForm,
        act,
        choices=offered,
        intro="Give a column Piece, optionally Cavity, and a column for each characteristic, by its name or its "
        "balloon number. Or give one value a row, under Piece, Characteristic and Value. Pieces are those of the "
        "lot's sample, from 1.",
        file="Sheet (CSV, xlsx, xls or ods)",
        button="Judge and save",
    )
