"""Who has a lot's parts or its certificate, and who has still to be told that something is wrong with it."""

from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.lots.hooks import QUARANTINES, SHIPMENTS, SORTS
from inspect_svc.features.lots.look_backs import look_backs
from inspect_svc.features.lots.models import CustomerTold, Decision, Lot
from inspect_svc.features.lots.quantities import (
    good_pieces,
    quantity_shipped,
    reached_text,
    shipped,
)
from inspect_svc.features.lots.queries import lot_as_it_was
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.lots.standing import last_change, standing_of_lot
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.submissions import is_unseen
from reports.lots import fallen_text
from tolerances.errors import InputError
from tolerances.model import Line, Model, Why
from tolerances.names import distinct, print_key
from tolerances.quality.standing import RELEASED_STATES, LotStanding

UNNAMED = "whoever was sent its certificate"


class NoticeForm(Model):
    customer: Line = Field("", description="It may be left out if only one has to be told.")
    reason: Why = Field(title="Who was told, how, and what was agreed")


def _certified_to(view: Reader, lot_id: UUID) -> list[str]:
    certificates = issued(view, lot_id, "certificate")
    return distinct(lot_as_it_was(view, lot_id, each.seq).doc.customer for each in certificates)


def customers_of(view: Reader, lot_id: UUID) -> list[str]:
    """List who was shipped its parts, or given its certificate. A certificate that names nobody gives ""."""
    reached = (each.customer for each in SHIPMENTS(view, lot_id) if each.certified or not each.withdrawn)
    named = distinct(filter(None, [*reached, *_certified_to(view, lot_id)]))
    return named or _certified_to(view, lot_id)


def why_not_certified_whole(view: Reader, lot: Entry[Lot]) -> list[str]:
    """Say why the lot's own certificate, which gives every good piece to its customer, would not be true."""
    if not good_pieces(view, lot):
        return [f"No piece of lot {lot.doc.number} is known to be good, so there is nothing to certify."]
    own = lot.doc.customer
    return [
        f"{each.quantity:,} of its pieces went to {each.customer} in shipment {each.shipment.name}, so the whole lot "
        f"cannot be certified to {own}. Certify each shipment instead."
        for each in shipped(view, lot.id)
        if own and print_key(each.customer) != print_key(own)
    ]


def _trouble(view: Reader, lot: Entry[Lot], standing: LotStanding) -> set[str]:
    """Name what is wrong with a lot that was let go, in words that stay the same while it gets no worse."""
    found = set()
    if standing.holds is False:
        found.add(f"decision {view.latest(Decision, lot.id).id}")
        if standing.ruling in RELEASED_STATES:
            found |= {each.code for each in standing.obstacles}
            found |= {f"quarantine {each.entry.id}" for each in QUARANTINES(view, lot) if not each.lift}
            found |= {f"look-back {each.cause.id}" for each in look_backs(view, lot) if each.bars(lot.id)}
    if standing.was_released and (short := _shortfall(view, lot)):
        found.add(f"short by {short}")
    return found


def _shortfall(view: Reader, lot: Entry[Lot]) -> int:
    """Count the pieces that went out beyond the good ones.

    Withdrawing a certified shipment after the sort puts the books right, and tells its customer nothing.
    """
    sorted_at = max((each.seq for each in SORTS(view, lot.id)), default=0)
    at_the_sort = sum(
        each.quantity
        for each in SHIPMENTS(view, lot.id)
        if each.seq < sorted_at and (not each.withdrawn or (each.certified and each.withdrawn > sorted_at))
    )
    gone = max(at_the_sort, quantity_shipped(view, lot.id))
    return max(0, gone - good_pieces(view, lot)) if gone else 0


def untold_customers(view: Reader, lot: Entry[Lot], standing: LotStanding) -> list[str]:
    """List the customers who must be told: the lot's release no longer holds, or they got more than was good."""
    trouble = _trouble(view, lot, standing)
    if not trouble:
        return []
    notices = (entry.doc for entry in view.about(CustomerTold, lot.id))
    told = {print_key(each.customer) for each in notices if trouble <= set(each.trouble)}
    return [name for name in customers_of(view, lot.id) if print_key(name) not in told]


def overshipped_text(view: Reader, lot: Entry[Lot]) -> str:
    """Say that more was shipped than the lot has good pieces. The text is empty if that is not so."""
    gone = quantity_shipped(view, lot.id)
    if not gone or gone <= (good := good_pieces(view, lot)):
        return ""
    return f"{gone:,} pieces were shipped, and only {good:,} of the lot are good."


def _last_news(view: Reader, lot: Entry[Lot]) -> int:
    sorts = (each.seq for each in SORTS(view, lot.id))
    return max([last_change(view, lot), *sorts, *(each.entry.seq for each in QUARANTINES(view, lot))])


def record_notice(tx: Writer, form: NoticeForm, lot_id: UUID) -> Entry[CustomerTold]:
    """Record that a customer was told of the lot's trouble, as it stands now."""
    lot = signed_lot(tx, lot_id)
    standing = standing_of_lot(tx, lot)
    untold = untold_customers(tx, lot, standing)
    if not untold:
        raise Conflict(f"Nobody is waiting to be told about lot {lot.doc.number}. See its history.")
    if is_unseen(_last_news(tx, lot)):
        raise Conflict(
            f"There is more news of lot {lot.doc.number} since this form was opened. Read its page first."
        )
    meant = [name for name in untold if print_key(form.customer) in ("", print_key(name))]
    if len(meant) != 1:
        names = ", ".join(name or UNNAMED for name in untold)
        raise InputError(f"Name the customer who was told. Still to be told: {names}.")
    told = CustomerTold(customer=meant[0], trouble=tuple(sorted(_trouble(tx, lot, standing))))
    return tx.append(told, lot_id, form.reason)


def trouble_text(view: Reader, lot: Entry[Lot], standing: LotStanding) -> str:
    """Say what is wrong with a lot that was let go, and where it went."""
    fallen = fallen_text(standing) if standing.holds is False else ""
    withdrawn = (
        f"Shipment {each.shipment.name} to {each.customer} was certified, and then withdrawn."
        for each in SHIPMENTS(view, lot.id)
        if each.certified and each.withdrawn
    )
    texts = (fallen, overshipped_text(view, lot), reached_text(view, lot.id), *withdrawn)
    return " ".join(filter(None, texts))
