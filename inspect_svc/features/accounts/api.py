"""Accounts and API tokens."""

from uuid import UUID

from inspect_svc.features.accounts import actions
from inspect_svc.features.accounts.hooks import SIGNED_OUT
from inspect_svc.features.accounts.models import Account, Token, TokenForm
from inspect_svc.features.accounts.pairing import pairing_for
from inspect_svc.features.accounts.replies import (
    AccountList,
    AccountReply,
    IssuedToken,
    TokenList,
    TokenReply,
)
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ADMIN, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


def _account(entry: Entry[Account]) -> AccountReply:
    return AccountReply(**stored(entry, versioned=True))


def _token(entry: Entry[Token]) -> TokenReply:
    return TokenReply(**stored(entry, versioned=True))


@route("GET /accounts", ADMIN, query=Paging)
def list_accounts(paging: Paging) -> AccountList:
    """List the accounts."""
    return AccountList.paged(view().current(Account), paging, _account)


@route("POST /accounts", ADMIN, body=actions.AccountForm)
def add_account(form: actions.AccountForm) -> AccountReply:
    """Add an account."""
    return _account(write(actions.save_account, form))


@route("PUT /accounts/<uuid:account_id>", ADMIN, body=actions.AccountForm)
def change_account(form: actions.AccountForm, account_id: UUID) -> AccountReply:
    """Change an account, and sign it out."""
    entry = write(actions.save_account, form, account_id)
    SIGNED_OUT(account_id)
    return _account(entry)


@route("GET /tokens", ADMIN, query=Paging)
def list_tokens(paging: Paging) -> TokenList:
    """List the tokens."""
    return TokenList.paged(view().current(Token), paging, _token)


@route("POST /tokens", ADMIN, body=TokenForm)
def issue_token(form: TokenForm) -> IssuedToken:
    """Issue a token. Its `secret` is given this once."""
    entry, secret = write(actions.issue_token, form)
    code = pairing_for(secret).code if form.station_id else None
    return IssuedToken(**stored(entry, versioned=True), secret=secret, pairing_code=code)


@route("DELETE /tokens/<uuid:token_id>", ADMIN)
def revoke_token(token_id: UUID) -> TokenReply:
    """Revoke a token."""
    entry = write(actions.revoke_token, token_id)
    SIGNED_OUT(token_id)
    return _token(entry)
