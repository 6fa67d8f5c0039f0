"""The one error that bad input raises, and its wording."""

import difflib
import re
from collections.abc import Callable
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

_LONGEST_QUOTE = 40
_UNUSABLE = "{field} cannot be used as it is. Check it, and give it again."

# Pydantic's kinds of error, by how their names begin. The first that fits is taken, and any other gets _UNUSABLE.
# Where the text may be a password or a PIN, it is not quoted.
_SENTENCES = {
    "missing": "{field} is missing. Add it.",
    "int_parsing_size": "{field} has too many digits. Check it.",
    "int_": "{field} must be a whole number, and {given} is not.",
    "float_|finite_number": "{field} must be a number, and {given} is not.",
    "greater_than_equal": "{field} must be {ge} or more, and {given} is not.",
    "greater_than": "{field} must be more than {gt}, and {given} is not.",
    "less_than_equal": "{field} must be {le} or less, and {given} is not.",
    "less_than": "{field} must be less than {lt}, and {given} is not.",
    "multiple_of": "{field} must be a multiple of {multiple_of}, and {given} is not.",
    "bool_": "{field} must be true or false, and {given} is neither.",
    "literal_error|enum": "{field} cannot be {given}. Choose one of {expected}.",
    "string_too_short": "{field} is too short. Give it {min_length} or more characters.",
    "string_too_long": "{field} is too long. Shorten it to {max_length} characters.",
    "string_pattern_mismatch": "{field} is not written in the form that it needs. Check it for typing errors.",
    "string_type": "{field} must be text. Put it in quotation marks.",
    "string_": "{field} holds a character that cannot be used. Retype it.",
    "too_short": "{field} has too few values. Give {min_length} or more.",
    "too_long": "{field} has too many values. Give {max_length} at most.",
    "(list|tuple|set|frozen_set|deque|iterable)_type": "{field} must be a list, and {given} is not.",
    "model_|dict_|mapping_|dataclass_": "{field} must be a table of keys and values, and {given} is not.",
    "date_(type|pars|from)": "{field} must be a date such as 2025-03-31, and {given} is not.",
    "datetime_(type|pars|from)": "{field} must be a date and time such as 2025-03-31T14:30, and {given} is not.",
    "timezone_aware": "{field} needs its time zone. Write it as 2025-03-31T14:30Z.",
    "timezone_naive": "{field} takes no time zone. Write it as 2025-03-31T14:30.",
    "uuid_": "{field} must be a record's id, and {given} is not. Copy the whole id again.",
    "url_": "{field} must be an address such as https://example.com, and {given} is not.",
    "bytes_invalid_encoding": "{field} is not valid base64. Encode it again.",
    "json_": "{field} is not valid JSON. Check its commas, quotation marks and brackets.",
}

# Where a field may have several types, Pydantic names each one that it tried as if it were a key.
_TYPE_NAME = re.compile(r".*\[.*|constrained-\w+|int|float|str|bool")


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


def explain(
    error: ValidationError, model: type[BaseModel] | None = None, label: Callable[[str], str] | None = None
) -> str:
    """One message for all that `model` refused, each fault under its field's key, or on a form its `label`."""
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    sentences: dict[str, str] = {}
    for fault in faults[:5]:
        field = _field(fault, label)
        sentences.setdefault(field, _sentence(fault, field, model))
    return " ".join(sentences.values())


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


def _field(fault: ErrorDetails, label: Callable[[str], str] | None) -> str:
    steps = [str(step + 1 if isinstance(step, int) else step) for step in fault["loc"]]
    if fault["type"] != "extra_forbidden":
        steps = [step for step in steps if not _TYPE_NAME.fullmatch(step)]
    steps = [step[:60] for step in steps]
    return ", ".join(map(label, steps)) if label else ".".join(steps)


def _quoted(value: object) -> str:
    """A value as a part file or JSON would write it."""
    if isinstance(value, str):
        text = "".join(each if each.isprintable() else "?" for each in value[:_LONGEST_QUOTE])
        return f'"{text}{"…" * (len(value) > _LONGEST_QUOTE)}"'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float) and abs(value) < 1e300:
        return f"{value:.15g}"
    return "null" if value is None else "this"


def _sentence(fault: ErrorDetails, field: str, model: type[BaseModel] | None) -> str:
    kind = fault["type"]
    if kind == "extra_forbidden":
        close = difflib.get_close_matches(str(fault["loc"][-1])[:60], _keys_beside(model, fault["loc"]), n=1)
        remedy = f"Did you mean {close[0]}?" if close else "Remove it, or check its spelling and its table."
        return f"{field} is not a known key. {remedy}"
    if kind == "value_error":  # in the words of one of our own validators
        text = fault["msg"].removeprefix("Value error, ")
        text += "" if text.endswith((".", "?")) else "."
        return f"{field}: {text}" if field else text
    limits = {
        name: _quoted(value) if isinstance(value, int | float) else str(value).replace("' or '", "', '")
        for name, value in fault.get("ctx", {}).items()
    }
    sentence = next((each for kinds, each in _SENTENCES.items() if re.match(kinds, kind)), _UNUSABLE)
    return sentence.format(**limits, field=field or "What was sent", given=_quoted(fault["input"]))
