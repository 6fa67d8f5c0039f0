"""Lots."""

from typing import Any
from uuid import UUID

from inspect_svc.features.lots import actions
from inspect_svc.features.lots.corrections import AmendmentForm, amend, cancel, reopen
from inspect_svc.features.lots.decisions import DecisionForm, decide
from inspect_svc.features.lots.history import lot_history
from inspect_svc.features.lots.hooks import SHIPPED
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import decision_in_force, lot_of
from inspect_svc.features.lots.search import LotSearch, find_lots
from inspect_svc.features.lots.standing import last_change, standing_of_lot
from inspect_svc.features.lots.supplier_values import SupplierValuesForm, record_supplier_values
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.stations.status import unheard_stations
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, OPERATOR, READER, view, write
from inspect_svc.web.routing import FileData, Listing, listing, route, stored


def _shown(lot_id: UUID) -> dict[str, Any]:
    lot = lot_of(view(), lot_id)
    standing = standing_of_lot(view(), lot)
    decision = decision_in_force(view(), lot_id)
    sample = standing.sample
    return stored(
        lot,
        state=standing.state,
        holds=standing.holds,
        obstacles=standing.obstacles,
        unheard=unheard_stations(view(), lot),
        done=sample.done,
        failed=sample.failed,
        pieces=sample.pieces,
        shipments=[each.shipment for each in SHIPPED(view(), lot_id)],
        unmeasured=sample.unmeasured,
        cavities=sorted({roll.cavity for roll in sample.counted.values() if roll.cavity}),
        set_aside=[
            {name: getattr(roll, name) for name in ("id", "piece", "feature", "cavity", "verdict")}
            | {"aside": roll.exclusion}
            for roll in sample.excluded
        ],
        superseded=revision_of(view(), lot.doc.revision_id).superseded,
        decision=stored(decision) if decision else None,
        history=lot_history(view(), lot, zone_of(view())),
        changed=last_change(view(), lot),
    )


@route("GET /lots", READER, query=LotSearch, gives=Listing)
def list_lots(search: LotSearch) -> Any:
    def shown(item: tuple[Entry[Lot], Any]) -> dict[str, Any]:
        lot, row = item
        return stored(lot, state=row.state, holds=row.holds, done=row.done, failed=row.failed)

    return listing(find_lots(view(), search), shown)


@route("POST /lots", OPERATOR, body=actions.LotForm)
def open_lot(form: actions.LotForm) -> Any:
    return _shown(write(actions.open_lot, form).id)


@route("GET /lots/<uuid:lot_id>", READER)
def get_lot(lot_id: UUID) -> Any:
    """The lot as amended. `holds` is false when its release no longer stands, and `obstacles` say why."""
    return _shown(lot_id)


@route("POST /lots/<uuid:lot_id>/decision", ENGINEER, body=DecisionForm)
def decide_lot(form: DecisionForm, lot_id: UUID) -> Any:
    """Release or reject a lot, or record a deviation."""
    return _shown(write(decide, form, lot_id).subject)


@route("POST /lots/<uuid:lot_id>/amendments", ENGINEER, body=AmendmentForm)
def amend_lot(form: AmendmentForm, lot_id: UUID) -> Any:
    return _shown(write(amend, form, lot_id).subject)


@route("POST /lots/<uuid:lot_id>/cancel", ENGINEER, body=ReasonForm)
def cancel_lot(form: ReasonForm, lot_id: UUID) -> Any:
    """For a lot that was opened by mistake. Its number is free again."""
    return _shown(write(cancel, form, lot_id).subject)


@route("POST /lots/<uuid:lot_id>/reopen", ENGINEER, body=ReasonForm)
def reopen_lot(form: ReasonForm, lot_id: UUID) -> Any:
    """Take back a decision or a canceling."""
    return _shown(write(reopen, form, lot_id).subject)


class PostedSupplierValues(SupplierValuesForm):
    file: FileData


@route(
    "POST /lots/<uuid:lot_id>/supplier-values",
    OPERATOR,
    body=PostedSupplierValues,
    largest=LARGEST_UPLOAD,
    tag="paperwork",
)
def add_supplier_values(form: PostedSupplierValues, lot_id: UUID) -> Any:
    return stored(write(record_supplier_values, form, lot_id, form.file.upload()))
