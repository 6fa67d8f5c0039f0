"""Pydantic's own wording never reaches a user."""

from datetime import date
from typing import Annotated, Literal

import pytest
from pydantic import Field, ValidationError, create_model
from pydantic_core._pydantic_core import list_all_errors

from tolerances.errors import explain


@pytest.mark.parametrize(
    ("kind", "given", "wanted"),
    [
        (int, "abc", 'Piece must be a whole number, and "abc" is not.'),
        (int, 1.5, "Piece must be a whole number, and 1.5 is not."),
        (int, "x" * 99, f'Piece must be a whole number, and "{"x" * 40}…" is not.'),
        (int | list[int], "{a}", 'Piece must be a whole number, and "{a}" is not.'),
        (float, None, "Piece must be a number, and null is not."),
        (Annotated[int, Field(le=10**6)], 10**400, "Piece must be 1000000 or less, and this is not."),
        (Annotated[float, Field(gt=0)], -1, "Piece must be more than 0, and -1 is not."),
        (Literal["a", "b", "c"], "d", "Piece cannot be \"d\". Choose one of 'a', 'b', 'c'."),
        (date, "31/3", 'Piece must be a date such as 2025-03-31, and "31/3" is not.'),
        (Annotated[str, Field(max_length=3)], "secret", "Piece is too long. Shorten it to 3 characters."),
    ],
    ids=lambda each: "",
)
def test_a_refusal_names_the_field_and_what_it_needs(kind, given, wanted):
    with pytest.raises(ValidationError) as refused:
        create_model("Form", piece=(kind, ...))(piece=given)
    assert explain(refused.value, label=str.title) == wanted


def test_every_kind_of_error_has_a_sentence_of_our_own():
    kinds = [each for each in list_all_errors() if each["type"] != "value_error"]
    assert len(kinds) > 90
    for each in kinds:
        fault = {"type": each["type"], "loc": ("piece",), "input": "x", "ctx": each["example_context"] or {}}
        error = ValidationError.from_exception_data("Form", [fault])
        assert explain(error).startswith("piece ")
        assert error.errors()[0]["msg"] not in explain(error)
        assert "should" not in explain(error)
