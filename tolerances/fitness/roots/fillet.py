"""The fillet with the least stress that still clears every gear that rolls in it: a quartic Bézier curve a side."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import numpy as np
from scipy.optimize import minimize

from tolerances.fitness.roots.bending import ROUGH, Bending
from tolerances.fitness.roots.clearance import Visitor, clears, room_at
from tolerances.fitness.roots.outline import FILLET_POINTS, Array, Side, Tooth, polar

_SPARE_FLANK = 0.05  # modules of roll below the lowest contact
_MARGIN = 0.01  # modules between a visitor's tip and the fillet
_LEAST_RADIUS = 0.12  # modules
_COMPRESSION_COUNTS = 0.6  # only so that the coast side gets no sharp corner
# Of each side: how far the curve keeps each end's direction, its middle point, and its turn away from the flank.
_START = (0.3, 0.3, 0.5, 0.3, 0.1)
_BOUNDS = [(0.05, 0.7), (0.05, 0.7), (0.2, 0.8), (0.0, 0.7), (0.0, 0.7)]
_SOLVES = 96  # about; a step takes one for each unknown, and one more
_ALONG = np.linspace(0, 1, FILLET_POINTS)
_WEIGHTS = np.array([math.comb(4, k) * _ALONG**k * (1 - _ALONG) ** (4 - k) for k in range(5)]).T
_WATCHED = slice(0, -1, 5)


def _form_radius(tooth: Tooth, index: int, visitors: Sequence[Visitor]) -> float:
    """The involute goes down as far as any visitor uses it, unless one of them would cut it away."""
    side = tooth.sides[index]
    lowest = min(each.lowest_roll(side, index) for each in visitors)
    if lowest > 0:
        spared = math.hypot(side.base_radius, max(0.0, lowest - _SPARE_FLANK * tooth.gear.module))
        return max(spared, tooth.root_radius + 0.1 * tooth.gear.module)
    radii = np.linspace(side.base_radius, side.pitch_radius + tooth.gear.module / 2, 2000)
    reach = np.min([each.reach(side, index, radii) for each in visitors if each.deepest < radii[0]], axis=0)
    return float(radii[1:][reach[:-1] < side.angle_at(radii[:-1]) - 1e-7].max(initial=side.base_radius))


def _side(side: Side, form: float, foot: Array, shape: Array) -> Side:
    at_foot, at_form, along, bulge, turn = shape
    top = polar(form, side.angle_at(form))
    span = abs(top - foot)
    down = -top / form * polar(1, turn - math.acos(min(1.0, side.base_radius / form)))
    middle = foot + (top - foot) * (along - 1j * bulge)
    controls = [foot, foot * (1 - 1j * at_foot * span / abs(foot)), middle, top + at_form * span * down, top]
    return replace(side, fillet=_WEIGHTS @ np.array(controls))


def _smoothness(fillet: Array, module: float) -> Array:
    """Negative where it bends too sharply for the search's mesh to see, or dips below the root circle."""
    steps = np.diff(fillet)
    bend = -np.angle(steps[1:] / steps[:-1]) / abs(steps[1:]) * module
    height = (abs(fillet[1::6]) - abs(fillet[0])) / module
    return np.append((1 - abs(bend[::3]) * _LEAST_RADIUS) / 10, 100 * height)


def optimized(
    tooth: Tooth,
    thickest: float,
    visitors: Sequence[Visitor],
    roll: float,
    poisson: float,
    advance: Callable[[float], None],
) -> Tooth:
    """Shape the root for a load at `roll`, to fit between the `thickest` teeth, if one is better."""
    module, is_even = tooth.gear.module, len(set(tooth.gear.flank_angles)) == 1
    if max(tooth.root_radius - each.deepest for each in visitors) > 0:
        return tooth
    forms = [_form_radius(tooth, index, visitors) for index in (0, 1)]
    tops = [side.angle_at(form) for side, form in zip(tooth.sides, forms, strict=True)]
    between = replace(tooth, thickness=thickest).gap_angle - sum(tops)

    def shaped(numbers: Array) -> Tooth:
        shapes, split = ((numbers, numbers), 0.5) if is_even else ((numbers[:5], numbers[5:10]), numbers[10])
        feet = polar(tooth.root_radius, [tops[0] + split * between, tops[1] + (1 - split) * between])
        drive, coast = map(_side, tooth.sides, forms, feet, shapes)
        return replace(tooth, sides=(drive, coast))

    def stresses(candidate: Tooth) -> Array:
        bending = Bending(candidate, poisson, ROUGH)
        return np.append(bending.tension(roll), _COMPRESSION_COUNTS * bending.compression(roll))

    @lru_cache(maxsize=64)
    def room(numbers: tuple[float, ...]) -> Array:
        # The margin fades toward the flank, which the visitors touch.
        wanted = _MARGIN * np.minimum(1, 2 * (1 - _ALONG[_WATCHED])) ** 2
        sides = enumerate(shaped(np.array(numbers)).sides[: 1 if is_even else 2])
        found = [
            room_at(side.fillet[_WATCHED], side, index, each) for index, side in sides for each in visitors
        ]
        smooth = [_smoothness(side.fillet, module) for side in shaped(np.array(numbers)).sides]
        return np.concatenate([(np.array(found) / module - wanted).ravel(), *smooth])

    before = stresses(tooth).max()
    tried: list[tuple[float, tuple[float, ...]]] = []

    @lru_cache(maxsize=64)
    def relative(numbers: tuple[float, ...]) -> Array:
        found = stresses(shaped(np.array(numbers))) / before
        if room(numbers).min() > -_MARGIN / 10:
            tried.append((found.max(), numbers))
        advance(min(1.0, relative.cache_info().misses / _SOLVES))
        return np.asarray(found)

    # The last unknown is a ceiling on every stress along the root, and that is what is lowered.
    start, bounds = (
        (_START, _BOUNDS) if is_even else ((*_START, *_START, 0.5), [*_BOUNDS, *_BOUNDS, (0.2, 0.8)])
    )
    minimize(
        lambda x: x[-1],
        [*start, 1.0],
        method="SLSQP",
        bounds=[*bounds, (0, None)],
        constraints=[
            {"type": "ineq", "fun": lambda x: x[-1] - relative(tuple(x[:-1]))},
            {"type": "ineq", "fun": lambda x: room(tuple(x[:-1]))},
        ],
        options={"maxiter": _SOLVES // (len(start) + 1), "ftol": 2e-4, "eps": 1e-4},
    )

    def worst(candidate: Tooth) -> float:
        return float(Bending(candidate, poisson).tension(roll).max())

    def is_clear(candidate: Tooth) -> bool:
        return all(clears(candidate, each) for each in visitors)

    # The fine mesh has the last word, between the tooth as it is and the best that the outlines prove clear.
    candidates = filter(is_clear, (shaped(np.array(numbers)) for _, numbers in sorted(tried)[:20]))
    finalists = [*islice(candidates, 1), *filter(is_clear, [tooth])]
    return min(finalists, key=worst, default=tooth)
