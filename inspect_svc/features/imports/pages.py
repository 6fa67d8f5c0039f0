"""Import history, see an import, and take it back."""

from functools import partial
from uuid import UUID

from flask import Blueprint, flash, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.imports import actions
from inspect_svc.features.imports.actions import HistoryForm
from inspect_svc.features.imports.models import HistoryImport
from inspect_svc.features.imports.queries import leaning_on, withdrawal_of
from inspect_svc.features.imports.starting import own_job, start_import
from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.sheets.previews import chosen_file, preview_of, sent_matching
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, actor, allow, view, write
from inspect_svc.web.forms import form_page, parsed

pages = Blueprint("imports", __name__, url_prefix="/history")


@pages.get("")
@allow(READER)
def index() -> str:
    found = [(each, withdrawal_of(view(), each.id)) for each in reversed(view().every(HistoryImport))]
    return render_template("imports.html", imports=found, job=own_job())


@pages.route("/new", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def new() -> ResponseReturnValue:
    def act(form: HistoryForm) -> str:
        if found := start_import(form, chosen_file()):
            flash(str(found), "")
        return url_for(".show", import_id=found.id) if found and found.id else url_for(".index")

    return form_page(
        "Import history",
        HistoryForm,
        act,
        fixed={"matching": sent_matching()},
        choices={"part": part_choices()},
        template="sheet_upload.html",
        first=("part",),
        intro="Dated results from before gearqc. They feed the part's charts and capability, and release nothing. "
        "The file needs a column Date, and may have Lot, Cavity, Mold, Press and Supplier.",
        preview_url=url_for(".preview"),
        button="Import",
    )


@pages.post("/new/preview")
@allow(ENGINEER, LARGEST_UPLOAD)
def preview() -> str:
    form = parsed(HistoryForm, matching=sent_matching())
    return preview_of(
        partial(actions.open_history, view(), actor(), form, chosen_file()),
        partial(actions.history_outcome, view(), form),
    ).html


@pages.get("/<uuid:import_id>")
@allow(READER)
def show(import_id: UUID) -> str:
    return render_template(
        "import.html", entry=view().get(HistoryImport, import_id), withdrawal=withdrawal_of(view(), import_id)
    )


@pages.route("/<uuid:import_id>/withdraw", methods=["GET", "POST"])
@allow(ENGINEER)
def withdraw(import_id: UUID) -> ResponseReturnValue:
    def act(form: ReasonForm) -> str:
        write(actions.withdraw, form, import_id)
        for later in leaning_on(view(), view().get(HistoryImport, import_id)):
            flash(
                f"Import {later.doc.file.name} again: values that it shared with this file are gone too.",
                "invalid",
            )
        return url_for(".show", import_id=import_id)

    intro = (
        "Its values leave every chart, and reports that used them are marked as out of date. If a later file had the "
        "same values, they were left out of that one: import it again."
    )
    title = f"Take back the import of {view().get(HistoryImport, import_id).doc.file.name}"
    return form_page(title, ReasonForm, act, intro=intro, button="Take it back")
