"""Who is signed in."""

from dataclasses import dataclass
from uuid import UUID

from flask import Flask, request, session
from flask.sessions import SecureCookieSessionInterface, SessionMixin
from flask_login import LoginManager, UserMixin, current_user, login_user

from inspect_svc.features.accounts.actions import signed_account
from inspect_svc.features.accounts.models import Account
from inspect_svc.features.accounts.queries import end_sign_in, is_open, open_sign_in
from inspect_svc.ledger.entries import Actor, Entry
from inspect_svc.web.access import view, write


@dataclass
class _User(UserMixin):  # type: ignore[misc]
    account: Entry[Account]
    sign_in: UUID

    def get_id(self) -> str:
        # The version is part of it, so any change to the account ends its sessions.
        return f"{self.account.subject} {self.account.id} {self.sign_in}"


class _Cookies(SecureCookieSessionInterface):
    def should_set_cookie(self, app: Flask, session: SessionMixin) -> bool:
        # An icon or a poll that is answered late would put back the cookie as it was before the page changed it.
        return request.endpoint not in ("static", "bench.state") and super().should_set_cookie(app, session)


def manage_sessions(app: Flask) -> None:
    app.session_interface = _Cookies()

    def load(user_id: str) -> _User | None:
        if len(user_id.split()) != 3:
            return None  # a cookie of 1.0.0, which the server has no sign-in for
        subject, version, sign_in = map(UUID, user_id.split())
        account = signed_account(view(), subject) if is_open(view(), sign_in) else None
        return _User(account, sign_in) if account and account.id == version and account.doc.active else None

    manager = LoginManager(app, add_context_processor=False)
    manager.session_protection = None
    manager.user_loader(load)


def begin_session(account: Entry[Account], *, by_badge: bool = False) -> None:
    end_session()
    session.permanent = True
    session["by_badge"] = by_badge
    login_user(_User(account, write(open_sign_in)))


def own_sign_in() -> UUID | None:
    """Give the id of this browser's sign-in."""
    return current_user.sign_in if current_user.is_authenticated else None


def end_session() -> None:
    """End the session on the server too, since another tab or a copy of the cookie would keep it alive."""
    sign_in = own_sign_in()
    session.clear()
    if sign_in:
        write(end_sign_in, sign_in)


def session_actor() -> Actor | None:
    """Give who is signed in. A badge and a PIN give an operator's rights, whatever the account's role."""
    if not current_user.is_authenticated:
        return None
    account = current_user.account
    return Actor(
        account.subject, account.doc.name, "operator" if session.get("by_badge") else account.doc.role
    )
