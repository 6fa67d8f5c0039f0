"""The one error that bad input raises, and its wording."""

import difflib
from collections.abc import Callable
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


def explain(
    error: ValidationError, model: type[BaseModel] | None = None, label: Callable[[str], str] | None = None
) -> str:
    """One message for all that `model` refused, each fault under its field's key, or on a form its `label`."""
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    sentences = dict.fromkeys(_sentence(fault, model, label) for fault in faults[:5])
    return " ".join(sentences)


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for inner in get_args(annotation) for model in _models_in(inner)]


def _keys_beside(model: type[BaseModel] | None, place: tuple[int | str, ...]) -> list[str]:
    """The keys of the table that holds `place`."""
    models = [model] if model else []
    for step in place[:-1]:
        if isinstance(step, str):
            fields = [each.model_fields[step] for each in models if step in each.model_fields]
            models = [inner for field in fields for inner in _models_in(field.annotation)]
    return [key for each in models for key in each.model_fields]


def _sentence(fault: ErrorDetails, model: type[BaseModel] | None, label: Callable[[str], str] | None) -> str:
    steps = [str(step + 1 if isinstance(step, int) else step)[:60] for step in fault["loc"]]
    field = ", ".join(map(label, steps)) if label else ".".join(steps)
    if fault["type"] == "extra_forbidden":
        close = difflib.get_close_matches(str(fault["loc"][-1])[:60], _keys_beside(model, fault["loc"]), n=1)
        remedy = f"Did you mean {close[0]}?" if close else "Remove it, or check its spelling and its table."
        return f"{field} is not a known key. {remedy}"
    if fault["type"] == "missing":
        return f"{field} is missing. Add it."
    text = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if fault["type"] in ("model_type", "dict_type"):
        text = "should be a table of keys and values, such as { min = 1, max = 2 }"
    if fault["type"] != "value_error" and isinstance(fault["input"], str | int | float):
        text += f" (it is {repr(fault['input'])[:40]})"
    if not text.endswith((".", "?")):
        text += "."
    return f"{field}: {text}" if field else text
