"""How a route is declared, described in OpenAPI, and answered."""

import base64
import binascii
import re
import threading
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from datetime import datetime
from functools import wraps
from typing import Any, NoReturn
from uuid import UUID

from flask import Blueprint, abort, current_app, request
from flask import Response as Reply
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import to_json
from spectree import Response, SecurityScheme, SecuritySchemeData, SpecTree
from spectree.models import SecureType

from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Page, Paging
from inspect_svc.ledger.uploads import Upload
from inspect_svc.version import VERSION
from inspect_svc.web.access import ANYONE, LARGEST_FORM, Roles, allow, release_view
from tolerances.errors import InputError, explain
from tolerances.model import Model, Name
from tolerances.rolling.trace import MOST_READINGS

routes = Blueprint("api", __name__, url_prefix="/api/v1")

_MOST_KEYS = 20_000
# Many threads that all compute only fight over the interpreter's lock, and starve the one that is saving.
_TURNS = threading.Lock()

spec = SpecTree(
    "flask",
    title="gearqc",
    version=VERSION,
    description="Results and jobs have lengths in the part's unit, named by `units`. A stored `document` has mm.",
    mode="strict",
    annotations=False,
    security_schemes=[
        SecurityScheme(name="token", data=SecuritySchemeData(type=SecureType.HTTP, scheme="bearer"))
    ],
    security={"token": []},
    naming_strategy=lambda model: model.__name__,
    nested_naming_strategy=lambda parent, child: child,
)


class Problem(Model):
    code: str
    message: str


class Refusal(Model):
    """Every error has this form."""

    error: Problem


class Stored(BaseModel):
    """An entry of the ledger. `id` is what other routes take; `entry` is this version of it."""

    model_config = ConfigDict(extra="allow")

    id: UUID
    entry: UUID
    at: datetime
    who: str
    why: str
    document: dict[str, Any]


class Listing(BaseModel):
    items: list[dict[str, Any]]
    next: int | None = Field(description="Give this as `before` for the next page.")


class Document(BaseModel):
    """See docs/api.md for its keys."""

    model_config = ConfigDict(extra="allow")


class FileData(Model):
    name: Name
    base64: str

    def upload(self) -> Upload:
        try:
            return Upload(self.name, base64.b64decode(self.base64, validate=True))
        except (binascii.Error, ValueError):
            raise InputError("The file's content is not base64. Encode it so.") from None


def stored(entry: Entry[Any], *, versioned: bool = False, **more: Any) -> dict[str, Any]:
    """A `versioned` thing keeps the id of its first entry."""
    about = {"id": entry.subject if versioned else entry.id, "entry": entry.id, "at": entry.at}
    return about | {"who": entry.who, "why": entry.why, "document": entry.doc} | more


def listing(page: Page[Any], show: Callable[[Any], Any]) -> dict[str, Any]:
    return {"items": [show(item) for item in page.items], "next": page.next}


def paged(
    entries: Iterable[Entry[Any]], paging: Paging, show: Callable[[Any], Any] = stored
) -> dict[str, Any]:
    """A short list, newest first, in pages like the long ones."""
    found = sorted(
        (each for each in entries if each.seq < (paging.before or 2**31)), key=lambda each: -each.seq
    )
    shown = found[: paging.limit]
    return listing(Page(shown, shown[-1].seq if len(found) > len(shown) else None), show)


def send(reply: Reply) -> NoReturn:
    """Past SpecTree, which would read a whole download into memory."""
    abort(reply)


def _body() -> bytes:
    """Refused unparsed if it holds more values than any roll: parsed, each takes many times its text."""
    data = request.get_data() or b"{}"
    if len(data) > LARGEST_FORM:
        lists = re.finditer(rb"\[[^\[\]]*", data)
        too_many = (
            sum(map(data.count, (b"[", b"{", b'":', b'",'))) > _MOST_KEYS
            or data.count(b",") > 3 * MOST_READINGS + _MOST_KEYS
        )
        if too_many or any(data.count(b",", *each.span()) >= MOST_READINGS for each in lists):
            raise InputError(f"A roll may have {MOST_READINGS:,} readings at most. Send a shorter one.")
    return data


def _parsed(model: type[BaseModel], parse: Callable[[type[BaseModel]], BaseModel]) -> BaseModel:
    try:
        return parse(model)
    except ValidationError as error:
        raise InputError(explain(error)) from None


def route(
    rule: str,
    roles: Roles,
    *,
    body: type[BaseModel] | None = None,
    query: type[BaseModel] | None = None,
    headers: type[BaseModel] | None = None,
    gives: type[BaseModel] | None = Stored,
    largest: int = LARGEST_FORM,
    in_turn: bool = False,
    tag: str = "",
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """`rule` is a method and a path. The function gets the checked `body` or `query` first; `gives` None is a file."""
    method, path = rule.split()

    def declare(function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function)
        def answer(**path_values: Any) -> Reply:
            if in_turn:
                release_view()
            # A huge roll takes seconds, which the usual ones should not wait for.
            with _TURNS if in_turn and (request.content_length or 0) < LARGEST_FORM else nullcontext():
                return work(path_values)

        def work(path_values: dict[str, Any]) -> Reply:
            given = [_parsed(body, lambda model: model.model_validate_json(_body()))] if body else []
            given += (
                [_parsed(query, lambda model: model.model_validate(request.args.to_dict()))] if query else []
            )
            return Reply(to_json(function(*given, **path_values)), mimetype="application/json")

        group = tag or function.__module__.split(".")[-2]
        summary = function.__doc__ or function.__name__.replace("_", " ").capitalize()
        answer.__doc__ = f"{summary}\n\nRoles: {', '.join(sorted(roles))}."
        refusals = {f"HTTP_{status}": Refusal for status in (401, 403, 404, 409, 413, 422, 503)}
        described = spec.validate(
            json=body,
            query=query,
            headers=headers,
            resp=Response(HTTP_200=gives, **refusals),
            tags=[group],
            operation_id=function.__name__,
            skip_validation=True,
        )(answer)
        routes.add_url_rule(path, function.__name__, allow(roles, largest)(described), methods=[method])
        return function

    return declare


@routes.get("/openapi.json")
@allow(ANYONE)
def openapi() -> Any:
    spec.app = current_app
    return spec.spec
