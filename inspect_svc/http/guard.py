"""What every request goes through: roles, size limits, CSRF, security headers, and one way of refusing."""

import logging

from flask import Flask, Response, abort, current_app, g, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from flask_wtf.csrf import CSRFError, CSRFProtect
from werkzeug.exceptions import HTTPException, SecurityError

from inspect_svc.errors import StoreError
from inspect_svc.features.accounts.actions import actor_of_token
from inspect_svc.features.accounts.sessions import session_actor
from inspect_svc.ledger.database import failures_explained
from inspect_svc.web.access import ANYONE, LARGEST_FORM, release_view, service, status_of, view
from tolerances.errors import InputError

log = logging.getLogger("gearqc.request")

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_CODES = {
    400: "bad_request", 401: "unauthorized", 403: "forbidden", 404: "not_found", 405: "method_not_allowed",
    409: "conflict", 413: "too_large", 422: "bad_input", 429: "throttled", 503: "store_error",
}  # fmt: skip
_MESSAGES = {
    401: "Sign in, or send a valid token as Authorization: Bearer TOKEN.",
    403: "Your role may not do this. Ask an admin.",
    404: "There is nothing at this address. Check the link.",
    413: "This is more than may be sent here. Send a smaller file.",
    500: "gearqc failed to do this. The log says why.",
}


def _for_a_program() -> bool:
    return request.path.startswith(("/api/", "/healthz", "/metrics")) or "X-Requested-With" in request.headers


def _refusal(status: int, message: str) -> ResponseReturnValue:
    release_view()
    if _for_a_program():
        return jsonify(error={"code": _CODES.get(status, "error"), "message": gettext(message)}), status
    return render_template("error.html", status=status, message=gettext(message)), status


def guard(app: Flask) -> None:
    csrf = CSRFProtect(app)
    app.teardown_request(release_view)

    @app.before_request
    def admit() -> ResponseReturnValue | None:
        g.actor = None
        if request.endpoint in (None, "static"):
            return None
        service().store.notice_the_clock()
        route = vars(current_app.view_functions[request.endpoint or ""])
        roles = route.get("roles", ())
        request.max_content_length = route.get("largest", LARGEST_FORM)
        # The API takes tokens and no cookies, so it needs no CSRF check.
        by_token = request.path.startswith(("/api/", "/metrics"))
        if not by_token:
            g.actor = session_actor()
        elif request.authorization and request.authorization.type == "bearer":
            g.actor = actor_of_token(view(), request.authorization.token or "")
        if roles != ANYONE and g.actor is None:
            if _for_a_program():
                abort(401)
            return redirect(
                url_for("signing_in.login", next=request.full_path if request.method == "GET" else None)
            )
        if roles != ANYONE and g.actor.role not in roles:
            abort(403)
        if (request.content_length or 0) > request.max_content_length:
            abort(413)
        # A sign-in page may be left open for days, and outlive its token. The browser still says where it is from.
        if not by_token and not (roles == ANYONE and request.origin == request.host_url.rstrip("/")):
            csrf.protect()
        return None

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(_HEADERS)
        if response.status_code == 401:
            response.headers["WWW-Authenticate"] = 'Bearer realm="gearqc"'
        if request.endpoint != "static":
            response.headers["Cache-Control"] = "no-store"
        return response

    @app.errorhandler(Exception)
    def refuse(error: Exception) -> ResponseReturnValue:
        if isinstance(error, SecurityError):
            return (
                "This host name is not allowed. Add it to GEARQC_ALLOWED_HOSTS.",
                400,
                {"Content-Type": "text/plain"},
            )
        if isinstance(error, CSRFError):
            if request.endpoint in ("signing_in.login", "signing_in.badge"):
                return redirect(request.full_path, 303)
            return _refusal(400, "This form has expired. Go back, reload the page, and send it again.")
        if isinstance(error, HTTPException):
            status = error.code or 500
            response = app.make_response(_refusal(status, _MESSAGES.get(status, error.description or "")))
            response.headers.extend(header for header in error.get_headers() if header[0] == "Allow")
            return response
        if isinstance(error, InputError):
            return _refusal(status_of(error), str(error))
        log.error("request failed", exc_info=error)
        try:
            with failures_explained():
                raise error
        except StoreError as failure:
            return _refusal(503, str(failure))
        except Exception:
            return _refusal(500, _MESSAGES[500])
