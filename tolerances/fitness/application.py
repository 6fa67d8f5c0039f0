"""Where a gear works: the optional `[application]` table of a part file.

Lengths are in the part's unit. A metric part gives N·m, kW and MPa; an inch part lb·in, hp and psi.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tolerances.drawing import Band, Number, Size, Teeth
from tolerances.model import Model, added

Positive = Annotated[float, Field(ge=1e-9, le=1e12), Number]
Factor = Annotated[float, Field(ge=0, le=1000), Number]
Expansion = Annotated[float, Field(ge=0, le=500), Number]  # µm/(m·K)
Growth = Annotated[float, Field(ge=0, le=0.05), Number]  # per unit length
Poisson = Annotated[float, Field(ge=0, le=0.5), Number]
Celsius = Annotated[float, Field(ge=-100, le=300), Number]

Resin = Literal[
    "abs",
    "acetal",
    "nylon",
    "cast-nylon-6",
    "impact-nylon-66",
    "polycarbonate",
    "polyester",
    "polyurethane",
    "uhmwpe",
]
Lubrication = Literal["oil", "grease", "dry"]
Load = Literal["steady", "light-shock", "medium-shock", "heavy-shock"]
Duty = Literal["8-10-hours", "24-hours", "3-hours", "half-hour"]


class Mate(Model):
    teeth: Teeth
    tooth_thickness: Band
    expansion: Expansion
    internal: bool = False
    total_composite: Size | None = None
    tip_diameter: Size | None = None
    moisture_growth: Growth = 0
    modulus: Positive | None = None
    poisson: Poisson | None = None
    root_diameter: Size | None = added(None)
    rack_tip_radius: Annotated[float, Field(ge=0, le=100), Number] | None = added(None)
    face_width: Size | None = added(None)


class Bs6168Factors(Model):
    """The factors that users take from their own copy of the standard."""

    form_factor: Positive | None = None
    contact_ratio_factor: Positive | None = None
    application_factor: Positive | None = None
    size_factor: Positive | None = None
    limit_stress: Positive | None = None
    friction: Factor | None = None
    k_a: Factor | None = None
    k_b: Factor | None = None
    k_m: Annotated[float, Field(ge=0, le=2), Number] | None = None
    housing_area: Positive | None = None  # m²


class Application(Model):
    mate: Mate | None = None
    center_distance: Band | None = None
    housing_expansion: Expansion | None = None
    face_width: Size | None = None  # that the two gears share
    torque: Positive | None = None  # on this gear
    power: Positive | None = None
    speed: Positive | None = None  # rpm of this gear
    life_cycles: Positive | None = None
    lubrication: Lubrication | None = None
    load: Load = "steady"
    duty: Duty = "8-10-hours"
    coldest: Celsius = 20
    hottest: Celsius = 20
    moisture_growth: Growth = 0
    resin: Resin | None = None
    glass_filled: bool = False
    stub_teeth: bool = False
    modulus: Positive | None = None
    poisson: Poisson | None = None
    failure_stress: Positive | None = None  # at life_cycles, for Hall and Alvord's method
    bs6168: Bs6168Factors | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.torque and self.power:
            raise ValueError("give torque or power, not both.")
        if self.coldest > self.hottest:
            raise ValueError("coldest is above hottest. Swap them.")
        return self
