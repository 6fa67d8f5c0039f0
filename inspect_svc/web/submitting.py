"""What a page's forms say of themselves, and what a route may ask about the form that was sent."""

import re
from uuid import UUID, uuid4

from flask import g, request

from inspect_svc.ledger.submissions import SUBMISSION, Outcome
from inspect_svc.web.access import view
from tolerances.errors import InputError

# The hidden fields. No model's field can begin with an underscore, so none can clash.
FORM_ID = "_form"
SEEN = "_seen"
OPENED_WITH = "_was"


def sent_form_id() -> str:
    given = request.form.get(FORM_ID, "")
    return given if re.fullmatch(r"[0-9a-f]{32}", given) else ""


def sent_seen() -> int | None:
    given = request.form.get(SEEN, "")
    return int(given) if re.fullmatch(r"[0-9]{1,18}", given) else None


def idempotency_key() -> str | None:
    key = request.headers.get("Idempotency-Key")
    if key is not None and not 0 < len(key) <= 200:
        raise InputError("An Idempotency-Key has 1 to 200 characters. Shorten it.")
    return key


def form_marks() -> dict[str, str]:
    """Give the hidden fields of this page's forms. A form that is shown again keeps those that it came with."""
    if "position" not in g:  # nobody is signed in, or the database failed
        return {}
    if "marks" not in g:
        seen = sent_seen()
        g.marks = {FORM_ID: sent_form_id() or uuid4().hex, SEEN: str(g.position if seen is None else seen)}
    marks: dict[str, str] = g.marks
    return marks


def if_sent_again(url: str, message: str = "") -> None:
    """Say where a repeat of this form leads. Only a route that does not redirect needs to."""
    g.outcome = Outcome(url=url, messages=[("invalid", message)] if message else [])


def saved_by_this_form() -> list[UUID]:
    """List the entries of edited kinds that this form added, before its user went back to it."""
    submission = SUBMISSION.get()
    return submission.receipts(view()).versions if submission else []
