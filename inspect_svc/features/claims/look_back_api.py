"""Look-backs, and the decisions on their lots."""

from uuid import UUID

from inspect_svc.features.claims.exporting import write_look_back
from inspect_svc.features.claims.reach import reach_of_look_back
from inspect_svc.features.claims.replies import (
    LookBackDecisionList,
    LookBackDecisionReply,
    LookBackLot,
    LookBackReply,
    ReachReply,
)
from inspect_svc.features.lots import decisions
from inspect_svc.features.lots.models import LookBackDecision
from inspect_svc.ledger.entries import Entry
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import Download, stored
from inspect_svc.web.routing import route


def _decision(entry: Entry[LookBackDecision]) -> LookBackDecisionReply:
    return LookBackDecisionReply(**stored(entry))


@route("GET /look-backs/<uuid:calibration_id>", READER, tag="equipment")
def get_look_back(calibration_id: UUID) -> LookBackReply:
    """Get the lots that a bad or voided calibration, a master's correction or a check gear puts in doubt."""
    found = decisions.look_back_of(view(), calibration_id)
    decided = {lot: _decision(entry) for lot, entry in found.decisions.items()}
    lots = [
        LookBackLot(lot_id=lot, rolls=rolls, decision=decided.get(lot))
        for lot, rolls in found.rolls.items()
        if lot
    ]
    return LookBackReply(
        since=found.cause.since,
        lots=lots,
        rolls_outside_lots=found.rolls.get(None, 0),
        reach=ReachReply.of(reach_of_look_back(view(), found)),
    )


@route("GET /look-backs/<uuid:calibration_id>/export", READER, tag="equipment")
def export_look_back(calibration_id: UUID) -> Download:
    """Download the lots, runs, shipments, customers and reports that a look-back reaches, as xlsx."""
    return Download("look-back.xlsx", lambda file: write_look_back(view(), calibration_id, file))


@route(
    "POST /look-backs/<uuid:calibration_id>/decisions",
    ENGINEER,
    body=decisions.LookBackForm,
    tag="equipment",
)
def decide_look_back(form: decisions.LookBackForm, calibration_id: UUID) -> LookBackDecisionReply:
    """Say what was done about one lot of a look-back."""
    return _decision(write(decisions.decide_look_back, form, calibration_id))


@route(
    "POST /look-backs/<uuid:calibration_id>/decisions/many",
    ENGINEER,
    body=decisions.LookBacksForm,
    tag="equipment",
)
def decide_look_backs(form: decisions.LookBacksForm, calibration_id: UUID) -> LookBackDecisionList:
    """Make the same decision for several lots."""
    entries = write(decisions.decide_look_backs, form, calibration_id)
    return LookBackDecisionList(items=[_decision(each) for each in entries], next=None)
