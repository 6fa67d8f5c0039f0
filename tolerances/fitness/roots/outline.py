"""A tooth's outline. The gear's center is 0, the tooth lies along the real axis, and its drive side faces +θ."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tolerances.errors import InputError
from tolerances.gear import Gear
from tolerances.mesh import involute

Array = Any  # NumPy's own types lose track of mixed real and complex arithmetic
FILLET_POINTS = 240


def polar(radius: ArrayLike, angle: ArrayLike) -> Array:
    return np.asarray(radius) * np.exp(1j * np.asarray(angle))


def resampled(curve: Array, count: int, per_radian: float = 0) -> Array:
    """Evenly along it, where each radian that it turns counts as `per_radian` of length."""
    steps = np.diff(curve)
    turns = np.pad(np.abs(np.angle(steps[1:] / steps[:-1])), 1)
    along = np.append(0, np.cumsum(np.abs(steps) + per_radian * (turns[1:] + turns[:-1]) / 2))
    return np.interp(np.linspace(0, along[-1], count), along, curve)


@dataclass(frozen=True, eq=False)
class Side:
    """One side, drawn as if it faced +θ and its involute crossed the pitch circle at θ = 0."""

    pitch_radius: float
    pressure_angle: float  # radians
    fillet: Array  # from the root circle up to the involute

    @property
    def base_radius(self) -> float:
        return self.pitch_radius * math.cos(self.pressure_angle)

    @property
    def form_radius(self) -> float:
        """Give the radius at which the involute begins."""
        return float(abs(self.fillet[-1]))

    def roll_at(self, radius: ArrayLike) -> Any:
        """The length of the line of action from the base circle."""
        return np.sqrt(np.maximum(0, np.square(radius) - self.base_radius**2))

    def angle_at(self, radius: ArrayLike) -> Any:
        tangent = self.roll_at(radius) / self.base_radius
        return involute(self.pressure_angle) - tangent + np.arctan(tangent)

    def flank(self, tip_radius: float, count: int) -> Array:
        radii = np.linspace(self.form_radius, tip_radius, count)
        return polar(radii, self.angle_at(radii))


@dataclass(frozen=True, eq=False)
class Tooth:
    """Its sides turn with its thickness, and the root circle fills what they leave."""

    gear: Gear
    thickness: float
    tip_radius: float
    root_radius: float
    sides: tuple[Side, Side]  # drive and coast

    @property
    def half_angle(self) -> float:
        return self.thickness / self.gear.pitch_diameter

    @property
    def gap_angle(self) -> float:
        """Give the angle of the gap between teeth, at the pitch circle."""
        return math.tau / self.gear.teeth - 2 * self.half_angle

    @property
    def tip_thickness(self) -> float:
        angles = sum(side.angle_at(self.tip_radius) for side in self.sides)
        return float(self.tip_radius * (2 * self.half_angle + angles))

    def placed(self, index: int, points: Array) -> Array:
        """Move points from the frame of the drive side (0) or the coast side (1) to the tooth's."""
        turned = points * polar(1, self.half_angle)
        return turned.conj() if index else turned

    def root(self, index: int) -> Array:
        """Give the points from the middle of the root land up to the involute."""
        fillet = self.sides[index].fillet
        land = (self.gap_angle - sum(np.angle(side.fillet[0]) for side in self.sides)) / 2
        if land * self.root_radius > 1e-6 * self.gear.module:
            fillet = np.append(fillet[0] * polar(1, np.linspace(land, 0, 40, endpoint=False)), fillet)
        return self.placed(index, fillet)

    def profile(self, index: int, root_count: int, flank_count: int) -> Array:
        """Give the points from the middle of the root land to the tip's corner. Root and flank share one."""
        root = resampled(self.root(index), root_count, 0.6 * self.gear.module)
        return np.append(root[:-1], self.placed(index, self.sides[index].flank(self.tip_radius, flank_count)))

    def outline(self) -> Array:
        """One pitch of it, counterclockwise, in about 160 points."""
        drive, coast = (self.profile(index, 40, 40) for index in (0, 1))
        tip = polar(self.tip_radius, np.linspace(np.angle(coast[-1]), np.angle(drive[-1]), 8)[1:-1])
        return np.concatenate([coast, tip, drive[:0:-1]])


def _trochoid(bare: Side, depth: float, rounding: float) -> Array:
    """What the rounded tip of a rack leaves. If it undercuts, it ends where it comes out through the involute."""
    radius, angle = bare.pitch_radius, bare.pressure_angle
    center = (depth - rounding) * math.tan(angle) + rounding / math.cos(angle)

    def at(normals: Array) -> Array:
        deep = depth - rounding * (1 - np.cos(normals))
        turn = (center + (depth - rounding) * np.tan(normals)) / radius
        return (radius - deep - 1j * deep * np.tan(normals)) * polar(1, turn)

    last = math.pi / 2 - angle
    if depth - rounding * (1 - math.sin(angle)) > radius * math.sin(angle) ** 2:
        normals = np.linspace(0, last, 20_000)
        points = at(normals)
        is_out = (abs(points) >= bare.base_radius) & (np.angle(points) >= bare.angle_at(abs(points)))
        last = normals[is_out][0] if is_out.any() else last
    return at(np.linspace(0, last, FILLET_POINTS))


def bare_tooth(gear: Gear, thickness: float, tip_radius: float) -> Tooth:
    """Flanks and a tip only: all that a master needs."""
    drive, coast = (Side(gear.pitch_diameter / 2, angle, np.array([])) for angle in gear.flank_angles)
    return Tooth(gear, thickness, tip_radius, 0.0, (drive, coast))


def fullest_rounding(gear: Gear, thickness: float, root_radius: float) -> float:
    """The largest tip radius that a rack for this tooth can have; negative if the rack would be pointed."""
    depth, tangents = gear.pitch_diameter / 2 - root_radius, sum(map(math.tan, gear.flank_angles))
    secants = sum(1 / math.cos(angle) for angle in gear.flank_angles)
    return (math.pi * gear.module - thickness - depth * tangents) / (secants - tangents)


def generated(gear: Gear, thickness: float, tip_radius: float, root_radius: float, rounding: float) -> Tooth:
    """Give the tooth as a rack or a hob with this tip radius would cut it."""
    bare = bare_tooth(gear, thickness, tip_radius)
    depth = gear.pitch_diameter / 2 - root_radius
    drive, coast = (replace(side, fillet=_trochoid(side, depth, rounding)) for side in bare.sides)
    if max(drive.form_radius, coast.form_radius) > tip_radius - 0.2 * gear.module:
        raise InputError("its fillet leaves no involute. Check the root_diameter and the tip_diameter.")
    return replace(bare, root_radius=root_radius, sides=(drive, coast))
