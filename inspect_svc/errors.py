"""How an action can refuse."""

from tolerances.errors import InputError


class NotFound(InputError):
    """What was asked for is not on record."""


class NoDatabase(InputError):
    """The data folder holds no plant yet."""


class Forbidden(InputError):
    """It takes another role."""


class Conflict(InputError):
    """The records have moved on, or do not allow this."""


class Stale(Conflict):
    """An edit was made from a version that someone has since replaced. `news` says who changed what."""

    def __init__(self, news: str) -> None:
        super().__init__(f"{news} Load it again, and make your change to that version.")
        self.news = news


class StoreError(Exception):
    """The database or its disk failed. Nothing was saved, and no verdict may be shown."""


class Damaged(StoreError):
    """What is stored is not what was signed, or cannot be read."""


class Throttled(InputError):
    """Too many wrong tries."""
