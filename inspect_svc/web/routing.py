"""How a route is declared, described in OpenAPI, and answered."""

import base64
import binascii
import inspect
import re
import threading
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any, TypeVar

import spectree
from flask import Blueprint, Flask, Response, request
from pydantic import BaseModel, Field, ValidationError, create_model
from pydantic.json_schema import CoreModeRef, CoreRef, DefsRef, GenerateJsonSchema, models_json_schema
from pydantic_core import to_json
from spectree.models import SecureType

from inspect_svc.ledger.uploads import Upload
from inspect_svc.version import VERSION
from inspect_svc.web.access import ANYONE, LARGEST_FORM, Roles, allow, release_view
from inspect_svc.web.downloads import download
from inspect_svc.web.replies import Document, Download, Listing, Refusal, Stored
from tolerances.errors import InputError, explain
from tolerances.model import Model, Name
from tolerances.rolling.trace import MOST_READINGS

Handler = TypeVar("Handler", bound=Callable[..., BaseModel | Download])

routes = Blueprint("api", __name__, url_prefix="/api/v1")

_MOST_KEYS = 20_000
# Many threads that all compute only fight over the interpreter's lock, and starve the one that is saving.
_TURNS = threading.Lock()


@dataclass(frozen=True)
class _Operation:
    """What openapi.json says of one route."""

    method: str
    path: str
    name: str
    tag: str
    text: str
    body: type[BaseModel] | None
    query: type[BaseModel] | None
    headers: type[BaseModel] | None
    reply: type[BaseModel] | None  # None is a file


_OPERATIONS: list[_Operation] = []
_SCHEMA_NAMES: dict[str, str] = {}  # by the full name of a class


class Idempotency(BaseModel):
    key: str | None = Field(None, alias="Idempotency-Key", max_length=200)


class IfMatch(Idempotency):
    """The header by which an edit may name the version that it saw."""

    version: str | None = Field(
        None,
        alias="If-Match",
        description="The `ETag` of the GET that the edit is based on, or the `entry` of its reply. If someone has "
        "changed the thing since, nothing is saved and the answer is 409. Left out, the edit is always made.",
    )


class FileData(Model):
    name: Name
    base64: str

    def upload(self) -> Upload:
        try:
            return Upload(self.name, base64.b64decode(self.base64, validate=True))
        except (binascii.Error, ValueError):
            raise InputError("The file's content is not base64. Encode it so.") from None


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


def _reply_model(function: Callable[..., object]) -> type[BaseModel] | None:
    returns = function.__annotations__.get("return")
    if returns is Download:
        return None
    if isinstance(returns, type) and issubclass(returns, BaseModel):
        return returns
    raise TypeError(f"{function.__name__} must be annotated to return one model, or a Download.")


def _is_stored(function: Callable[..., object]) -> bool:
    return issubclass(_reply_model(function) or object, Stored)


def _sent(reply: BaseModel | Download) -> Response:
    if isinstance(reply, Download):
        return download(reply.name, reply.content, ours=reply.ours)
    return Response(to_json(reply), mimetype="application/json")


def route(
    rule: str,
    roles: Roles,
    *,
    body: type[BaseModel] | None = None,
    query: type[BaseModel] | None = None,
    headers: type[BaseModel] | None = None,
    largest: int = LARGEST_FORM,
    in_turn: bool = False,
    replay: Callable[[], BaseModel] | None = None,
    tag: str = "",
) -> Callable[[Handler], Handler]:
    """Declare a route. `rule` is a method and a path.

    The function gets the checked `body` or `query` first. Its return annotation is the reply's schema.
    With `replay`, a repeated call's reply is made by that, and the first need not be kept.
    """
    method, path = rule.split()

    def declare(function: Handler) -> Handler:
        @wraps(function)
        def answer(**path_values: Any) -> Response:
            if in_turn:
                release_view()
            # A huge roll takes seconds, which the usual ones should not wait for.
            with _TURNS if in_turn and (request.content_length or 0) < LARGEST_FORM else nullcontext():
                return work(path_values)

        def work(path_values: dict[str, Any]) -> Response:
            given = [_parsed(body, lambda model: model.model_validate_json(_body()))] if body else []
            given += (
                [_parsed(query, lambda model: model.model_validate(request.args.to_dict()))] if query else []
            )
            return _sent(function(*given, **path_values))

        _OPERATIONS.append(
            _Operation(
                method=method,
                path=f"{routes.url_prefix}{path}",
                name=function.__name__,
                tag=tag or function.__module__.split(".")[-2],
                text=f"{inspect.getdoc(function)}\n\nRoles: {', '.join(sorted(roles))}.",
                body=body,
                query=query,
                headers=headers
                or (
                    IfMatch
                    if method == "PUT" and _is_stored(function)
                    else None
                    if method == "GET"
                    else Idempotency
                ),
                reply=_reply_model(function),
            )
        )
        if replay:
            vars(answer)["replay"] = lambda: _sent(replay())
        routes.add_url_rule(path, function.__name__, allow(roles, largest)(answer), methods=[method])
        return function

    return declare


