"""Tell the ledger what each request had seen, and answer a form that is sent twice as it was answered at first."""

import hashlib
import json
import re
import time
from contextlib import suppress
from uuid import UUID

from flask import Flask, Response, current_app, flash, g, jsonify, make_response, redirect, request, session

from inspect_svc.errors import StoreError
from inspect_svc.ledger.submissions import SUBMISSION, AlreadySaved, Outcome, Submission
from inspect_svc.web.access import release_view, service, store, view
from inspect_svc.web.language import FloorPages
from inspect_svc.web.submitting import FORM_ID, OPENED_WITH, SEEN, sent_form_id, sent_seen
from tolerances.errors import InputError

_REPEATED = "This form was sent before, and is saved only once. To save another like it, open the form anew."
_PATIENCE = 3.0  # s that a repeat waits to learn where the first sending went


def _digest() -> str:
    """Sum up what was sent. It is keyed, since a form may hold a password."""
    marks = ("csrf_token", FORM_ID, SEEN, OPENED_WITH)
    fields = sorted((name, values) for name, values in request.form.lists() if name not in marks)
    files = []
    for name, file in request.files.items(multi=True):
        files.append((name, file.filename, hashlib.sha256(file.read()).hexdigest()))
        file.seek(0)
    return service().store.key.derive(f"form {json.dumps([request.full_path, fields, files])}")


def _matched() -> int | None:
    """Read `If-Match`, which holds a reply's `entry` or its `ETag`."""
    given = request.headers.get("If-Match", "*").strip().removeprefix("W/").strip('"')
    if given == "*":
        return None
    if re.fullmatch(r"[0-9]{1,18}", given):
        return int(given)
    with suppress(ValueError):
        if seq := view().seq_of(UUID(given)):
            return seq
    raise InputError("If-Match names no version on record. Send the `entry` or the ETag of a reply.")


def _is_api() -> bool:
    return request.blueprint == "api"


def _note_the_request() -> Response | None:
    """Runs once the guard has let the request in."""
    if g.actor is None or (request.method == "GET" and "X-Requested-With" in request.headers):
        return None
    if request.method == "GET" or not _is_api():
        # Taken before the route reads anything, so it is never later than what the reply shows.
        g.position = view().last_seq
    if request.method in ("GET", "HEAD"):
        return None
    if _is_api():
        SUBMISSION.set(Submission(_matched()))
        return None
    submission = Submission(sent_seen())
    if form_id := sent_form_id():
        submission.key = f"{g.actor.id.hex} {form_id}"
        submission.digest = _digest()
    SUBMISSION.set(submission)
    return _as_at_first(submission) if submission.is_repeat(view()) else None


def _as_at_first(submission: Submission) -> Response:
    SUBMISSION.set(None)
    give_up = time.monotonic() + _PATIENCE
    while True:
        outcome = submission.receipts(view()).outcomes.get(submission.digest)
        if outcome or time.monotonic() > give_up:
            break
        release_view()
        time.sleep(0.05)
    outcome = outcome or Outcome(url="/", messages=[("", _REPEATED)])
    # A station's pages show no messages, which would wait for the next desk page.
    if not isinstance(current_app.blueprints.get(request.blueprint or ""), FloorPages):
        for tone, text in outcome.messages:
            if (tone, text) not in session.get("_flashes", ()):
                flash(text, tone)
    if "X-Requested-With" in request.headers:
        return jsonify(go=outcome.url)
    return make_response(redirect(outcome.url, 303))


def _outcome_of(response: Response) -> Outcome:
    url = response.location or (response.get_json(silent=True) or {}).get("go") or "/"
    return g.get("outcome") or Outcome(url=url, messages=[*session.get("_flashes", ()), ("", _REPEATED)])


def _note_the_reply(response: Response) -> Response:
    if _is_api() and "position" in g and response.status_code == 200 and response.is_json:
        response.set_etag(str(g.position), weak=True)
    submission = SUBMISSION.get()
    if not (submission and submission.key):
        return response
    # The records are saved or refused by now, and no failure here may say otherwise.
    with suppress(StoreError):
        if submission.saved:
            with store().write() as tx:
                submission.answered(tx, _outcome_of(response))
        elif response.status_code in (409, 422):
            # The second click of two may have been refused for what the first had just saved.
            with store().read() as now:
                if submission.is_repeat(now):
                    return _as_at_first(submission)
    return response


def follow_submissions(app: Flask) -> None:
    """Add the hooks. The guard's must be there already, so that they stand around these."""
    app.before_request(_note_the_request)
    app.after_request(_note_the_reply)

    @app.errorhandler(AlreadySaved)
    def repeated(error: AlreadySaved) -> Response:
        submission = SUBMISSION.get()
        assert submission is not None, "only a submission raises it"
        return _as_at_first(submission)

    @app.teardown_request
    def forget(error: BaseException | None) -> None:
        SUBMISSION.set(None)
