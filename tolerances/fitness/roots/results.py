"""What a finite-element study gives. Reading one needs no solver."""

from typing import Any

from tolerances.model import Length, Model
from tolerances.units import Unit

Table = tuple[tuple[float, ...], ...]


class SinglePair(Model):
    gear_mpa: float
    mate_mpa: float


class Shared(SinglePair):
    contact_ratio: float  # under load


class Patch(Model):
    """A grid over one side of the gear's tooth, in mm, and the stress in each cell with one pair in contact."""

    x: Table
    y: Table
    mpa: Table


class ToothStress(Model):
    single_pair: SinglePair
    shared: Shared
    contact_ratio: float  # without load
    clears_mate: bool
    clears_master: bool
    mate_cut: Length  # how deep a tip would go into a root
    master_cut: Length
    patches: tuple[Patch, ...]
    outline: Table  # x and y in mm, of one pitch of the gear in the middle of its drawing's thickness


class DesignedGear(Model):
    tooth_thickness: Length
    tip_diameter: Length
    root_diameter: Length | None = None


class Design(ToothStress):
    pressure_angle: float
    coast_pressure_angle: float
    gear: DesignedGear
    mate: DesignedGear
    master: DesignedGear


class RootStress(ToothStress):
    """An estimate, never a verdict. Its own figures are for the fillet that a rack would generate."""

    teeth: int
    tooth_thickness: Length
    center_distance: Length
    notes: tuple[str, ...]
    optimized: ToothStress | None = None
    design: Design | None = None

    @property
    def best(self) -> ToothStress:
        """The last that was asked for."""
        return self.design or self.optimized or self

    def figures(self, units: Unit) -> dict[str, Any]:
        """Give the results as JSON data, without the pictures and outlines."""
        drawn = dict.fromkeys(("patches", "outline"), True)
        left_out: dict[str, Any] = drawn | {"optimized": drawn, "design": drawn}
        return self.model_dump(mode="json", context={"units": units}, exclude=left_out, exclude_none=True)
