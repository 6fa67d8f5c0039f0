"""Accounts and API tokens."""

from uuid import UUID

from flask import Blueprint, Response, flash, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.accounts.actions import (
    AccountForm,
    PasswordForm,
    issue_token,
    revoke_token,
    save_account,
    set_password,
    sign_in,
)
from inspect_svc.features.accounts.hooks import SIGNED_OUT
from inspect_svc.features.accounts.models import Account, Token, TokenForm
from inspect_svc.features.accounts.pairing import pairing_for
from inspect_svc.features.accounts.sessions import begin_session
from inspect_svc.features.stations.models import Station
from inspect_svc.web.access import ADMIN, READER, actor, allow, store, view, write
from inspect_svc.web.forms import form_page
from inspect_svc.web.submitting import if_sent_again

pages = Blueprint("accounts", __name__)


@pages.get("/accounts")
@allow(ADMIN)
def index() -> str:
    people = sorted(view().current(Account), key=lambda entry: (not entry.doc.active, entry.doc.login))
    return render_template("accounts.html", accounts=people, tokens=view().current(Token))


@pages.route("/accounts/new", methods=["GET", "POST"])
@pages.route("/accounts/<uuid:account_id>/edit", methods=["GET", "POST"])
@allow(ADMIN)
def edit(account_id: UUID | None = None) -> ResponseReturnValue:
    def act(form: AccountForm) -> str:
        entry = write(save_account, form, account_id)
        SIGNED_OUT(entry.subject)
        if entry.subject == actor().id:
            begin_session(entry)
        return url_for("accounts.index")

    old = view().latest(Account, account_id).doc if account_id else None
    return form_page(
        f"Edit {old.login}" if old else "New account",
        AccountForm,
        act,
        values=dict(old) if old else {},
    )


@pages.route("/password", methods=["GET", "POST"])
@allow(READER)
def password() -> ResponseReturnValue:
    def act(form: PasswordForm) -> str:
        login = view().latest(Account, actor().id).doc.login
        sign_in(store(), login, form.current, request.remote_addr or "")
        begin_session(write(set_password, login, form.password))
        flash("Your password is changed.", "pass")
        return "/"

    return form_page("Change your password", PasswordForm, act)


@pages.route("/tokens/new", methods=["GET", "POST"])
@allow(ADMIN)
def new_token() -> ResponseReturnValue:
    def act(form: TokenForm) -> Response:
        entry, secret = write(issue_token, form)
        if_sent_again(
            url_for("accounts.index"),
            f"The token for {entry.doc.name} was issued already, and no second one was made. Its secret cannot be "
            "shown again. If you did not copy it, revoke that token below and issue a new one.",
        )
        pairing = pairing_for(secret) if form.station_id else None
        return make_response(render_template("token.html", token=entry.doc, secret=secret, pairing=pairing))

    stations = {entry.subject: entry.doc.name for entry in view().current(Station) if entry.doc.remote}
    return form_page(
        "New API token", TokenForm, act, choices={"station_id": stations}, button="Issue the token"
    )


@pages.post("/tokens/<uuid:token_id>/revoke")
@allow(ADMIN)
def revoke(token_id: UUID) -> ResponseReturnValue:
    write(revoke_token, token_id)
    SIGNED_OUT(token_id)
    return redirect(url_for("accounts.index"), 303)
