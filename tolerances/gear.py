"""A gear and its master, in millimeters and degrees."""

import math
from dataclasses import dataclass

from tolerances.units import MM_PER_INCH


@dataclass(frozen=True)
class Gear:
    """One toothed feature. Module, pressure angles and thickness are in the normal plane."""

    teeth: int
    module: float
    pressure_angle: float = 20.0
    helix_angle: float = 0.0
    internal: bool = False
    coast_pressure_angle: float | None = None
    sector_teeth: int | None = None
    tip_diameter: float | None = None
    face_width: float | None = None

    @property
    def diametral_pitch(self) -> float:
        # Rounded, so that 32 DP is still inside a band that ends at 32.
        return round(MM_PER_INCH / self.module, 9)

    @property
    def transverse_module(self) -> float:
        return self.module / math.cos(math.radians(self.helix_angle))

    @property
    def pitch_diameter(self) -> float:
        return round(self.teeth * self.transverse_module, 9)

    @property
    def pitch_angle(self) -> float:
        """Degrees from one tooth to the next: the window of the tooth-to-tooth error."""
        return 360 / self.teeth

    @property
    def side(self) -> int:
        """+1 if more material moves the master away; -1 in a ring, where it moves the centers together."""
        return -1 if self.internal else 1

    @property
    def is_round(self) -> bool:
        """Whether a roll comes back to where it began."""
        return self.sector_teeth is None

    @property
    def pitches_to_roll(self) -> int:
        return self.teeth if self.sector_teeth is None else self.sector_teeth - 1

    @property
    def arc(self) -> float:
        """Degrees that a whole roll covers."""
        return 360.0 if self.is_round else self.pitches_to_roll * self.pitch_angle

    @property
    def mean_tangent(self) -> float:
        """Give the mean tangent of the two flanks' normal pressure angles."""
        angles = (self.pressure_angle, self.coast_pressure_angle or self.pressure_angle)
        return sum(math.tan(math.radians(angle)) for angle in angles) / 2

    @property
    def flank_angles(self) -> tuple[float, float]:
        """Transverse pressure angles of the drive and the coast flank, in radians."""
        helix = math.cos(math.radians(self.helix_angle))
        drive, coast = self.pressure_angle, self.coast_pressure_angle or self.pressure_angle
        return (
            math.atan(math.tan(math.radians(drive)) / helix),
            math.atan(math.tan(math.radians(coast)) / helix),
        )


@dataclass(frozen=True)
class Master:
    """The master gear. Its pitch, pressure angles and helix are the gear's."""

    teeth: int
    tooth_thickness: float
    tip_diameter: float | None = None
    test_radius: float | None = None  # as marked on it
    runout: float | None = None

    def pitch_radius(self, gear: Gear) -> float:
        return self.teeth * gear.transverse_module / 2
