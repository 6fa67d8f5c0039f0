"""The kinds of gear. Each class gives its window and its arc, as `Gear` does, and its size against a master.

But for the cylindrical gear's, the sizes are derived from a common rack, and the practice is recalled.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

from tolerances import mesh
from tolerances.gear import Gear, Master

Kind = Literal["cylindrical", "worm", "worm-gear", "rack", "bevel", "face"]
# A roll is checked for gaps, flats and haste stretch by stretch, and a worm's few pitches are too long for that.
_FEWEST_STRETCHES = 12


@dataclass(frozen=True)
class Cylindrical(Gear):
    """A spur or helical gear, ring or sector. The other kinds say where they differ from it."""

    noun: ClassVar[str] = "gear"
    size_title: ClassVar[str] = "Testing radius"
    distance_title: ClassVar[str] = "Tight-mesh center distance"
    is_cylindrical: ClassVar[bool] = True  # so the standards, pins, spans and mesh checks apply
    has_runout: ClassVar[bool] = True

    @property
    def nominal_size(self) -> float | None:
        """The testing radius with standard teeth; None if the drawing does not give it."""
        return self.pitch_diameter / 2

    @property
    def master_helix(self) -> float:
        """The helix angle of its master, or the lead angle of a master worm."""
        return abs(self.helix_angle)

    @property
    def stretches_a_pitch(self) -> int:
        return 1

    @property
    def teeth_text(self) -> str:
        if self.sector_teeth:
            return f"sector of {self.sector_teeth} in {self.teeth} teeth"
        return f"{self.teeth} teeth"

    @property
    def shape_texts(self) -> list[str]:
        texts = [f"helix {self.helix_angle:g}°"] if self.helix_angle else []
        return [*texts, "internal"] if self.internal else texts

    def turns_a_spindle_turn(self, master: Master) -> float:
        """How far it goes, in its own angles, when the bench says that one revolution was made."""
        return 1.0

    def master_radius(self, master: Master) -> float:
        return master.teeth * self.module / (2 * math.cos(math.radians(self.master_helix)))

    def master_test_radius(self, master: Master) -> float:
        """Give the test radius that the master's tooth thickness comes to."""
        excess = master.tooth_thickness - math.pi * self.module / 2
        return self.master_radius(master) + excess / (2 * self.mean_tangent)

    def radius_offset(self, master: Master) -> float:
        """Add this to the slide's distance to get the testing radius."""
        return -self.side * (master.test_radius or self.master_radius(master))

    def tight_distance(self, thickness: float, master: Master) -> float:
        """Give where the slide stands, with teeth this thick and no backlash."""
        return mesh.tight_mesh_distance(self, thickness, master)

    def thickness_at(self, distance: float, master: Master) -> float | None:
        """The reverse; None where no tooth could give it."""
        return mesh.functional_thickness(self, distance, master)

    def check_master(self, thickness: float, master: Master) -> None:
        mesh.check_mesh(self, thickness, master)


@dataclass(frozen=True)
class _OnARack(Cylindrical):
    """The slide moves in proportion to the thickness of the teeth."""

    is_cylindrical = False

    @property
    def _travel_a_thickness(self) -> float:
        return 1 / (2 * self.mean_tangent)

    def _standard_distance(self, master: Master) -> float:
        return (self.nominal_size or 0.0) + self.master_radius(master)

    def tight_distance(self, thickness: float, master: Master) -> float:
        excess = thickness + master.tooth_thickness - math.pi * self.module
        return self._standard_distance(master) + excess * self._travel_a_thickness

    def thickness_at(self, distance: float, master: Master) -> float | None:
        excess = (distance - self._standard_distance(master)) / self._travel_a_thickness
        thickness = excess + math.pi * self.module - master.tooth_thickness
        return thickness if 0 < thickness < math.pi * self.module else None

    def check_master(self, thickness: float, master: Master) -> None:
        """No contact ratio is worked out for these."""


@dataclass(frozen=True)
class Worm(_OnARack):
    """`teeth` are its starts, and its helix angle is 90° less its lead angle. The axes are crossed square."""

    noun = "worm"

    @property
    def master_helix(self) -> float:
        return 90 - self.helix_angle

    @property
    def stretches_a_pitch(self) -> int:
        return math.ceil(_FEWEST_STRETCHES / self.teeth)

    @property
    def teeth_text(self) -> str:
        return "worm, 1 start" if self.teeth == 1 else f"worm, {self.teeth} starts"

    @property
    def shape_texts(self) -> list[str]:
        return [f"lead angle {self.master_helix:.6g}°"]


@dataclass(frozen=True)
class WormGear(_OnARack):
    """Its master is a worm, whose lead angle is this gear's helix angle."""

    noun = "worm gear"

    @property
    def teeth_text(self) -> str:
        return f"worm gear, {super().teeth_text}"

    def master_radius(self, master: Master) -> float:
        return master.teeth * self.module / (2 * math.sin(math.radians(self.master_helix)))


@dataclass(frozen=True)
class Rack(_OnARack):
    """Its length is laid out over 360°, as a sector with all its teeth. The bench's turns are the master's."""

    pitch_height: float | None = None  # from its back

    noun = "rack"
    size_title = "Testing height"
    distance_title = "Tight-mesh distance from the master's axis to the back"
    has_runout = False

    @property
    def nominal_size(self) -> float | None:
        return self.pitch_height

    @property
    def teeth_text(self) -> str:
        return f"rack, {self.teeth} teeth"

    def turns_a_spindle_turn(self, master: Master) -> float:
        return master.teeth / self.teeth


@dataclass(frozen=True)
class Bevel(_OnARack):
    """The slide moves along its axis, and reads the mounting distance."""

    cone_angle: float = 90.0  # of the pitch cone
    mounting_distance: float | None = None

    noun = "bevel gear"
    size_title = "Mounting distance"
    distance_title = "Tight-mesh mounting distance"

    @property
    def nominal_size(self) -> float | None:
        return self.mounting_distance

    @property
    def teeth_text(self) -> str:
        return f"{self.noun}, {super().teeth_text}"

    @property
    def shape_texts(self) -> list[str]:
        return [*super().shape_texts, f"pitch angle {self.cone_angle:.4g}°"]

    @property
    def _travel_a_thickness(self) -> float:
        return super()._travel_a_thickness / math.sin(math.radians(self.cone_angle))

    def _standard_distance(self, master: Master) -> float:
        return self.mounting_distance or 0.0

    def radius_offset(self, master: Master) -> float:
        return 0.0


@dataclass(frozen=True)
class Face(Bevel):
    """A bevel gear of 90°, rolled against a spur pinion."""

    noun = "face gear"

    @property
    def shape_texts(self) -> list[str]:
        return []


def in_stretches(gear: Cylindrical, master: Master) -> tuple[Cylindrical, Master]:
    """The pair with a tooth for each stretch that a roll is checked by. They turn as the true ones do."""
    times = gear.stretches_a_pitch
    return replace(gear, teeth=gear.teeth * times), replace(master, teeth=master.teeth * times)
