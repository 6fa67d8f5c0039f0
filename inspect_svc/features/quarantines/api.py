"""Quarantines."""

from uuid import UUID

from inspect_svc.features.claims.reach import reach_of_lots
from inspect_svc.features.claims.replies import ReachReply
from inspect_svc.features.quarantines import actions
from inspect_svc.features.quarantines.models import Lift, Quarantine
from inspect_svc.features.quarantines.queries import lots_in
from inspect_svc.features.quarantines.replies import LiftReply, QuarantineList, QuarantineReply, QuarantineRow
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


def _lift(entry: Entry[Quarantine]) -> LiftReply | None:
    lift = view().last(Lift, entry.id)
    return LiftReply(**stored(lift)) if lift else None


def _shown(entry: Entry[Quarantine]) -> QuarantineReply:
    reach = reach_of_lots(view(), lots_in(view(), entry))
    return QuarantineReply(**stored(entry), lift=_lift(entry), reach=ReachReply.of(reach))


@route("GET /quarantines", READER, query=Paging, tag="lots")
def list_quarantines(paging: Paging) -> QuarantineList:
    """List the quarantines, lifted or not."""
    return QuarantineList.paged(
        view().every(Quarantine), paging, lambda each: QuarantineRow(**stored(each), lift=_lift(each))
    )


@route("POST /quarantines", ENGINEER, body=actions.QuarantineForm, tag="lots")
def add_quarantine(form: actions.QuarantineForm) -> QuarantineReply:
    """Put some `lots` on hold, or every lot of a `run` or a `resin_lot`."""
    return _shown(write(actions.quarantine, form))


@route("GET /quarantines/<uuid:quarantine_id>", READER, tag="lots")
def get_quarantine(quarantine_id: UUID) -> QuarantineReply:
    """Get a quarantine, with the lots, shipments, customers and reports that it reaches."""
    return _shown(view().get(Quarantine, quarantine_id))


@route("POST /quarantines/<uuid:quarantine_id>/lift", ENGINEER, body=ReasonForm, tag="lots")
def lift_quarantine(form: ReasonForm, quarantine_id: UUID) -> QuarantineReply:
    """Lift a quarantine. Releases and certificates that only it suspended are valid again."""
    return _shown(write(actions.lift, form, quarantine_id))
