"""The root stress of a working pair: with one pair of teeth alone, and with the load shared as they bend."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tolerances.errors import InputError
from tolerances.fitness.roots.bending import FINE, Bending, Fineness
from tolerances.fitness.roots.outline import Array, Side, Tooth, fullest_rounding, generated, polar
from tolerances.fitness.roots.pair import Blank, WorkingPair
from tolerances.fitness.roots.results import Shared, SinglePair

_PHASES = 200  # in a base pitch
_MOST_BEND = 0.3  # modules


@dataclass(frozen=True)
class Member:
    tooth: Tooth
    width: float
    modulus: float  # MPa
    poisson: float


@dataclass(frozen=True)
class Drive:
    gear: Member
    mate: Member
    distance: float
    width: float  # that the two share
    torque: float  # N·m, on the gear

    @property
    def members(self) -> tuple[Member, Member]:
        return self.gear, self.mate

    @property
    def force(self) -> float:
        """Give the force along the line of action, in N."""
        return 1000 * self.torque / self.gear.tooth.sides[0].base_radius

    @property
    def base_pitch(self) -> float:
        return math.tau * self.gear.tooth.sides[0].base_radius / self.gear.tooth.gear.teeth

    def with_teeth(self, gear: Tooth, mate: Tooth) -> "Drive":
        return replace(self, gear=replace(self.gear, tooth=gear), mate=replace(self.mate, tooth=mate))

    def line(self, flank: int = 0) -> float:
        """The length of the line of action between the base circles."""
        bases = sum(each.tooth.sides[flank].base_radius for each in self.members)
        return math.sqrt(max(0.0, self.distance**2 - bases**2))

    def contact(self, flank: int = 0) -> tuple[float, float]:
        """Give where unloaded involutes begin and end to touch, as lengths of the gear's roll."""
        (form, tip), (mate_form, mate_tip) = (
            each.tooth.sides[flank].roll_at([each.tooth.sides[flank].form_radius, each.tooth.tip_radius])
            for each in self.members
        )
        return max(form, self.line(flank) - mate_tip), min(tip, self.line(flank) - mate_form)

    def contact_ratio(self, flank: int = 0) -> float:
        (start, end), gear = self.contact(flank), self.gear.tooth
        return float((end - start) * gear.gear.teeth / (math.tau * gear.sides[flank].base_radius))

    def highest_single_contact(self) -> tuple[float, float]:
        """Give the highest point of single contact on the gear and on the mate, each in its own roll."""
        start, end = self.contact()
        return start + self.base_pitch, self.line() - end + self.base_pitch


def _member(whose: str, blank: Blank) -> Member:
    """Its sides are drawn for the thickest tooth, so that they fit the narrowest gap."""
    rounding = min(blank.rounding, fullest_rounding(blank.gear, blank.thickest, blank.root_radius))
    try:
        if rounding < 0:
            raise InputError(
                "its flanks meet above the root. Check its teeth, root_diameter and tooth thickness."
            )
        tooth = generated(blank.gear, blank.thickest, blank.tip_radius, blank.root_radius, rounding)
        thinnest = replace(tooth, thickness=blank.thinnest)
        if thinnest.tip_thickness < 0.02 * blank.gear.module:
            raise InputError("its teeth come to a point. Check the tip_diameter and the tooth thickness.")
    except InputError as error:
        raise InputError(f"The {whose} cannot be drawn: {error}") from None
    return Member(thinnest, blank.width, blank.modulus, blank.poisson)


def drive_of(pair: WorkingPair) -> Drive:
    """The thinnest teeth, as far apart as the housing may hold them."""
    return Drive(
        _member("gear", pair.gear), _member("mate", pair.mate), pair.farthest, pair.width, pair.torque
    )


def _past_the_tip(own: Side, tip: float, other: Side, line: float, rolls: Array) -> tuple[Array, Array]:
    """Off the line of action: the gap from a tip's corner to the other flank, and that flank's roll there."""
    center, its_center, last = -1j * own.base_radius, line + 1j * other.base_radius, own.roll_at(tip)
    corner = center + (last - center) * polar(1, (last - rolls) / own.base_radius)
    its_rolls = other.roll_at(abs(corner - its_center))
    turn = np.angle((corner - its_center) / (line - its_rolls - its_center))
    return rolls - (line - its_rolls + other.base_radius * turn), its_rolls


