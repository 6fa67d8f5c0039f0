"""The tables of a part file, as the drawing prints them: lengths are in the part's own unit."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from tolerances.kinds import Kind
from tolerances.limits import DecisionRule
from tolerances.model import Line, Model, added
from tolerances.standards import STANDARDS, as_key, find_standard
from tolerances.units import MM_PER_INCH


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false.")
    return value


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


Number = BeforeValidator(_not_a_flag)
AsText = BeforeValidator(_as_text)
Size = Annotated[float, Field(gt=0, le=10_000), Number]
Newtons = Annotated[float, Field(gt=0, le=500), Number]
Teeth = Annotated[int, Field(ge=3, le=2000), Number]
Starts = Annotated[int, Field(ge=1, le=2000), Number]  # teeth, of which a worm may have one
PressureAngle = Annotated[float, Field(ge=5, le=50), Number]
HelixAngle = Annotated[float, Field(ge=-60, le=60), Number]
Module = Annotated[float, Field(ge=0.02, le=50), Number]
DiametralPitch = Annotated[float, Field(ge=0.5, le=1000), Number]


class Band(Model):
    min: Size
    max: Size

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g}). Swap them.")
        return self


class ShiftBand(Band):
    min: Annotated[float, Field(ge=-3, le=3), Number]
    max: Annotated[float, Field(ge=-3, le=3), Number]


class Pitched(Model):
    module: Module | None = None
    diametral_pitch: DiametralPitch | None = None

    @model_validator(mode="after")
    def _one_pitch(self) -> Self:
        if self.module and self.diametral_pitch:
            raise ValueError("give module or diametral_pitch, not both.")
        return self

    @property
    def normal_module(self) -> float | None:
        return MM_PER_INCH / self.diametral_pitch if self.diametral_pitch else self.module


TOOTH_SIZES = ("tooth_thickness", "size_over_pins", "span", "profile_shift")
# Keys that only some kinds of gear have.
KINDS_OF_KEY: dict[str, tuple[Kind, ...]] = {
    "internal": ("cylindrical",),
    "size_over_pins": ("cylindrical",),
    "span": ("cylindrical",),
    "span_teeth": ("cylindrical",),
    "sector_teeth": ("cylindrical", "worm-gear", "bevel", "face"),
    "helix_angle": ("cylindrical", "worm-gear", "rack", "bevel"),
    "lead_angle": ("worm", "worm-gear"),
    "pitch_height": ("rack",),
    "pitch_angle": ("bevel",),
    "mounting_distance": ("bevel", "face"),
}
_FEWEST_TEETH = 3


class GearData(Pitched):
    kind: Kind = added("cylindrical")
    teeth: Starts
    pressure_angle: PressureAngle
    tooth_thickness: Band | None = None
    helix_angle: HelixAngle = 0
    internal: bool = False
    coast_pressure_angle: PressureAngle | None = None
    sector_teeth: Annotated[int, Field(ge=2), Number] | None = None
    tip_diameter: Size | None = None
    face_width: Size | None = None
    pin_diameter: Size | None = None
    size_over_pins: Band | None = added(None)
    span: Band | None = added(None)
    span_teeth: Annotated[int, Field(ge=2, le=1000), Number] | None = added(None)
    profile_shift: ShiftBand | None = added(None)
    lead_angle: Annotated[float, Field(ge=0.5, le=60), Number] | None = added(None)
    pitch_height: Size | None = added(None)
    pitch_angle: Annotated[float, Field(ge=5, lt=90), Number] | None = added(None)
    mounting_distance: Size | None = added(None)
    root_diameter: Size | None = added(None)
    rack_tip_radius: Annotated[float, Field(ge=0, le=100), Number] | None = added(None)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.normal_module is None:
            raise ValueError("the pitch is missing. Give module or diametral_pitch.")
        if self.sector_teeth and self.sector_teeth >= self.teeth:
            raise ValueError("sector_teeth must be fewer than teeth, which counts the full circle.")
        if self.teeth < _FEWEST_TEETH and self.kind != "worm":
            raise ValueError(f'teeth must be {_FEWEST_TEETH} or more. For a worm, add kind = "worm".')
        return self

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        for key, kinds in KINDS_OF_KEY.items():
            if getattr(self, key) and self.kind not in kinds:
                raise ValueError(
                    f"{key} is for the kind {' or '.join(kinds)}. Remove it, or change the kind."
                )
        if self.kind == "worm" and not self.lead_angle:
            raise ValueError("a worm needs its lead_angle. Add it.")
        if self.kind == "worm-gear" and bool(self.lead_angle) == bool(self.helix_angle):
            raise ValueError("a worm gear needs its helix_angle or its worm's lead_angle. Give one.")
        return self

    @model_validator(mode="after")
    def _one_tooth_size(self) -> Self:
        given = [key for key in TOOTH_SIZES if getattr(self, key)]
        if len(given) > 1:
            raise ValueError(f"{given[0]} and {given[1]} both give the tooth size. Keep one.")
        if self.size_over_pins and not self.pin_diameter:
            raise ValueError("size_over_pins needs its pin_diameter. Add it.")
        if bool(self.span) != bool(self.span_teeth):
            raise ValueError("span and span_teeth go together. Give both.")
        if self.span and self.coast_pressure_angle not in (None, self.pressure_angle):
            raise ValueError("asymmetric teeth have no span. Give tooth_thickness or size_over_pins.")
        return self


class MasterData(Pitched):
    """Pitch and angles may be left out. Where given, they are checked against the gear's."""

    teeth: Starts
    tooth_thickness: Size
    pressure_angle: PressureAngle | None = None
    coast_pressure_angle: PressureAngle | None = None
    helix_angle: HelixAngle | None = None
    tip_diameter: Size | None = None
    test_radius: Size | None = added(None, description="As marked on it.")
    runout: Size | None = added(None, description="Its own. It widens the bounds of every value.")


