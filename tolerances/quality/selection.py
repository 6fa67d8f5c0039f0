"""Which pieces a statistic is of."""

from typing import Any
from uuid import UUID

from pydantic import Field

from tolerances.days import DayOrMoment
from tolerances.model import Line, Model
from tolerances.record import Cavity


class Selection(Model):
    """A piece must fit all that is given."""

    run: Line = ""
    mold: Line = ""
    lot: Line = ""
    supplier: Line = ""
    press: Line = ""
    cavity: Cavity | None = None
    station: Line = ""
    since: DayOrMoment | None = Field(None, description="A day, or a time such as 2026-03-01 14:30.")
    until: DayOrMoment | None = Field(None, description="A day is taken in whole. A time is the end.")
    after: UUID | None = Field(
        None, title="Molded since", description="An event of a run or a mold, such as a repair."
    )
    trials: bool = Field(False, title="With mold trials")
    returned: bool = Field(False, title="With returned gears")
    check_gears: bool = Field(False, title="With check gears")

    @property
    def asked(self) -> dict[str, Any]:
        """What was given, as it stands in an address or in a stored report."""
        return self.model_dump(mode="json", include=set(Selection.model_fields), exclude_defaults=True)
