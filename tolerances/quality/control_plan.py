"""The `[control]` table of a part file: the plan that its lots and runs follow."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from tolerances.drawing import Number
from tolerances.model import Grouped, Line, Model
from tolerances.quality.sampling import LARGEST_LOT, Scheme, sampling_plan

LARGEST_SAMPLE = 10_000
SampleSize = Annotated[int, Field(ge=1, le=LARGEST_SAMPLE), Grouped]
Accept = Annotated[int, Field(ge=0, le=LARGEST_SAMPLE)]
Level = Literal["S-1", "S-2", "S-3", "S-4", "I", "II", "III"]
CheckHours = Annotated[float, Field(ge=0.1, le=168), Number]
PLAN_KEYS = ("scheme", "aql", "level", "sample_size", "accept")


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


class ControlPlan(Model):
    scheme: Scheme | None = Field(None, title="Sampling plan")
    aql: Annotated[Line, BeforeValidator(_as_text)] | None = Field(
        None, title="AQL", description="For Z1.4 and c=0."
    )
    level: Level | None = Field(None, description="For Z1.4.")
    sample_size: SampleSize | None = Field(None, description="For a fixed sample.")
    accept: Accept | None = Field(None, title="Accept on", description="For a fixed sample or every piece.")
    check_hours: CheckHours | None = Field(None, title="Hours between checks")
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
