"""How an action can refuse."""

from tolerances.errors import InputError


class NotFound(InputError):
    """What was asked for is not on record."""


class Conflict(InputError):
    """The records have moved on, or do not allow this."""


class StoreError(Exception):
    """The database or its disk failed. Nothing was saved, and no verdict may be shown."""


class Damaged(StoreError):
    """What is stored is not what was signed, or cannot be read."""


class Throttled(InputError):
    """Too many wrong tries."""
