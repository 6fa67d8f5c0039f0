"""One alert, on its way to one recipient."""

from dataclasses import dataclass

PATIENCE = 20.0  # s for an answer
TO_CONNECT = 5.0  # s


@dataclass(frozen=True)
class Message:
    id: str  # the same for every recipient and every try
    title: str
    body: str


class NotTaken(Exception):
    """The text says why, and what to do."""


class Unanswered(NotTaken):
    """All was sent, so it may well have arrived."""
