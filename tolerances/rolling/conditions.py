"""How a roll was taken."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from tolerances.model import Length, Model, added

Celsius = Annotated[float, Field(ge=-40, le=150)]


class Turning(Model):
    """What a bench says about how the gear turns, beyond the readings."""

    one_way: bool = added(False, title="Take the operator's word that the gear is turned one way")
    turns: Annotated[float, Field(gt=0, le=1000)] | None = added(
        None,
        title="Turns in the file",
        description="If the readings are evenly spaced, as a tester saves them.",
    )
    turn_seconds: Annotated[float, Field(ge=0.1, le=3600)] | None = added(
        None, title="Seconds a turn", description="If a motor turns the gear."
    )
    counts_per_turn: Annotated[int, Field(ge=4, le=2**32)] | None = added(
        None, title="Encoder counts a turn", description="If the angles are counts, not degrees."
    )
    encoder_on: Literal["gear", "master"] = added("gear", title="The encoder turns with the")
    index_pulse: bool = added(
        False, title="An index gives the marks, once a turn", description="At a station, it presses F2."
    )
    response_time: Annotated[float, Field(gt=0, le=60)] | None = added(
        None, title="Gauge's response time, s", description="If it averages its readings."
    )

    @property
    def has_angles(self) -> bool:
        return bool(self.turns or self.turn_seconds or self.counts_per_turn or self.encoder_on == "master")

    @property
    def stated(self) -> dict[str, Any]:
        """The fields of this class that are not at their defaults."""
        return self.model_dump(include=set(Turning.model_fields))

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        encoder = self.counts_per_turn or self.encoder_on == "master"
        if sum(map(bool, (self.turns, self.turn_seconds, encoder, self.index_pulse))) > 1:
            raise ValueError(
                "give one of turns, seconds a turn, an encoder and an index pulse. Remove the others."
            )
        return self


class BenchUncertainty(Model):
    """Expanded uncertainties (k = 2), from a bench check."""

    total_composite: Length
    tooth_to_tooth: Length
    testing_radius: Length


class Conditions(Turning):
    """Lengths are mm. With the feature and the trace, these decide the verdict."""

    zero: Annotated[Length, Field(gt=0, le=10_000)] | None = None  # center distance where the gauge reads 0
    invert: bool = False
    judge_size: bool = True
    part_temperature: Celsius = 20
    room_temperature: Celsius = 20
    humidity: Annotated[float, Field(ge=0, le=100)] | None = None
    hours_since_molding: Annotated[float, Field(ge=0)] | None = None
    uncertainty: Annotated[Length, Field(gt=0, le=10)] | None = None  # the gauge's; expanded, k = 2
    marked_start: bool = False  # the roll began at the gear's marked tooth
    unfit_equipment: tuple[str, ...] = ()  # overdue or out of tolerance, a sentence each
    take_out_master: bool = added(False)  # the roll is invalid unless the master's runout can be separated
    # Of the master on the bench: how much larger its test radius is than that of the drawing's, and its runout.
    master_oversize: Annotated[Length, Field(ge=-10, le=10)] = added(0.0)
    master_runout: Annotated[Length, Field(ge=0, le=10)] | None = added(None)
    test_load: Annotated[float, Field(gt=0, le=500)] | None = added(None)  # N
    bench_uncertainty: BenchUncertainty | None = added(None)
    check_gear: Literal["due", "out"] | None = added(
        None
    )  # why the bench's check gear keeps it from being ready


class DialReadings(Model):
    """What an operator read off a plain dial indicator over one revolution, in mm."""

    lowest: Annotated[Length, Field(ge=-10_000, le=10_000)]
    highest: Annotated[Length, Field(ge=-10_000, le=10_000)]
    tooth_swing: Annotated[Length, Field(ge=0, le=10_000)]
    step: Annotated[Length, Field(gt=0, le=10)] | None = None  # the dial's graduation
