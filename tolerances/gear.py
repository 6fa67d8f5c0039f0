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
        """Degrees from one tooth to the next."""
        return 360 / self.teeth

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

    def pitch_radius(self, gear: Gear) -> float:
        return self.teeth * gear.transverse_module / 2
