"""Whether another gear's teeth clear a fillet."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from tolerances.fitness.roots.outline import Array, Side, Tooth, polar, resampled
from tolerances.mesh import involute


@dataclass(frozen=True)
class Visitor:
    """A gear that rolls in these teeth, at its least center distance. It may bear on either flank."""

    tooth: Tooth
    distance: float

    @property
    def deepest(self) -> float:
        return self.distance - self.tooth.tip_radius

    def working_angle(self, side: Side, index: int) -> float:
        return math.acos(min(1.0, (side.base_radius + self.tooth.sides[index].base_radius) / self.distance))

    def lowest_roll(self, side: Side, index: int) -> float:
        """Give the roll at which its tip leaves the flank; negative if it would undercut."""
        line = self.distance * math.sin(self.working_angle(side, index))
        return float(line - self.tooth.sides[index].roll_at(self.tooth.tip_radius))

    def seen_from(self, side: Side, index: int, points: Array, turns: Array) -> Array:
        """Points of its own side, in this side's frame, once it has turned so far with the two flanks touching."""
        own = self.tooth.sides[index]
        # At turn 0 the flanks meet at the pitch point, on the line of centers.
        lead = involute(side.pressure_angle) - involute(self.working_angle(side, index))
        in_place = self.distance - points * polar(1, turns - lead)
        return np.asarray(in_place * polar(1, lead + turns * own.base_radius / side.base_radius))

    def reach(self, side: Side, index: int, radii: Array) -> Array:
        """The least angle at which its tip's corner passes each radius."""
        tip, far = self.tooth.tip_radius, self.distance
        swing = np.arccos(np.clip((far**2 + tip**2 - radii**2) / (2 * far * tip), -1, 1))
        corner = self.tooth.sides[index].angle_at(tip)
        level = involute(side.pressure_angle) - involute(self.working_angle(side, index)) - corner
        passes = (self.seen_from(side, index, polar(tip, corner), level + way * swing) for way in (-1, 1))
        return np.asarray(np.min([np.angle(each) for each in passes], axis=0))


def room_at(points: Array, side: Side, index: int, visitor: Visitor) -> Array:
    """How far each point lies from the path of the visitor's tip; negative if it is in the way."""
    top = max(side.form_radius, visitor.deepest) + 0.2 * visitor.tooth.gear.module
    radii = visitor.deepest + (top - visitor.deepest) * np.linspace(0, 1, 200) ** 2
    path = polar(radii, visitor.reach(side, index, radii))
    land = np.linspace(2 * visitor.tooth.gear.module / side.pitch_radius, 0, 40, endpoint=False)
    path = np.append(path[0] * polar(1, land), path)
    in_the_way = (abs(points) > visitor.deepest) & (
        np.angle(points) > visitor.reach(side, index, abs(points))
    )
    steps, offsets = np.diff(path), points[:, None] - path[:-1]
    apart = abs(offsets - np.clip((offsets / steps).real, 0, 1) * steps).min(axis=1)
    return np.where(in_the_way, -apart, apart)


def deepest_cut(tooth: Tooth, visitor: Visitor) -> float:
    """Rolls the visitor's outline through the gap, on each flank in turn. How far it goes into the tooth, or 0."""
    other, cuts = visitor.tooth, [0.0, tooth.root_radius - visitor.deepest]
    swing = math.acos(np.clip(1 - (tooth.tip_radius - visitor.deepest) / other.tip_radius, -1, 1))
    for index, side in enumerate(tooth.sides):
        own = other.sides[index]
        radii = np.linspace(max(own.base_radius, own.pitch_radius), other.tip_radius, 12)
        corner = own.angle_at(other.tip_radius)
        land = polar(other.tip_radius, corner - np.linspace(0, other.tip_thickness / other.tip_radius, 6))
        outline = np.append(polar(radii, own.angle_at(radii)), land)
        swept = visitor.seen_from(side, index, outline[:, None], np.linspace(-swing, swing, 800)).ravel()
        swept = swept[(abs(swept) < tooth.tip_radius) & (np.angle(swept) < np.angle(side.fillet[0]))]
        edge = np.append(resampled(side.fillet, 1000)[:-1], side.flank(tooth.tip_radius, 1000))
        middles, steps = (edge[1:] + edge[:-1]) / 2, np.diff(edge)
        apart, nearest = KDTree(np.c_[middles.real, middles.imag]).query(np.c_[swept.real, swept.imag])
        inside = -((swept - middles[nearest]) * abs(steps[nearest]) / steps[nearest]).imag
        # Beside a corner or past an end, the nearest step's line says nothing.
        cuts.append(inside[apart < abs(inside) + abs(steps[nearest])].max(initial=0))
    return float(max(cuts))


def cut_by(tooth: Tooth, visitor: Visitor) -> float:
    """Touching flanks are no cut, so it allows for the outline's own rounding."""
    depth = deepest_cut(tooth, visitor)
    return depth if depth > 1e-4 * tooth.gear.module else 0.0


def clears(tooth: Tooth, visitor: Visitor) -> bool:
    return not cut_by(tooth, visitor)
