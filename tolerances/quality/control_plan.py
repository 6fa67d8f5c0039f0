"""The plan that a part's lots and runs follow, as the `[control]` table of a part file gives it."""

import re
from collections.abc import Collection
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from tolerances.drawing import Number
from tolerances.model import Grouped, Line, Model, Name, added
from tolerances.quality.sampling import LARGEST_LOT, Scheme, sampling_plan

LARGEST_SAMPLE = 10_000
SampleSize = Annotated[int, Field(ge=1, le=LARGEST_SAMPLE), Grouped]
Accept = Annotated[int, Field(ge=0, le=LARGEST_SAMPLE)]
Level = Literal["S-1", "S-2", "S-3", "S-4", "I", "II", "III"]
CheckHours = Annotated[float, Field(ge=0.1, le=168), Number]
PLAN_KEYS = ("scheme", "aql", "level", "sample_size", "accept")


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _by_name(written: object) -> object:
    """A form or a sheet has one cell for them all, such as "Bore: 8; Weight: 1"."""
    if not isinstance(written, str):
        return written or None
    pairs = [re.fullmatch(r"(.+)[:=](.+)", each.strip()) for each in written.split(";") if each.strip()]
    if not all(pairs):
        raise ValueError("must give each name with its hours. Write it as Bore: 8; Weight: 1.")
    return {pair[1].strip(): pair[2].strip() for pair in pairs if pair} or None


class ControlPlan(Model):
    scheme: Scheme | None = Field(None, title="Sampling plan")
    aql: Annotated[Line, BeforeValidator(_as_text)] | None = Field(
        None, title="AQL", description="For Z1.4 and c=0."
    )
    level: Level | None = Field(None, description="For Z1.4.")
    sample_size: SampleSize | None = Field(None, description="For a fixed sample.")
    accept: Accept | None = Field(None, title="Accept on", description="For a fixed sample or every piece.")
    check_hours: CheckHours | None = Field(None, title="Hours between checks")
    cavities_per_check: Annotated[int, Field(ge=1, le=256), Number] | None = added(
        None, description="They take turns. Left empty, a check takes every open cavity."
    )
    characteristic_hours: Annotated[dict[Name, CheckHours] | None, BeforeValidator(_by_name)] = added(
        None,
        title="Own intervals, in hours",
        description="Of further characteristics, as Bore: 8; Weight: 1.",
    )
    ppk: Annotated[float, Field(gt=0, le=10), Number] | None = added(None, title="Ppk target")
    customer: Line = ""
    every_cavity: bool = Field(False, title="A lot needs a piece from each open cavity")

    @model_validator(mode="after")
    def _gives_a_plan(self) -> Self:
        if self.scheme is None:
            if any(getattr(self, key) is not None for key in PLAN_KEYS):
                raise ValueError("the sampling plan needs its scheme. Add it.")
            return self
        sampling_plan(
            self.scheme, LARGEST_LOT, self.aql, level=self.level or "II", sample_size=self.sample_size,
            accept=self.accept or 0,
        )  # fmt: skip
        return self

    def hours_of(self, name: str) -> float | None:
        """The interval of a feature or a characteristic. Without one, it is in every check."""
        return (self.characteristic_hours or {}).get(name, self.check_hours)

    def only_for(self, names: Collection[str]) -> Self:
        """The plan without the intervals of any other characteristics."""
        hours = {name: each for name, each in (self.characteristic_hours or {}).items() if name in names}
        return self.model_copy(update={"characteristic_hours": hours or None})
