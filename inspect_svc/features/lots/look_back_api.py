"""Look-backs, and the decisions on their lots."""

from typing import Any
from uuid import UUID

from inspect_svc.features.lots import decisions
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.routing import Document, Listing, route, stored


@route("GET /look-backs/<uuid:calibration_id>", READER, gives=Document, tag="equipment")
def get_look_back(calibration_id: UUID) -> Any:
    """The lots that were measured before this calibration found the equipment out of tolerance."""
    found = decisions.look_back_of(view(), calibration_id)
    lots = [
        {
            "lot_id": lot,
            "rolls": rolls,
            "decision": stored(found.decisions[lot]) if lot in found.decisions else None,
        }
        for lot, rolls in found.rolls.items()
        if lot
    ]
    return {"since": found.since, "lots": lots, "rolls_outside_lots": found.rolls.get(None, 0)}


@route(
    "POST /look-backs/<uuid:calibration_id>/decisions",
    ENGINEER,
    body=decisions.LookBackForm,
    tag="equipment",
)
def decide_look_back(form: decisions.LookBackForm, calibration_id: UUID) -> Any:
    return stored(write(decisions.decide_look_back, form, calibration_id))


@route(
    "POST /look-backs/<uuid:calibration_id>/decisions/many",
    ENGINEER,
    body=decisions.LookBacksForm,
    gives=Listing,
    tag="equipment",
)
def decide_look_backs(form: decisions.LookBacksForm, calibration_id: UUID) -> Any:
    """The same decision for several lots."""
    return {
        "items": list(map(stored, write(decisions.decide_look_backs, form, calibration_id))),
        "next": None,
    }
