"""A mold's history: added, repaired, and cavities blocked and opened."""

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.parts.queries import current_revision
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.store.documents import MoldEvent
from inspect_svc.store.indexes import append_floor_entry
from inspect_svc.store.molds import MoldState, mold_of
from tolerances.errors import InputError
from tolerances.model import Model, Name, Note
from tolerances.names import as_printed
from tolerances.quality.runs import MoldEventKind
from tolerances.record import Cavity


class MoldEventForm(Model):
    part: Name
    mold: Name
    kind: MoldEventKind = Field(title="What was done")
    cavity: Cavity | None = None
    cavities: Cavity | None = Field(None, title="Number of cavities", description="If not as the part says.")
    reason: Note = Field("", title="Details")


def _require_possible(mold: MoldState, form: MoldEventForm) -> None:
    cavities = form.cavities or mold.cavities
    if form.kind == "added" and mold.events and cavities == mold.cavities:
        raise Conflict(f"Mold {mold.name} is already on record.")
    if form.kind != "added" and not mold.events:
        raise NotFound(f"{form.part} has no mold {form.mold}. Check the name, or add it.")
    if form.cavity and form.cavity > cavities:
        raise InputError(f"The mold has {cavities} cavities. Choose one of them.")
    if form.kind in ("blocked", "opened"):
        if form.cavity is None:
            raise InputError("Say which cavity.")
        if (form.cavity in mold.blocked) == (form.kind == "blocked"):
            raise Conflict("That cavity is so already. Check its number.")
        if form.kind == "blocked" and mold.open_cavities == (form.cavity,):
            raise Conflict("That is the last open cavity. End the run instead.")
    if form.kind in ("repair", "maintenance") and not form.reason:
        raise InputError("Say what was done.")


def record_mold_event(tx: Writer, form: MoldEventForm) -> Entry[MoldEvent]:
    part = current_revision(tx, form.part).part
    mold = mold_of(tx, part, as_printed(form.mold))
    if not mold.name:
        raise InputError("The mold's name has nothing that prints. Retype it.")
    _require_possible(mold, form)
    if form.cavities not in (None, mold.cavities) and tx.actor.role not in ("engineer", "admin"):
        raise Conflict("Only an engineer may change a mold's number of cavities. To stop one, block it.")
    event = MoldEvent(
        at=tx.now,
        part=part.number,
        mold=mold.name,
        kind=form.kind,
        cavity=form.cavity,
        cavities=form.cavities,
    )
    return append_floor_entry(tx, event, mold.id, form.reason)
