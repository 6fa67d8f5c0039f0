"""Parts and their revisions."""

from typing import Any
from uuid import UUID

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.errors import Stale
from inspect_svc.features.equipment.masters import masters_for
from inspect_svc.features.parts import actions, approvals, part_form
from inspect_svc.features.parts.control_plans import plan_in_force, plan_versions, with_its_plan
from inspect_svc.features.parts.models import Approval, Revision
from inspect_svc.features.parts.queries import PartRevision, all_revisions, name_corrections, revision_of
from inspect_svc.fields import ReasonForm
from inspect_svc.web.access import ENGINEER, READER, allow, status_of, view, write
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import form_page, parsed, sent, uploaded
from inspect_svc.web.merging import merge, remember
from instruments.files.parts import parse_part_file, part_file
from tolerances.drawing import Mold
from tolerances.errors import InputError
from tolerances.fitness.molding import mold_figures
from tolerances.model import Model
from tolerances.part import PRINTED_ONLY

pages = Blueprint("parts", __name__, url_prefix="/parts")


def _url(revision: PartRevision) -> str:
    return url_for("parts.show", revision_id=revision.id)


@pages.get("")
@allow(READER)
def index() -> str:
    return render_template("parts.html", revisions=all_revisions(view()))


@pages.get("/<uuid:revision_id>")
@allow(READER)
def show(revision_id: UUID) -> str:
    revision = revision_of(view(), revision_id)
    masters = {feature.name: masters_for(view(), feature) for feature in revision.features}
    return render_template(
        "part.html",
        revision=revision,
        replacement=approvals.replacement_by(view(), revision),
        approvals=view().about(Approval, revision_id),
        masters=masters,
        control=with_its_plan(view(), revision).control,
        plans=plan_versions(view(), revision.part.number) if revision.approval else [],
        entered=[each for each in view().about(Revision, revision_id) if not each.why][-1],
        corrections=name_corrections(view(), revision_id),
    )


@pages.route("/new", methods=["GET", "POST"])
@pages.route("/<uuid:revision_id>/edit", methods=["GET", "POST"])
@allow(ENGINEER)
def edit(revision_id: UUID | None = None) -> ResponseReturnValue:
    """A draft is changed; an approved revision is the start of a new one."""
    old = revision_of(view(), revision_id) if revision_id else None
    draft_id = old.id if old and old.state == "draft" else None
    controls = part_form.part_controls(old.part) if old and draft_id else {}
    remember(controls)
    values = sent()
    message = ""
    status = 200
    if request.method == "GET":
        values = (
            part_form.values_of(with_its_plan(view(), old))
            if old
            else {"units": "mm", "feature.0.gear.pressure_angle": "20"}
        )
        values |= {} if draft_id else {"revision": ""}
    elif "add" not in values:
        try:
            return redirect(_url(write(actions.save_draft, part_form.part_of(values), draft_id)), 303)
        except Stale as stale:
            taken, message = merge(stale, values, controls)
            values |= taken
            status = 409
        except InputError as error:
            message = str(error)
            status = status_of(error)
    title = "New part"
    if old:
        title = f"Edit {old.part.title}" if draft_id else f"New revision of {old.part.number}"
    return render_template(
        "part_form.html", title=title, message=message, **part_form.part_fields(values, values.get("add", ""))
    ), status


@pages.post("/preview")
@allow(ENGINEER)
def preview() -> str:
    try:
        return render_template(
            "part_limits.html", features=part_form.part_of(sent() | {"number": "-"}).features
        )
    except InputError as error:
        return render_template("part_limits.html", features=[], message=str(error))


@pages.route("/import", methods=["GET", "POST"])
@allow(ENGINEER)
def import_file() -> ResponseReturnValue:
    def act(form: Model) -> str:
        if (file := uploaded()) is None:
            raise InputError("Choose a part file.")
        return _url(write(actions.save_draft, parse_part_file(file.content, file.name)))

    return form_page("Import a part file", Model, act, file="Part file (TOML)", button="Import as a draft")


@pages.get("/<uuid:revision_id>/file")
@allow(READER)
def export_file(revision_id: UUID) -> Response:
    part = with_its_plan(view(), revision_of(view(), revision_id))
    return download(f"{part.title}.toml", part_file(part).encode())


def _checking(revision: PartRevision) -> dict[str, Any]:
    """Give what a form shows, and remembers, for someone who is to put the revision in force."""
    hidden = {"version": revision.entry.id, "seen": view().last_seq}
    replacement = None if revision.state == "approved" else approvals.replacement_by(view(), revision)
    control = replacement.plan.now if replacement else plan_in_force(view(), revision.part)
    return {
        "skip": hidden,
        "hidden": hidden,
        "revision": revision,
        "replacement": replacement,
        "control": control,
    }


@pages.route("/<uuid:revision_id>/approve", methods=["GET", "POST"])
@allow(ENGINEER)
def approve(revision_id: UUID) -> ResponseReturnValue:
    revision = revision_of(view(), revision_id)
    return form_page(
        f"Approve {revision.part.title}",
        approvals.ApprovalForm,
        lambda form: _url(write(approvals.approve, form, revision_id)),
        intro="Once approved, this revision never changes, and new lots are judged by it.",
        button="Approve",
        **_checking(revision),
    )


@pages.route("/<uuid:revision_id>/go-back", methods=["GET", "POST"])
@allow(ENGINEER)
def go_back(revision_id: UUID) -> ResponseReturnValue:
    revision = revision_of(view(), revision_id)
    return form_page(
        f"Go back to {revision.part.title}",
        approvals.GoBackForm,
        lambda form: _url(write(approvals.go_back, form, revision_id)),
        intro="New lots and runs are then judged by this revision. Those that are open keep their own.",
        button="Go back to this revision",
        **_checking(revision),
    )


@pages.route("/<uuid:revision_id>/discard", methods=["GET", "POST"])
@allow(ENGINEER)
def discard(revision_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Discard the draft of {revision_of(view(), revision_id).part.title}",
        ReasonForm,
        lambda form: _url(write(actions.discard, form, revision_id)),
        intro="It stays on record and can never be approved. A new draft may take its revision.",
        button="Discard the draft",
    )


def _with_emptied(form: actions.NameForm) -> actions.NameForm:
    return form.model_copy(update={key: "" for key in PRINTED_ONLY if not sent().get(key, "kept").strip()})


@pages.route("/<uuid:revision_id>/name", methods=["GET", "POST"])
@allow(ENGINEER)
def correct_name(revision_id: UUID) -> ResponseReturnValue:
    part = revision_of(view(), revision_id).part
    return form_page(
        f"Correct the name of {part.title}",
        actions.NameForm,
        lambda form: _url(write(actions.correct_name, _with_emptied(form), revision_id)),
        values=part.model_dump(include=PRINTED_ONLY),
        intro="It needs no new revision. Reports that are issued from now on print the new name.",
    )


@pages.get("/<uuid:revision_id>/mold")
@allow(READER)
def mold(revision_id: UUID) -> str:
    revision = revision_of(view(), revision_id)
    shrinkage = parsed(Mold).shrinkage
    figures = [(feature, mold_figures(feature, shrinkage)) for feature in revision.features]
    return render_template(
        "mold.html", revision=revision, figures=figures, shrinkage=shrinkage or revision.part.mold.shrinkage
    )
