"""Accounts, signing in, and API tokens."""

import hashlib
import secrets as randomness
from collections.abc import Callable
from datetime import timedelta
from functools import cache
from typing import Annotated
from uuid import UUID

from pydantic import Field, StringConstraints
from werkzeug.security import check_password_hash, generate_password_hash

from inspect_svc.errors import Conflict, Throttled
from inspect_svc.features.accounts.models import Account, Role, Token, TokenForm
from inspect_svc.features.accounts.queries import add_try, count_tries, forget_tries
from inspect_svc.features.plant.actions import set_plant
from inspect_svc.features.plant.models import PlantForm, PlantName
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.credentials import secret_of, set_secret
from inspect_svc.ledger.entries import Actor, Entry, Reader, Writer
from inspect_svc.ledger.names import require_free_name
from inspect_svc.ledger.store import Store
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name
from tolerances.names import print_key

Password = Annotated[str, StringConstraints(min_length=10, max_length=200)]
Pin = Annotated[str, StringConstraints(pattern=r"^[0-9]{4,12}$")]

_MOST_TRIES = {"login": 5, "address": 30}
_LOCKOUT = timedelta(minutes=5)


class AccountForm(Model):
    login: Name
    name: Name = Field(title="Full name", description="As it appears on records.")
    role: Role = "operator"
    password: Password | None = Field(
        None, description="10 characters or more. Left empty, it stays as it is."
    )
    badge: Line = Field("", description="Scan it. With a PIN, it signs in at an enrolled station.")
    pin: Pin | None = Field(None, title="PIN", description="4 to 12 digits.")
    active: bool = True


class FirstRunForm(PlantName):
    login: Name = Field(title="Your login")
    full_name: Name = Field(title="Your full name")
    password: Password = Field(description="10 characters or more.")


class PasswordForm(Model):
    current: Annotated[str, StringConstraints(max_length=200)] = Field(title="Current password")
    password: Password = Field(title="New password", description="10 characters or more.")


def _tries_of(kind: str, name: str) -> str:
    return f"{kind} {hashlib.sha256(print_key(name).encode(errors='replace')).hexdigest()}"


def lift_lockout(tx: Writer, account: Account, kind: str) -> None:
    """Forget the wrong tries, which were of the old password or PIN."""
    key = _tries_of(kind, account.badge if kind == "pin" else account.login)
    forget_tries(tx, key)


def signed_account(view: Reader, account_id: UUID) -> Entry[Account] | None:
    return next(reversed(view.signed(Account, account_id)), None)


def has_accounts(view: Reader) -> bool:
    return view.has_any(Account)


def save_account(tx: Writer, form: AccountForm, account_id: UUID | None = None) -> Entry[Account]:
    """Add an account, or change one. Any change signs that account out everywhere."""
    require_free_name(tx, Account, form.login, account_id)
    others = [entry.doc for entry in tx.current(Account) if entry.subject != account_id]
    earlier = tx.last(Account, account_id) if account_id else None
    # Release 1.1.0 allowed two badges that differ only in case, and their accounts must stay editable.
    is_new = form.badge and not (earlier and earlier.doc.badge == form.badge)
    if is_new and (
        holder := next((each for each in others if print_key(each.badge) == print_key(form.badge)), None)
    ):
        raise Conflict(f"The account {holder.login} has this badge. Take it off that account first.")
    if ("admin", True) not in [(form.role, form.active), *((other.role, other.active) for other in others)]:
        raise Conflict("This is the only admin. Make another account an admin first.")
    changed = [kind for kind in ("password", "pin") if getattr(form, kind)]
    account = Account(login=form.login, name=form.name, role=form.role, badge=form.badge, active=form.active)
    entry = tx.append(account, account_id, f"{' and '.join(changed)} set" if changed else "")
    for kind in changed:
        set_secret(tx, entry.subject, kind, generate_password_hash(getattr(form, kind)))
        lift_lockout(tx, account, kind)
    by_badge = form.role == "operator" and form.badge and secret_of(tx, entry.subject, "pin")
    if form.active and not (by_badge or secret_of(tx, entry.subject, "password")):
        raise InputError(
            "This account could not sign in. Give it a password, or an operator a badge and a PIN. "
            "For someone who has left, untick Active."
        )
    return entry


