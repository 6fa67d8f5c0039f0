"""Who is asking, and what each role may reach. Shared by the pages and the API."""

from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar
from uuid import UUID

from flask import current_app, g, request, url_for

from inspect_svc.errors import Conflict, Forbidden, NotFound, Throttled
from inspect_svc.jobs.daily_backups import DailyBackups
from inspect_svc.jobs.runner import JobRunner
from inspect_svc.ledger.entries import ENGINEER_ROLES, Actor, Reader, Writer
from inspect_svc.ledger.store import Store
from inspect_svc.settings import Settings
from inspect_svc.web.certificate import ServerCertificate
from tolerances.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

Roles = frozenset[str]
ANYONE: Roles = frozenset({"anyone"})
ADMIN: Roles = frozenset({"admin"})
ENGINEER: Roles = ENGINEER_ROLES
OPERATOR: Roles = ENGINEER | {"operator"}
AUDITOR: Roles = ENGINEER | {"auditor"}
READER: Roles = OPERATOR | {"auditor"}
STATION: Roles = frozenset({"station"})

LARGEST_FORM = 1_000_000  # bytes, unless a route allows more


def allow(roles: Roles, largest: int = LARGEST_FORM) -> Callable[[F], F]:
    """Say which roles may reach a route. Every route states its roles. One that does not is open to none."""

    def mark(route: F) -> F:
        vars(route).update(roles=roles, largest=largest)
        return route

    return mark


class Installation(Protocol):
    """What every feature may use of the running service."""

    @property
    def settings(self) -> Settings: ...
    @property
    def store(self) -> Store: ...
    @property
    def jobs(self) -> JobRunner: ...
    @property
    def backups(self) -> DailyBackups | None: ...
    @property
    def host(self) -> str: ...
    @property
    def certificate(self) -> ServerCertificate | None: ...


def service() -> Installation:
    found: Installation = current_app.extensions["gearqc"]
    return found


def store() -> Store:
    """Give the store, for work with transactions of its own. The request's view would go stale, so it ends."""
    release_view()
    return service().store


def on_floor() -> bool:
    """Tell whether this is a floor PC."""
    return service().store.replica


def view() -> Reader:
    """Give the records as they stood when this request first looked."""
    if "view" not in g:
        g.reading = service().store.read()
        g.view = g.reading.__enter__()
    reader: Reader = g.view
    return reader


def release_view(error: BaseException | None = None) -> None:
    if g.pop("view", None):
        g.pop("reading").__exit__(None, None, None)


def actor() -> Actor:
    who: Actor = g.actor
    return who


def write(action: Callable[Concatenate[Writer, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Run an action in one transaction, in the name of whoever is asking."""
    checked = g.view.checked if "view" in g else set()
    with store().write(g.actor or Actor(UUID(int=0), "first run", "admin")) as tx:
        tx.checked |= checked
        return action(tx, *args, **kwargs)


def base_url() -> str:
    return (service().settings.public_url or request.host_url).rstrip("/")


def status_of(error: InputError) -> int:
    return next(
        (
            code
            for kind, code in ((Forbidden, 403), (NotFound, 404), (Conflict, 409), (Throttled, 429))
            if isinstance(error, kind)
        ),
        422,
    )


def url_of(endpoint: str, subject: UUID) -> str:
    """Give the address of a page whose only argument is the id of what it shows."""
    (argument,) = next(current_app.url_map.iter_rules(endpoint)).arguments
    values: dict[str, Any] = {argument: subject}
    return url_for(endpoint, **values)
