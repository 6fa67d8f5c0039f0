"""HTML forms from the actions' own models, so that pages and the API check the same things."""

import re
import types
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from flask import Response, g, redirect, render_template, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, ValidationError

from inspect_svc.errors import Stale
from inspect_svc.ledger.uploads import Upload
from inspect_svc.web.access import status_of
from inspect_svc.web.language import _
from inspect_svc.web.merging import Control, merge, remember
from inspect_svc.web.submitting import OPENED_WITH, form_marks
from tolerances.errors import InputError, explain
from tolerances.model import PROSE, whole_number

M = TypeVar("M", bound=BaseModel)
Choices = Mapping[str, Sequence[Any] | Mapping[Any, str]]

_WORDS = {
    "z1.4": "ANSI/ASQ Z1.4", "c0": "c=0", "fixed": "Fixed sample", "all": "Every piece", "rr": "Crossed R&R",
    "type1": "Type 1", "mm": "mm", "um": "µm", "in": "inch", "blocks": "Gauge blocks", "released": "Release",
    "rejected": "Reject", "simple": "Simple acceptance", "ilac-g8": "Guarded, ILAC G8",
    "iso-14253": "Guarded, ISO 14253-1", "dtr": "DTR", "rts": "RTS", "bs6168": "BS 6168", "abs": "ABS",
    "uhmwpe": "UHMWPE", "tooth_to_tooth": "Tooth-to-tooth", "tooth_to_tooth_grade": "Tooth-to-tooth grade",
    "g": "g", "C": "°C", "F": "°F",
}  # fmt: skip


