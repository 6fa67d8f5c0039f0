"""A drawing's tooth size in every form that applies to its gear."""

from tolerances.feature import Feature
from tolerances.model import Length, Model
from tolerances.pins import shift_of, size_over_pins, span_of, usual_pin, usual_span_teeth


class ToothSizes(Model):
    """Each pair is the least and the most."""

    tooth_thickness: tuple[Length, Length]
    profile_shift: tuple[float, float]
    size_over_pins: tuple[Length, Length] | None = None
    pin_diameter: Length | None = None
    span: tuple[Length, Length] | None = None
    span_teeth: int | None = None


def tooth_sizes(feature: Feature) -> ToothSizes | None:
    gear, ends = feature.gear, feature.thickness
    if ends is None:
        return None
    found: dict[str, object] = {
        "tooth_thickness": ends,
        "profile_shift": sorted(round(shift_of(gear, end), 6) for end in ends),
    }
    if gear.is_cylindrical:
        pin, teeth = feature.pin_diameter or usual_pin(gear), feature.span_teeth or usual_span_teeth(gear)
        over_pins = [size for end in ends if (size := size_over_pins(gear, end, pin))]
        if len(over_pins) == len(ends):
            found |= {"size_over_pins": sorted(over_pins), "pin_diameter": pin}
        if gear.coast_pressure_angle in (None, gear.pressure_angle) and teeth <= gear.pitches_to_roll:
            found |= {"span": sorted(span_of(gear, end, teeth) for end in ends), "span_teeth": teeth}
    return ToothSizes.model_validate(found)
