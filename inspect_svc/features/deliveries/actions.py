"""Keep a delivery for an engineer, and settle it."""

from uuid import UUID, uuid5

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.deliveries.models import FloorEntry, HeldDelivery, Settlement
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent, RunPurpose
from inspect_svc.features.runs.molds import mold_id
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.timekeeping import in_order
from tolerances.names import print_key


class SettleForm(ReasonForm):
    accepted: bool = Field(False, title="Accept it, in my name")


def held_id(delivery_id: UUID) -> UUID:
    return uuid5(delivery_id, "held")


def hold(tx: Writer, delivery_id: UUID, held: HeldDelivery) -> None:
    """Keep it once, however often it is sent."""
    if not tx.has(held_id(delivery_id)):
        tx.append(held, None, "", held_id(delivery_id))


def why_it_has_no_place(view: Reader, sent: FloorEntry) -> str:
    """Say why nobody could put this entry on record. The text is empty if someone could."""
    document = sent.document
    if isinstance(document, MoldEvent):
        return (
            ""
            if sent.subject == mold_id(document.part, document.mold)
            else "It names another mold than its own."
        )
    if isinstance(document, Run):
        revision = (
            revision_of(view, document.revision_id) if view.last(Revision, document.revision_id) else None
        )
        if not (
            revision and revision.approval and print_key(revision.part.number) == print_key(document.part)
        ):
            return "The server has no such approved revision of its part. A restore may have lost it."
        return "" if sent.subject == sent.id else "It names another run than itself."
    run = view.find(Run, sent.subject)
    if run is None:
        return "The server does not have its run."
    is_of_another = isinstance(document, RunEvent) and print_key(document.part) != print_key(run.doc.part)
    return "It names another part than its run's." if is_of_another else ""


def settle(tx: Writer, form: SettleForm, entry_id: UUID) -> Entry[Settlement]:
    held = tx.get(HeldDelivery, entry_id)
    if earlier := tx.last(Settlement, entry_id):
        raise Conflict(f"{earlier.who} has settled this already.")
    if form.accepted:
        sent = held.doc.entry
        if why := why_it_has_no_place(tx, sent) if sent else "Only a run or an event can be.":
            raise Conflict(f"This cannot be accepted. {why} Set it aside.")
        if sent and not tx.has(sent.id):
            document = sent.document
            if not isinstance(document, RunPurpose):
                # The clock may have been set back while it waited.
                document = document.model_copy(update={"at": in_order(tx)(document.at, held.seq)})
            tx.append(
                document,
                sent.subject,
                f"{sent.why} (From {held.who}, at {held.doc.station.name}.)".strip(),
                sent.id,
            )
    return tx.append(Settlement(accepted=form.accepted), entry_id, form.reason)
