"""What a unit load on its drive flank does to the middle one of three teeth, on a rim that is held all round."""

import math
from dataclasses import dataclass

import numpy as np

from tolerances.fitness.roots.outline import Array, Tooth, polar
from tolerances.fitness.roots.solid import Solid

_SKIN, _RIM = 0.8, 4.0  # modules below the root
_CLEAR_OF_THE_ROOT = 0.3  # of the flank; a point load nearer than that shows in the root's stress


@dataclass(frozen=True)
class Fineness:
    """Elements along each side's root and flank, and from the surface inward."""

    root: int
    flank: int
    depth: int


FINE, ROUGH = Fineness(15, 8, 7), Fineness(10, 3, 3)


def _between(outer: Array, inner: Array, elements: int, grading: float) -> Array:
    corners = np.linspace(0, 1, elements + 1) ** grading
    shares = np.interp(np.arange(2 * elements + 1) / 2, np.arange(elements + 1), corners)
    return np.asarray(outer[:, None] + np.outer(inner - outer, shares))


def _grids(tooth: Tooth, fineness: Fineness) -> tuple[list[Array], list[Array]]:
    """Mesh each side with a skin that follows the outline to the tooth's middle, and the rim under it."""
    module, knee = tooth.gear.module, 2 * (2 * fineness.root // 5)
    profiles = [tooth.profile(index, 2 * fineness.root + 1, 2 * fineness.flank + 1) for index in (0, 1)]
    room = min(1.0, 0.6 * tooth.root_radius / (_RIM * module))  # a pinion has no room for a whole rim
    under, bore = (tooth.root_radius - room * depth * module for depth in (_SKIN, _RIM))
    middle = (profiles[0][knee:] + profiles[1][knee:]) / 2
    height = abs(middle)
    spine = polar(
        height - (height[0] - under) * ((height[-1] - height) / np.ptp(height)) ** 2, np.angle(middle)
    )
    spine[1::2] = (spine[:-1:2] + spine[2::2]) / 2
    skins, rims = [], []
    for profile in profiles:
        angles = np.linspace(np.angle(profile[0]), np.angle(spine[0]), knee + 1)
        skins.append(_between(profile, np.append(polar(under, angles[:-1]), spine), fineness.depth, 1.7))
        rims.append(_between(polar(under, angles), polar(bore, angles), fineness.depth - 1, 1.4))
    return skins, rims


class Bending:
    """A tooth of unit modulus, face width and force. A load is placed by its roll from the base circle."""

    def __init__(self, tooth: Tooth, poisson: float, fineness: Fineness = FINE) -> None:
        self.tooth, side, pitch = tooth, tooth.sides[0], polar(1, math.tau / tooth.gear.teeth)
        self.skins, rims = _grids(tooth, fineness)
        turns = (1 / pitch, 1, pitch)
        self._solid = solid = Solid([grid * turn for turn in turns for grid in (*self.skins, *rims)], poisson)
        bore = [rim[:, -1] * turn for turn in turns for rim in rims]
        ends = [
            grids[index][0] * turn for grids in (self.skins, rims) for index, turn in enumerate(turns[::-2])
        ]
        held = solid.nodes_at(np.concatenate(bore + ends))

        form = 2 * fineness.root
        loaded = self.skins[0][form + 1 :, 0]
        self._rolls = side.roll_at(abs(loaded))
        # Along the line of action, which touches the base circle.
        inward = -1j * loaded / abs(loaded) * polar(1, -np.arctan(self._rolls / side.base_radius))
        forces = np.zeros((len(solid.points), len(loaded)), complex)
        forces[solid.nodes_at(loaded), np.arange(len(loaded))] = inward
        self._moved = solid.displaced(forces, held, held)

        drive, coast = (skin[: form + 1, 0] for skin in self.skins)
        self._tension = solid.stress_along(np.append(drive[:0:-1], coast[: form // 3] * pitch), self._moved)
        self._compression = -solid.stress_along(coast, self._moved)

        # Where the load's line crosses the tooth's middle, the surface's own dent does not show.
        spine = self.skins[0][2 * (2 * fineness.root // 5) :, -1]
        shifts, gives, depths = self._moved[solid.nodes_at(spine)], [], []
        for case, (point, direction) in enumerate(zip(loaded, inward, strict=True)):
            seen = (spine - point) / direction
            gives.append(np.interp(0, seen.imag, (shifts[:, case] / direction).real))
            depths.append(np.interp(0, seen.imag, seen.real))
        self._gives, self._depths = np.array(gives), np.array(depths)

    def _at(self, table: Array, roll: float) -> Array:
        """Interpolate between the columns of the two nearest loads."""
        count = len(self._rolls)
        place = max(_CLEAR_OF_THE_ROOT * count, float(np.interp(roll, self._rolls, np.arange(count))))
        low = min(int(place), count - 2)
        return np.asarray(table[:, low] + (place - low) * (table[:, low + 1] - table[:, low]))

    def tension(self, roll: float) -> Array:
        """Give the tension along the root on the loaded side."""
        return self._at(self._tension, roll)

    def compression(self, roll: float) -> Array:
        return self._at(self._compression, roll)

    def give(self, rolls: Array) -> Array:
        """How far the tooth's middle moves along the line of action."""
        return np.asarray(np.interp(rolls, self._rolls, self._gives))

    def depth(self, rolls: Array) -> Array:
        """Give the distance from the flank to the tooth's middle, along the line of action."""
        return np.asarray(np.interp(rolls, self._rolls, self._depths))

    def field(self, roll: float) -> list[Array]:
        """The stress in each cell of `skins`."""
        return [self._solid.stress_over(skin, self._at(self._moved, roll)) for skin in self.skins]
