"""An application's load in SI, and the conversions that the inch-based methods need."""

import math
from dataclasses import dataclass

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.fitness.application import Application
from tolerances.units import Unit, to_mm

MPA_PER_PSI = 0.006894757293
NEWTONS_PER_POUND = 4.448221615
NEWTON_METERS_PER_POUND_INCH = NEWTONS_PER_POUND * 0.0254
KILOWATTS_PER_HORSEPOWER = 0.745699872
FEET_A_MINUTE_PER_METER_A_SECOND = 60 / 0.3048
_SOFTEST, _STIFFEST = 100, 700_000  # MPa: a polyester elastomer, and tungsten carbide


def stress_in_mpa(stress: float, units: Unit) -> float:
    return stress * (MPA_PER_PSI if units == "in" else 1)


def modulus_in_mpa(modulus: float, units: Unit, whose: str) -> float:
    """Refuses one typed in GPa, or in the other unit."""
    mpa = stress_in_mpa(modulus, units)
    if not _SOFTEST <= mpa <= _STIFFEST:
        unit = "psi" if units == "in" else "MPa"
        raise InputError(f"No gear is made of a material with the {whose}'s modulus. Give it in {unit}.")
    return mpa


def format_stress(mpa: float, units: Unit) -> str:
    return f"{mpa / MPA_PER_PSI:,.0f} psi" if units == "in" else f"{mpa:.1f} MPa"


def format_torque(newton_meters: float, units: Unit) -> str:
    value, unit = (
        (newton_meters / NEWTON_METERS_PER_POUND_INCH, "lb·in") if units == "in" else (newton_meters, "N·m")
    )
    return f"{value:,.{max(0, 2 - math.floor(math.log10(value)))}f} {unit}"


@dataclass(frozen=True)
class Loading:
    """The load on the gear. What the application leaves out is None."""

    torque: float | None  # N·m
    speed: float | None  # rpm
    face_width: float | None  # mm
    pitch_diameter: float  # mm

    @property
    def force(self) -> float:
        """Tangential, in N."""
        assert self.torque is not None
        return 2000 * self.torque / self.pitch_diameter

    @property
    def velocity(self) -> float:
        """Give the speed at the pitch line, in m/s."""
        assert self.speed is not None
        return math.pi * self.pitch_diameter * self.speed / 60_000


def loading_of(feature: Feature, application: Application) -> Loading:
    inch = feature.units == "in"
    torque = application.torque and application.torque * (NEWTON_METERS_PER_POUND_INCH if inch else 1)
    if application.power and application.speed:
        watts = 1000 * application.power * (KILOWATTS_PER_HORSEPOWER if inch else 1)
        torque = watts / (application.speed * math.tau / 60)
    width = (
        to_mm(application.face_width, feature.units) if application.face_width else feature.gear.face_width
    )
    return Loading(torque, application.speed, width, feature.gear.pitch_diameter)