class QualityData(Model):
    standard: Annotated[Line, AfterValidator(as_key)] | None = None
    grade: Annotated[Line, AsText] | None = None
    tooth_to_tooth_grade: Annotated[Line, AsText] | None = None
    actual_sizes: bool = False
    total_composite: Size | None = None
    tooth_to_tooth: Size | None = None
    testing_radius: Band | None = None
    runout: Size | None = None
    nick_height: Size | None = None
    decision_rule: DecisionRule = "simple"
    uncertainty: Size | None = None
    balloon: Annotated[Line, AsText] = added("", description="Of the gear data on the drawing.")
    needs_proof: bool = added(False, title="Do not take the operator's word for a whole turn")
    take_out_master: bool = added(False, title="Take the master's runout out, where it can be separated")
    test_load: Newtons | None = added(None, title="Test load, N")

    @model_validator(mode="after")
    def _sets_a_limit(self) -> Self:
        if self.standard:
            standard = find_standard(self.standard)
            for written in filter(None, (self.grade, self.tooth_to_tooth_grade)):
                standard.grade(written)
        elif grade := self.grade or self.tooth_to_tooth_grade:
            having = [key for key, standard in STANDARDS.items() if standard.find_grade(grade)]
            raise ValueError(
                f"grade {grade} needs a standard, since each means something else by it. "
                f"Add standard = one of {', '.join(having or STANDARDS)}."
            )
        if not (self.grade or self.total_composite or self.tooth_to_tooth):
            raise ValueError(
                "give a standard and a grade, or the drawing's total_composite and tooth_to_tooth."
            )
        if (self.tooth_to_tooth or 0) > (self.total_composite or float("inf")) * 10:
            raise ValueError("tooth_to_tooth is far above total_composite. Check both and their unit.")
        return self


class Material(Model):
    name: Line = ""
    expansion: Annotated[float, Field(ge=0, le=500), Number] | None = Field(None, description="µm/(m·K)")


class Mold(Model):
    cavities: Annotated[int, Field(ge=1, le=256), Number] = 1
    gates: Annotated[int, Field(ge=1, le=64), Number] | None = None
    shrinkage: Annotated[float, Field(ge=0, le=0.1), Number] | None = Field(
        None, description="The allowance per unit length, such as 0.02."
    )
    wait_hours: Annotated[float, Field(gt=0, le=10_000), Number] | None = Field(
        None, description="After molding, before a roll counts."
    )
