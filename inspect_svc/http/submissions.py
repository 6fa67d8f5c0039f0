"""Tell the ledger what each request had seen, and answer one that is sent twice as it was answered at first."""

import base64
import hashlib
import json
import re
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from uuid import UUID

from cryptography.fernet import Fernet
from flask import Flask, Response, current_app, flash, g, jsonify, make_response, redirect, request, session

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.ledger.submissions import SUBMISSION, AlreadySaved, Outcome, Submission
from inspect_svc.web.access import release_view, service, store, view
from inspect_svc.web.language import FloorPages
from inspect_svc.web.submitting import FORM_ID, OPENED_WITH, SEEN, idempotency_key, sent_form_id, sent_seen
from tolerances.errors import InputError

_REPEATED = "This form was sent before, and is saved only once. To save another like it, open the form anew."
_REPLY_LOST = (
    "This request was saved before, but its reply was lost. Nothing more was saved. Look up its result."
)
_SMALL = 20_000  # bytes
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
    submission = _of_a_call() if _is_api() else Submission(sent_seen())
    if not _is_api() and (form_id := sent_form_id()):
        submission.key = f"{g.actor.id.hex} {form_id}"
        submission.digest = _digest()
    SUBMISSION.set(submission)
    return _as_at_first(submission) if submission.is_repeat(view()) else None


def _of_a_call() -> Submission:
    submission, key = Submission(_matched()), idempotency_key()
    if key:
        derive = service().store.key.derive
        submission.key = derive(f"call {json.dumps([g.actor.id.hex, request.method, request.path, key])}")
        submission.digest = derive(f"body {hashlib.sha256(_body()).hexdigest()}")
        if not _replay() and submission.receipts(view()).outcomes.keys() - {submission.digest}:
            raise Conflict(
                "This Idempotency-Key was already used for another request. Send this one with a new key."
            )
    return submission


def _body() -> bytes:
    """A client may write the same keys in another order. A huge body is not parsed twice for that."""
    data = request.get_data()
    with suppress(ValueError, RecursionError):
        return json.dumps(json.loads(data), sort_keys=True).encode() if len(data) < _SMALL else data
    return data


def _replay() -> Callable[[], Response] | None:
    """Give what makes the first reply again, for a route that can. That spares its calls a second write."""
    replay: Callable[[], Response] | None = vars(current_app.view_functions[request.endpoint or ""]).get(
        "replay"
    )
    return replay


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(bytes.fromhex(service().store.key.derive("replies"))))


def _as_at_first(submission: Submission) -> Response:
    SUBMISSION.set(None)
    release_view()
    if replay := _replay():
        return replay()
    give_up = time.monotonic() + _PATIENCE
    while True:
        outcome = submission.receipts(view()).outcomes.get(submission.digest)
        if outcome or time.monotonic() > give_up:
            break
        release_view()
        time.sleep(0.05)
    if _is_api():
        if outcome is None:
            return make_response(jsonify(error={"code": "conflict", "message": _REPLY_LOST}), 409)
        return Response(zlib.decompress(_cipher().decrypt(outcome.reply)), mimetype="application/json")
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
    if _is_api():
        return Outcome(reply=_cipher().encrypt(zlib.compress(response.get_data(), 1)).decode())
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
        if submission.saved and not _replay() and (response.status_code == 200 or not _is_api()):
            outcome = _outcome_of(response)
            with store().write() as tx:
                submission.answered(tx, outcome)
        elif not submission.saved and response.status_code in (409, 422):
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
