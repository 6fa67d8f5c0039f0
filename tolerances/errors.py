"""The one error that bad input raises, and its wording."""

import difflib
from collections.abc import Iterable

from pydantic import ValidationError
from pydantic_core import ErrorDetails


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


def explain(error: ValidationError, known_keys: Iterable[str] = ()) -> str:
    """One message for all that a model refused, each fault under its field's name."""
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    known = list(known_keys)
    sentences = dict.fromkeys(_sentence(fault, known) for fault in faults[:5])
    return " ".join(sentences)


def _sentence(fault: ErrorDetails, known: list[str]) -> str:
    field = ".".join(str(step + 1 if isinstance(step, int) else step)[:60] for step in fault["loc"])
    if fault["type"] == "extra_forbidden":
        close = difflib.get_close_matches(str(fault["loc"][-1])[:60], known, n=1)
        remedy = f"Did you mean {close[0]}?" if close else "Remove it or check its spelling."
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