def first_run(tx: Writer, form: FirstRunForm) -> Entry[Account]:
    if tx.signed(Account):
        raise Conflict("This installation is already set up. Sign in.")
    set_plant(tx, PlantForm(name=form.name, address=form.address, timezone=form.timezone))
    return save_account(
        tx, AccountForm(login=form.login, name=form.full_name, role="admin", password=form.password)
    )


def set_password(tx: Writer, login: str, password: str) -> Entry[Account]:
    account = tx.named(Account, login)
    if account is None:
        raise InputError(f"There is no account {login!r}. Check the login.")
    if not 10 <= len(password) <= 200:
        raise InputError("A password has 10 to 200 characters. Choose another.")
    return save_account(tx, AccountForm(**dict(account.doc), password=password), account.subject)


@cache
def _decoy() -> str:
    return generate_password_hash(randomness.token_hex())


def _sign_in(
    store: Store,
    find: Callable[[Reader], Entry[Account] | None],
    name: str,
    kind: str,
    secret: str,
    address: str,
) -> Entry[Account] | None:
    keys = {"login": _tries_of(kind, name), "address": f"from {address}"}
    # The try is counted before it is checked, so that many at once gain nothing.
    with store.write() as tx:
        if any(count_tries(tx, key, tx.now - _LOCKOUT) >= _MOST_TRIES[which] for which, key in keys.items()):
            raise Throttled("Too many wrong tries. Wait five minutes.")
        for key in keys.values():
            add_try(tx, key)
        tx.signed(Account)
        account = find(tx)
        moment = tx.now
        hashed = secret_of(tx, account.subject, kind) if account and account.doc.active else None
    # A wrong login takes as long as a wrong password.
    if not check_password_hash(hashed or _decoy(), secret[:200]) or hashed is None:
        return None
    with store.write() as tx:
        forget_tries(tx, keys["login"])
        forget_tries(tx, keys["address"], moment)
    return account


def sign_in(store: Store, login: str, password: str, address: str) -> Entry[Account]:
    login = login.strip()[:120].replace("\0", "")
    account = _sign_in(store, lambda view: view.named(Account, login), login, "password", password, address)
    if account is None:
        raise InputError("The login or the password is wrong. Try again.")
    return account


def account_with_badge(view: Reader, badge: str) -> Entry[Account] | None:
    """Find a badge's account, in any letter case: a scanner follows Caps Lock. The exact spelling wins."""
    key = print_key(badge)
    found = [each for each in view.current(Account) if key and print_key(each.doc.badge) == key]
    found = [each for each in found if each.doc.badge == badge] or found
    return found[0] if len(found) == 1 and found[0].doc.role != "auditor" else None


def sign_in_by_badge(store: Store, badge: str, pin: str, address: str) -> Entry[Account]:
    account = _sign_in(store, lambda view: account_with_badge(view, badge), badge, "pin", pin, address)
    if account is None:
        raise InputError("The badge or the PIN is wrong. Try again.")
    return account


def _token_hash(secret: str) -> str:
    # A token is long and random, so a quick hash is as safe as a slow one.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(tx: Writer, form: TokenForm) -> tuple[Entry[Token], str]:
    """Make the token and its secret, which is shown once and kept only as a hash."""
    if (form.role == "station") != (form.station_id is not None):
        raise InputError("A station's token needs its station, and no other token has one. Correct the role.")
    if form.station_id:
        tx.latest(Station, form.station_id)
    entry = tx.append(Token(**dict(form), active=True))
    secret = f"gq_{entry.subject.hex}_{randomness.token_hex(24)}"
    set_secret(tx, entry.subject, "token", _token_hash(secret))
    return entry, secret


def revoke_token(tx: Writer, token_id: UUID) -> Entry[Token]:
    return tx.append(tx.latest(Token, token_id).doc.model_copy(update={"active": False}), token_id, "revoked")


def is_disabled(view: Reader, who: Actor) -> bool:
    account = view.last(Account, who.id)
    token = view.last(Token, who.id)
    return bool((account and not account.doc.active) or (token and not token.doc.active))


def actor_of_token(view: Reader, secret: str) -> Actor | None:
    """Find who a token's secret stands for. A station's token acts as its station."""
    try:
        token_id = UUID(secret[3:35])
    except ValueError:
        return None
    token = next(reversed(view.signed(Token, token_id)), None)
    if token is None or not token.doc.active:
        return None
    if not randomness.compare_digest(secret_of(view, token_id, "token") or "", _token_hash(secret)):
        return None
    return Actor(token.doc.station_id or token_id, token.doc.name, token.doc.role)