@dataclass
class Field:
    name: str
    label: str
    kind: str  # an input's type, "textarea", "select", or "group" for a nested model
    help: str = ""
    required: bool = False
    value: Any = ""
    options: dict[str, str] = field(default_factory=dict)
    suggestions: Sequence[str] = ()
    only_for: tuple[str, ...] = ()  # the kinds of gear that it applies to
    fields: list["Field"] = field(default_factory=list)

    @property
    def key(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def is_band(self) -> bool:
        return [each.key for each in self.fields] == ["min", "max"]


def words(name: str) -> str:
    return _WORDS.get(name) or name[:1].upper() + name[1:].replace("_", " ")


def _types(annotation: Any) -> list[Any]:
    """Give the types in a union, without their annotations."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return _types(get_args(annotation)[0])
    if origin in (Union, types.UnionType):
        return [each for member in get_args(annotation) for each in _types(member)]
    return [annotation]


def _nested(kinds: list[Any]) -> type[BaseModel] | None:
    return next((each for each in kinds if isinstance(each, type) and issubclass(each, BaseModel)), None)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value)


def flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """Give nested values under their form names."""
    flat: dict[str, str] = {}
    for name, value in values.items():
        value = dict(value) if isinstance(value, BaseModel) else value
        flat |= (
            flattened(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: _text(value)}
        )
    return flat


def sent() -> dict[str, str]:
    """Give what the browser sent. A checkbox follows its hidden "false", so the last value counts."""
    source = request.form if request.method == "POST" else request.args
    return {name: values[-1] for name, values in source.lists()}


def fields_of(
    model: type[BaseModel],
    values: Mapping[str, str],
    choices: Choices | None = None,
    skip: Collection[str] = (),
    prefix: str = "",
) -> list[Field]:
    found = []
    for key, info in model.model_fields.items():
        name = prefix + key
        kinds = _types(info.annotation)
        if name in skip or key in skip:
            continue
        default = "" if info.is_required() or info.default_factory else _text(info.default)
        each = Field(
            name, info.title or words(key), "text", info.description or "", info.is_required() and not prefix
        )
        each.value = values.get(name, default)
        literals = [option for kind in kinds if get_origin(kind) is Literal for option in get_args(kind)]
        if choices and key in choices:  # often the plant's own names, so whoever gives them translates them
            given = choices[key]
            each.options = {
                str(option): given[option] if isinstance(given, Mapping) else str(option) for option in given
            }
        elif literals:
            each.options = {str(option): _(words(str(option))) for option in literals}
        elif kinds == [bool, type(None)]:
            each.options = {"true": _("On"), "false": _("Off")}
        if nested := _nested(kinds):
            each.kind = "group"
            each.fields = fields_of(nested, values, choices, skip, f"{name}.")
        elif each.options or (choices and key in choices):
            each.kind = "select"
            if not default and not (each.required and len(each.options) == 1):
                each.options = {"": ""} | each.options
            # A browser would put the first option in place of a value that is not offered, and tell nobody.
            if each.value and each.value not in each.options:
                each.options[each.value] = each.value
        elif key in ("password", "current", "pin"):
            each.kind = "password"
            each.value = ""
        elif PROSE in info.metadata:
            each.kind = "textarea"
        else:
            inputs = {
                bool: "checkbox",
                date: "date",
                datetime: "datetime-local",
                int: "number",
                float: "number",
            }
            each.kind = (
                "datetime-local" if kinds[0] is date and ":" in each.value else inputs.get(kinds[0], "text")
            )
        found.append(each)
    return found


def controls_of(fields: Iterable[Field], within: str = "") -> dict[str, Control]:
    """Give the controls by their names. One in a group is labeled with the group too."""
    found: dict[str, Control] = {}
    for each in fields:
        if each.kind == "group":
            found |= controls_of(each.fields, f"{_(each.label)}: ")
        elif each.kind == "checkbox":
            ticks = {"true": _("ticked"), "false": _("not ticked")}
            found[each.name] = Control(within + _(each.label), each.value or "false", ticks)
        elif each.kind != "password":
            found[each.name] = Control(within + _(each.label), each.value, each.options)
    return found


def keys_of(model: type[BaseModel], values: Mapping[str, str], prefix: str = "") -> dict[str, Any]:
    """Give nested keys from a form's values, without those that were left empty or as offered."""
    keys: dict[str, Any] = {}
    for key, info in model.model_fields.items():
        kinds = _types(info.annotation)
        text = values.get(prefix + key, "")
        if nested := _nested(kinds):
            if inner := keys_of(nested, values, f"{prefix}{key}."):
                keys[key] = inner
        elif text.strip() and (info.is_required() or text != _text(info.default)):
            # A decimal comma is taken as one only where it cannot be a thousands separator.
            decimal_comma = kinds[0] is float and re.fullmatch(
                r"[+-]?(0?,\d+|\d+,(?!\d{3}$)\d+)", text.strip()
            )
            keys[key] = text.replace(",", ".") if decimal_comma else text
            if kinds[0] is int:
                keys[key] = whole_number(text)
    return keys


def parsed(model: type[M], values: Mapping[str, str] | None = None, /, **fixed: Any) -> M:
    """Validate `values`, or else what the browser sent."""
    try:
        return model.model_validate(keys_of(model, sent() if values is None else values) | fixed)
    except ValidationError as error:
        labels = {key: info.title for key, info in model.model_fields.items() if info.title}
        raise InputError(explain(error, label=lambda key: labels.get(key) or words(key))) from None


def uploaded(name: str = "file") -> Upload | None:
    file = request.files.get(name)
    return Upload(file.filename, file.read()) if file and file.filename else None


def form_page(
    title: str,
    model: type[M],
    act: Callable[[M], str | Response],
    *,
    values: Mapping[str, Any] | None = None,
    fixed: Mapping[str, Any] | None = None,
    choices: Choices | None = None,
    suggestions: Mapping[str, Sequence[str]] | None = None,
    skip: Collection[str] = (),
    template: str = "form.html",
    **context: Any,
) -> ResponseReturnValue:
    """Show a form; or `act` on it and go to the address that gives. A refused form keeps what was typed.

    `values` are what it opens with. If they have changed when it is sent, it is merged with the new ones.
    """
    opening = flattened(values or {})
    skip = {*skip, *(fixed or ())}
    controls = controls_of(fields_of(model, opening, choices, skip)) if opening else {}
    remember(controls)
    shown = opening | sent()
    message = ""
    status = 200
    if request.method == "POST":
        try:
            outcome = act(parsed(model, **(fixed or {})))
            if not isinstance(outcome, str):
                return outcome
            # A script that followed a redirect would use up the messages that are meant for that page.
            return {"go": outcome} if "X-Requested-With" in request.headers else redirect(outcome, 303)
        except Stale as stale:
            taken, message = merge(stale, sent(), controls)
            if "X-Requested-With" in request.headers:
                taken |= form_marks() | {OPENED_WITH: g.opened_with}
                return {"error": {"code": "conflict", "message": message}, "values": taken}, 409
            shown |= taken
            status = 409
        except InputError as error:
            if "X-Requested-With" in request.headers:
                raise
            message = _(str(error))
            status = status_of(error)
    fields = fields_of(model, shown, choices, skip)
    for each in fields:
        each.suggestions = (suggestions or {}).get(each.name, ())
    return render_template(
        template, title=title, fields=fields, message=message, shown=shown, **context
    ), status
