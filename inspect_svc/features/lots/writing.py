"""Write about lots, from a page or the API."""

from collections.abc import Callable
from typing import TypeVar
from uuid import UUID

from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.ledger.entries import Writer
from inspect_svc.web.access import view, write

T = TypeVar("T")
Form = TypeVar("Form")


def write_lot(action: Callable[[Writer, Form, UUID], T], form: Form, lot_id: UUID) -> T:
    """Check the lot against the signed chain first. That reads its whole run, which stations should not wait for."""
    signed_lot(view(), lot_id)
    return write(action, form, lot_id)
