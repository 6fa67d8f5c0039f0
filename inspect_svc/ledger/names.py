"""Names that only one subject may have."""

from operator import attrgetter
from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.ledger.entries import D, Reader
from inspect_svc.ledger.kinds import kind_of
from tolerances.names import print_key


def require_free_name(view: Reader, model: type[D], name: str, subject: UUID | None) -> None:
    """Refuse a name that another subject has, and a `subject` that is not on record."""
    if subject:
        view.latest(model, subject)
    for other in view.current(model):
        if other.subject != subject and print_key(attrgetter(kind_of(model).label)(other.doc)) == print_key(
            name
        ):
            # Two that 1.0.0 let in may still be edited.
            if subject and view.named(model, name) == view.latest(model, subject):
                continue
            raise Conflict(f"{name} is already in use. Choose another.")
