"""The form that changes a part's control plan."""

from typing import Any
from uuid import UUID

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field, create_model

from inspect_svc.features.parts.control_plans import (
    ControlForm,
    change_plan,
    plan_in_force,
    revision_to_plan_for,
)
from inspect_svc.web.access import ENGINEER, allow, view, write
from inspect_svc.web.forms import form_page
from tolerances.model import Model
from tolerances.quality.control_plan import CheckHours

pages = Blueprint("control_plans", __name__, url_prefix="/parts")


def _form_for(names: dict[str, str]) -> type[ControlForm]:
    """Make the form with a field for each characteristic's interval. `names` are by the fields' keys."""
    fields: dict[str, Any] = {
        key: (CheckHours | None, Field(None, title=name)) for key, name in names.items()
    }
    hours = create_model("Hours", __base__=Model, **fields)
    title = "Own intervals, in hours"
    return create_model(
        "ControlPage", __base__=ControlForm, characteristic_hours=(hours | None, Field(None, title=title))
    )


@pages.route("/<uuid:revision_id>/control", methods=["GET", "POST"])
@allow(ENGINEER)
def change(revision_id: UUID) -> ResponseReturnValue:
    revision = revision_to_plan_for(view(), revision_id)
    plan = plan_in_force(view(), revision.part)
    # A refusal names a field by its key, and an id in HTML has no plain space.
    names = {
        "for_" + each.name.replace(" ", "\N{NO-BREAK SPACE}"): each.name for each in revision.part.further
    }
    hours = {key: (plan.characteristic_hours or {}).get(name) for key, name in names.items()}

    def act(form: ControlForm) -> str:
        given = {names[key]: each for key, each in dict(form.characteristic_hours or {}).items() if each}
        write(change_plan, ControlForm(**dict(form) | {"characteristic_hours": given}), revision_id)
        return url_for("parts.show", revision_id=revision.id)

    return form_page(
        f"Control plan of {revision.part.number}",
        _form_for(names),
        act,
        values=dict(plan) | {"characteristic_hours": hours},
        skip=[] if names else ["characteristic_hours"],
        intro="It needs no new revision. Runs that are going follow it at once. Open lots keep their sampling plan.",
        button="Put the plan in force",
    )
