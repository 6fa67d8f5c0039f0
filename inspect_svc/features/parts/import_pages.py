"""Many parts at once: import a sheet of them, and approve drafts."""

from collections import Counter
from uuid import UUID

from flask import Blueprint, Response, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.parts.approvals import ApprovalForm, replacement_by
from inspect_svc.features.parts.importing import ApprovalsForm, approve_many, import_parts, plan_import
from inspect_svc.features.parts.queries import all_revisions
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import form_page, sent, uploaded
from instruments.files.part_sheets import (
    LARGEST_PART_SHEET,
    TEMPLATE_HEADINGS,
    TEMPLATE_ROWS,
    SheetPart,
    parse_part_sheet,
)
from reports.exports.tables import write_xlsx
from tolerances.errors import InputError
from tolerances.model import Line, Model

pages = Blueprint("part_import", __name__, url_prefix="/parts")
_MOST_NAMED = 8  # bad rows: messages travel in a cookie
_LARGEST = LARGEST_PART_SHEET + 100_000


class SheetChoice(Model):
    sheet: Line = ""


def _rows() -> list[SheetPart]:
    if (file := uploaded()) is None:
        raise InputError("Choose a spreadsheet.")
    return parse_part_sheet(file.content, file.name, sent().get("sheet") or None)


@pages.get("/template.xlsx")
@allow(READER)
def template() -> Response:
    return download("parts.xlsx", lambda file: write_xlsx(file, TEMPLATE_HEADINGS, TEMPLATE_ROWS, "Parts"))


@pages.route("/sheet", methods=["GET", "POST"])
@allow(ENGINEER, _LARGEST)
def sheet() -> ResponseReturnValue:
    def act(form: SheetChoice) -> str:
        planned = write(import_parts, _rows())
        counts = Counter(each.outcome for each in planned)
        bad = [each.message for each in planned if each.problem]
        if not (counts["new"] or counts["changed"]):
            raise InputError(
                " ".join(["Nothing in this sheet is both sound and new, so nothing was saved.", *bad[:3]])
            )
        flash(f"New drafts: {counts['new']}. Changed drafts: {counts['changed']}.", "pass")
        if bad:
            flash(f"Parts left out: {len(bad)}. Mend their rows, and import the same sheet again.", "fail")
        for message in bad[:_MOST_NAMED]:
            flash(message[:200], "fail")
        if rest := [str(each.row.lines[0]) for each in planned if each.problem][_MOST_NAMED:]:
            flash(f"The preview says why for the others, which begin at rows {', '.join(rest[:40])}.", "fail")
        return url_for(".drafts")

    return form_page("Import parts from a spreadsheet", SheetChoice, act, template="part_sheet.html")


@pages.post("/sheet/preview")
@allow(ENGINEER, _LARGEST)
def preview() -> str:
    planned = plan_import(view(), _rows())
    return render_template(
        "part_sheet_preview.html", planned=planned, counts=Counter(each.outcome for each in planned)
    )


@pages.route("/drafts", methods=["GET", "POST"])
@allow(ENGINEER)
def drafts() -> ResponseReturnValue:
    ticked = request.form.getlist("draft", UUID)

    def act(form: ApprovalForm) -> str:
        if not ticked:
            raise InputError("Tick the drafts to approve.")
        approved = write(
            approve_many,
            ApprovalsForm(versions=ticked, confirmed=form.confirmed, note=form.note, seen=form.seen),
        )
        flash(f"Revisions approved: {len(approved)}.", "pass")
        return url_for("parts.index")

    found = [each for each in all_revisions(view()) if each.state == "draft"]
    return form_page(
        "Approve drafts",
        ApprovalForm,
        act,
        skip=["version", "seen"],
        seen=view().last_seq,
        replacements={each.id: replacement_by(view(), each) for each in found},
        template="part_drafts.html",
        drafts=found,
        ticked=ticked,
    )
