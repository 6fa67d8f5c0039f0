"""Upload what a lot's supplier measured."""

from uuid import UUID

from flask import Blueprint, flash, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.lots.supplier_values import (
    SupplierValuesForm,
    open_supplier_file,
    record_supplier_values,
    supplier_outcome,
)
from inspect_svc.features.sheets.previews import chosen_file, preview_of, sent_matching
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import OPERATOR, actor, allow, store, view
from inspect_svc.web.forms import form_page, parsed

pages = Blueprint("supplier_values", __name__, url_prefix="/lots/<uuid:lot_id>/supplier-values")


@pages.route("", methods=["GET", "POST"])
@allow(OPERATOR, LARGEST_UPLOAD)
def upload(lot_id: UUID) -> ResponseReturnValue:
    def act(form: SupplierValuesForm) -> str:
        if left_out := record_supplier_values(store(), actor(), form, lot_id, chosen_file()).why:
            flash(left_out[:1000], "invalid")
        return url_for("lots.show", lot_id=lot_id)

    return form_page(
        "The supplier's own values",
        SupplierValuesForm,
        act,
        fixed={"matching": sent_matching()},
        skip=["dates"],
        template="sheet_upload.html",
        intro="They stand beside ours, with the bias, and judge nothing. A later file replaces an earlier.",
        preview_url=url_for(".preview", lot_id=lot_id),
        button="Save",
    )


@pages.post("/preview")
@allow(OPERATOR, LARGEST_UPLOAD)
def preview(lot_id: UUID) -> str:
    form = parsed(SupplierValuesForm, matching=sent_matching())
    return preview_of(
        lambda: open_supplier_file(view(), actor(), form, lot_id, chosen_file()), supplier_outcome
    ).html