def name_schema(model: type, name: str) -> None:
    """Give a nested class another name in openapi.json, where a second class has its own."""
    _SCHEMA_NAMES[f"{model.__module__}.{model.__qualname__}"] = name


class _Naming(GenerateJsonSchema):
    def get_defs_ref(self, core_mode_ref: CoreModeRef) -> DefsRef:
        reference, mode = core_mode_ref
        full_name, colon, identity = reference.partition(":")
        name = _SCHEMA_NAMES.get(full_name, full_name)
        return super().get_defs_ref((CoreRef(name + colon + identity), mode))


def _schemas() -> dict[str, Any]:
    """Describe all models in one pass, in which two classes of one name cannot overwrite each other."""
    # No route names these any longer, but a client that was made from an earlier release's schema does.
    models: list[type[BaseModel]] = [
        create_model("Stored", __base__=Stored[dict[str, Any]], __doc__=Stored.__doc__),
        create_model("Listing", __base__=Listing[dict[str, Any]], __doc__=Listing.__doc__),
        Document,
        Refusal,
    ]
    for each in _OPERATIONS:
        models += filter(None, (each.body, each.query, each.headers, each.reply))
    # A part or a record goes both ways under one name. The schema of what is taken also fits what is sent.
    _, found = models_json_schema(
        [(model, "validation") for model in dict.fromkeys(models)],
        ref_template="#/components/schemas/{model}",
        schema_generator=_Naming,
    )
    return {name: schema | {"title": name} for name, schema in found["$defs"].items()}


def _outline(spec: spectree.SpecTree) -> Flask:
    """Make an app with the same routes, which answer nothing, for SpecTree to read."""
    app = Flask(__name__, static_folder=None)
    refusals = {f"HTTP_{status}": Refusal for status in (401, 403, 404, 409, 413, 422, 503)}
    for each in _OPERATIONS:

        def stand_in() -> None: ...

        stand_in.__doc__ = each.text
        describe = spec.validate(
            json=each.body,
            query=each.query,
            headers=each.headers,
            resp=spectree.Response(HTTP_200=each.reply, **refusals),
            tags=[each.tag],
            operation_id=each.name,
        )
        app.add_url_rule(each.path, each.name, describe(stand_in), methods=[each.method])
    return app


@cache
def _description() -> dict[str, Any]:
    """Make openapi.json when it is first asked for, since that takes longer than all the rest of a start."""
    bearer = spectree.SecuritySchemeData(type=SecureType.HTTP, scheme="bearer")
    spec = spectree.SpecTree(
        "flask",
        title="gearqc",
        version=VERSION,
        description="Results and jobs have lengths in the part's unit, named by `units`. A stored `document` has mm.",
        mode="strict",
        annotations=False,
        security_schemes=[spectree.SecurityScheme(name="token", data=bearer)],
        security={"token": []},
        naming_strategy=lambda model: model.__name__,
        nested_naming_strategy=lambda parent, child: child,
    )
    spec.app = _outline(spec)
    with spec.app.app_context():
        description: dict[str, Any] = spec.spec
    description["components"]["schemas"] = _schemas()
    for methods in description["paths"].values():
        for operation in methods.values():
            file = {"*/*": {"schema": {"type": "string", "format": "binary"}}}
            operation["responses"]["200"].setdefault("content", file)
    return description


@routes.get("/openapi.json")
@allow(ANYONE)
def openapi() -> dict[str, Any]:
    """Describe every route."""
    return _description()
