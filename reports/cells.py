"""Words for a table or a list of facts, with what a page or a PDF needs to know besides."""

from typing import Literal, Self
from uuid import UUID

from tolerances.record import Named

Page = Literal["part", "lot", "run", "equipment", "supplier", "nonconformance"]


class Toned(str):
    """Words in the color of a pass or a fail."""

    tone: str

    def __new__(cls, words: str, tone: str) -> Self:
        toned = super().__new__(cls, words)
        toned.tone = tone
        return toned


class Linked(str):
    """Words that name something with a page of its own."""

    page: Page
    id: UUID | None

    def __new__(cls, words: str, page: Page, of: UUID | None) -> Self:
        linked = super().__new__(cls, words)
        linked.page, linked.id = page, of
        return linked


def named(thing: Named | None, page: Page) -> str:
    return Linked(thing.name, page, thing.id) if thing else ""


def verdict_cell(verdict: str, words: str = "") -> str:
    """The verdict itself, unless there are other `words`."""
    return Toned(words or verdict, verdict) if verdict in ("pass", "fail") else words or verdict
