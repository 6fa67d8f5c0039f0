"""Lots."""

from uuid import UUID

from inspect_svc.features.lots import actions
from inspect_svc.features.lots.corrections import AmendmentForm, amend, cancel, reopen
from inspect_svc.features.lots.customers import NoticeForm, record_notice, untold_customers
from inspect_svc.features.lots.decisions import DecisionForm, decide
from inspect_svc.features.lots.history import lot_history
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.of_runs import check_due_since
from inspect_svc.features.lots.quantities import shipped
from inspect_svc.features.lots.queries import decision_in_force, lot_of
from inspect_svc.features.lots.replies import (
    DecisionReply,
    ExcludedRoll,
    LotList,
    LotReply,
    LotRow,
    SupplierValuesReply,
)
from inspect_svc.features.lots.search import LotSearch, find_lots
from inspect_svc.features.lots.standing import last_change, standing_of_lot
from inspect_svc.features.lots.supplier_values import SupplierValuesForm, record_supplier_values
from inspect_svc.features.lots.writing import write_lot
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.stations.status import unheard_stations
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, OPERATOR, READER, actor, store, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import FileData, IfMatch, route
from tolerances.quality.lots import PieceRoll


def _excluded(roll: PieceRoll) -> ExcludedRoll:
    return ExcludedRoll(
        id=roll.id,
        piece=roll.piece,
        feature=roll.feature,
        cavity=roll.cavity,
        verdict=roll.verdict,
        aside=roll.exclusion,
    )


def _shown(lot_id: UUID) -> LotReply:
    lot = lot_of(view(), lot_id)
    standing = standing_of_lot(view(), lot)
    decision = decision_in_force(view(), lot_id)
    sample = standing.sample
    return LotReply(
        **stored(lot),
        state=standing.state,
        holds=standing.holds,
        obstacles=standing.obstacles,
        unheard=unheard_stations(view(), lot),
        check_due_at=check_due_since(view(), lot),
        done=sample.done,
        failed=sample.failed,
        pieces=sample.pieces,
        shipments=[each.shipment for each in shipped(view(), lot_id)],
        unmeasured=sample.unmeasured,
        cavities=sorted({roll.cavity for roll in sample.counted.values() if roll.cavity}),
        set_aside=[_excluded(roll) for roll in sample.excluded],
        superseded=revision_of(view(), lot.doc.revision_id).superseded,
        decision=DecisionReply(**stored(decision)) if decision else None,
        history=lot_history(view(), lot, zone_of(view())),
        untold=untold_customers(view(), lot, standing),
        changed=last_change(view(), lot),
    )


@route("GET /lots", READER, query=LotSearch)
def list_lots(search: LotSearch) -> LotList:
    """List the lots that the search finds."""

    def shown(item: tuple[Entry[Lot], Row]) -> LotRow:
        lot, row = item
        return LotRow(**stored(lot), state=row.state, holds=row.holds, done=row.done, failed=row.failed)

    return LotList.of(find_lots(view(), search), shown)


@route("POST /lots", OPERATOR, body=actions.LotForm)
def open_lot(form: actions.LotForm) -> LotReply:
    """Open a lot."""
    return _shown(write(actions.open_lot, form).id)


@route("GET /lots/<uuid:lot_id>", READER)
def get_lot(lot_id: UUID) -> LotReply:
    """Get a lot as amended. `holds` is false when its release no longer stands, and `obstacles` say why."""
    return _shown(lot_id)


@route("POST /lots/<uuid:lot_id>/decision", ENGINEER, body=DecisionForm)
def decide_lot(form: DecisionForm, lot_id: UUID) -> LotReply:
    """Release or reject a lot, or record a deviation."""
    return _shown(write_lot(decide, form, lot_id).subject)


@route("POST /lots/<uuid:lot_id>/amendments", ENGINEER, body=AmendmentForm, headers=IfMatch)
def amend_lot(form: AmendmentForm, lot_id: UUID) -> LotReply:
    """Correct what was noted about a lot."""
    return _shown(write_lot(amend, form, lot_id).subject)


@route("POST /lots/<uuid:lot_id>/cancel", ENGINEER, body=ReasonForm)
def cancel_lot(form: ReasonForm, lot_id: UUID) -> LotReply:
    """Cancel a lot that was opened by mistake. Its number is free again."""
    return _shown(write_lot(cancel, form, lot_id).subject)


@route("POST /lots/<uuid:lot_id>/reopen", ENGINEER, body=ReasonForm)
def reopen_lot(form: ReasonForm, lot_id: UUID) -> LotReply:
    """Take back a decision or a canceling."""
    return _shown(write_lot(reopen, form, lot_id).subject)


@route("POST /lots/<uuid:lot_id>/notices", ENGINEER, body=NoticeForm)
def add_notice(form: NoticeForm, lot_id: UUID) -> LotReply:
    """Record that one of a lot's `untold` customers was told."""
    return _shown(write_lot(record_notice, form, lot_id).subject)


class PostedSupplierValues(SupplierValuesForm):
    file: FileData


@route(
    "POST /lots/<uuid:lot_id>/supplier-values",
    OPERATOR,
    body=PostedSupplierValues,
    largest=LARGEST_UPLOAD,
    tag="paperwork",
)
def add_supplier_values(form: PostedSupplierValues, lot_id: UUID) -> SupplierValuesReply:
    """Record what a lot's supplier measured. It judges nothing."""
    saved = record_supplier_values(store(), actor(), form, lot_id, form.file.upload())
    return SupplierValuesReply(**stored(saved))
