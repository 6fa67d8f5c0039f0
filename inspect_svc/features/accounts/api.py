"""Accounts and API tokens."""

from typing import Any
from uuid import UUID

from inspect_svc.features.accounts import actions
from inspect_svc.features.accounts.hooks import SIGNED_OUT
from inspect_svc.features.accounts.models import Account, Token, TokenForm
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ADMIN, view, write
from inspect_svc.web.routing import Listing, paged, route, stored


@route("GET /accounts", ADMIN, query=Paging, gives=Listing)
def list_accounts(paging: Paging) -> Any:
    return paged(view().current(Account), paging, lambda entry: stored(entry, versioned=True))


@route("POST /accounts", ADMIN, body=actions.AccountForm)
def add_account(form: actions.AccountForm) -> Any:
    return stored(write(actions.save_account, form), versioned=True)


@route("PUT /accounts/<uuid:account_id>", ADMIN, body=actions.AccountForm)
def change_account(form: actions.AccountForm, account_id: UUID) -> Any:
    entry = write(actions.save_account, form, account_id)
    SIGNED_OUT(account_id)
    return stored(entry, versioned=True)


@route("GET /tokens", ADMIN, query=Paging, gives=Listing)
def list_tokens(paging: Paging) -> Any:
    return paged(view().current(Token), paging, lambda entry: stored(entry, versioned=True))


@route("POST /tokens", ADMIN, body=TokenForm)
def issue_token(form: TokenForm) -> Any:
    """Its `secret` is given this once."""
    entry, secret = write(actions.issue_token, form)
    return stored(entry, versioned=True, secret=secret)


@route("DELETE /tokens/<uuid:token_id>", ADMIN)
def revoke_token(token_id: UUID) -> Any:
    entry = write(actions.revoke_token, token_id)
    SIGNED_OUT(token_id)
    return stored(entry, versioned=True)