def _engagement(drive: Drive, rolls: Array) -> tuple[Array, list[Array]]:
    """Give a pair of teeth's gap at each phase, and the roll at which each tooth would touch."""
    teeth, line = [each.tooth for each in drive.members], drive.line()
    gaps, touches = np.zeros_like(rolls), [rolls.copy(), line - rolls]
    for own, phases in enumerate((rolls, line - rolls)):
        tooth, other = teeth[own], teeth[1 - own]
        last = tooth.sides[0].roll_at(tooth.tip_radius)
        past = phases > last
        gaps[past], touches[1 - own][past] = _past_the_tip(
            tooth.sides[0], tooth.tip_radius, other.sides[0], line, phases[past]
        )
        touches[own][past] = last
    for tooth, touch in zip(teeth, touches, strict=True):
        form, tip = tooth.sides[0].roll_at([tooth.sides[0].form_radius, tooth.tip_radius])
        gaps[(touch < form - 1e-9) | (touch > tip + 1e-9)] = np.inf
    return gaps, touches


def _flexibility(drive: Drive, bendings: list[Bending], touches: list[Array]) -> Array:
    """Give mm/N: bending, and each flank's dent by Weber's form of Hertz, at half the load."""
    softness = [(1 - each.poisson**2) / each.modulus for each in drive.members]
    radius = np.maximum(touches[0] * touches[1] / (touches[0] + touches[1]), 1e-3)
    half_band = np.sqrt(2 * drive.force * radius * sum(softness) / (math.pi * drive.width))
    total = np.zeros_like(radius)
    for each, soft, bending, touch in zip(drive.members, softness, bendings, touches, strict=True):
        dent = np.arcsinh(bending.depth(touch) / half_band) - each.poisson / (2 - 2 * each.poisson)
        total += bending.give(touch) / (each.modulus * each.width)
        total += 2 * soft * np.maximum(dent, 0) / (math.pi * drive.width)
    return total


def _shares(gaps: Array, flexibility: Array, force: float) -> Array:
    """Each column holds the pairs that are a base pitch apart. They close up together until they bear the force."""
    low, high = np.zeros(gaps.shape[1]), gaps.min(axis=0) + force * flexibility.max(axis=0)
    for _ in range(40):
        approach = (low + high) / 2
        forces = np.maximum(0, approach - gaps) / flexibility
        too_far = forces.sum(axis=0) > force
        low, high = np.where(too_far, low, approach), np.where(too_far, approach, high)
    return np.asarray(forces)


def bendings_of(drive: Drive, fineness: Fineness = FINE) -> list[Bending]:
    return [Bending(each.tooth, each.poisson, fineness) for each in drive.members]


def require_contact(drive: Drive) -> None:
    if (ratio := drive.contact_ratio()) < 1:
        raise InputError(
            f"The contact ratio is {max(0, ratio):.2f}, under 1, so these gears do not run smoothly. "
            "Check the center_distance and each tip_diameter. An undercut pinion needs thicker teeth."
        )


def single_pair(drive: Drive, bendings: list[Bending]) -> SinglePair:
    gear, mate = (
        bending.tension(roll).max() * drive.force / each.width
        for each, bending, roll in zip(drive.members, bendings, drive.highest_single_contact(), strict=True)
    )
    return SinglePair(gear_mpa=gear, mate_mpa=mate)


def shared(drive: Drive, bendings: list[Bending]) -> Shared:
    """Each pair of teeth is a spring of its own. The stress is the highest of a whole engagement."""
    pitches = math.ceil(drive.contact_ratio()) + 2
    rolls = sum(drive.contact()) / 2 + drive.base_pitch * (
        np.arange(pitches * _PHASES) / _PHASES - pitches / 2
    )
    gaps, touches = _engagement(drive, rolls)
    flexibility = _flexibility(drive, bendings, touches)
    forces = _shares(gaps.reshape(pitches, -1), flexibility.reshape(pitches, -1), drive.force).ravel()
    touching = np.flatnonzero(forces)
    if (forces * flexibility).max() > _MOST_BEND * drive.gear.tooth.gear.module:
        raise InputError(
            "This load would bend the teeth past what the method covers. Check it, and each modulus."
        )
    gear, mate = (
        max(bending.tension(touch[at]).max() * forces[at] for at in touching) / each.width
        for each, bending, touch in zip(drive.members, bendings, touches, strict=True)
    )
    return Shared(gear_mpa=gear, mate_mpa=mate, contact_ratio=len(touching) / _PHASES)
