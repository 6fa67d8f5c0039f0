"""The master's runout, from rolls of one gear that met it in different places.

This works for any number of teeth, since each roll gives the master's wave another phase against the gear.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tolerances.bench_check.steps import POINTS
from tolerances.rolling.measuring.ordered import tooth_means
from tolerances.rolling.trace import Array

_SWEEPS = 30  # in which the gear's own shape and each roll's level are taken out in turn


def likeness(even: Array, other: Array, teeth: int, orders: int) -> tuple[float, int]:
    """Give how alike two rolls' teeth are at best, up to 1, and the point of `other` at which `even` then begins.

    Slopes are compared, in so many `orders`, so that the master's long wave cannot pull the teeth out of line.
    """
    count = POINTS * teeth
    slopes = [np.diff(each[:count], 1, append=each[min(count, len(each)) - 1]) for each in (even, other)]
    own, theirs = (np.fft.rfft(each, count)[:orders] for each in slopes)
    fits = np.fft.irfft(theirs * own.conj(), count) * count / 2
    return float(fits.max() / (np.linalg.norm(own) * np.linalg.norm(theirs) + 1e-30)), int(fits.argmax())


def master_runouts(rolls: Sequence[Array], teeth: int, master_teeth: int) -> tuple[float, Array, float]:
    """Give the runout; what it comes to with each roll left out; and how much of it noise alone would make."""
    pieces = [_by_tooth(each, likeness(each, rolls[0], teeth, 2 * teeth)[1]) for each in rolls]
    runout, by_chance = _fit(pieces, teeth, master_teeth)
    others = [
        _fit(pieces[:index] + pieces[index + 1 :], teeth, master_teeth)[0] for index in range(len(pieces))
    ]
    return runout, np.array(others), by_chance


def _by_tooth(even: Array, start: int) -> tuple[NDArray[np.intp], Array]:
    """Give the number of each whole tooth, counted on from the first roll's, and its mean."""
    skipped = -start % POINTS
    means = tooth_means(np.arange(len(even) - skipped, dtype=float), even[skipped:], POINTS)[1]
    return (start + skipped) // POINTS + np.arange(len(means)), means


def _fit(pieces: list[tuple[NDArray[np.intp], Array]], teeth: int, master_teeth: int) -> tuple[float, float]:
    """Fit one amplitude, and a phase for each roll, to what the rolls do not have in common."""
    from scipy.optimize import least_squares

    numbers, means = (np.concatenate(each) for each in zip(*pieces, strict=True))
    roll = np.repeat(np.arange(len(pieces)), [len(each) for each, _ in pieces])
    own = roll[:, None] == np.arange(len(pieces))
    turned = (2 * np.pi * numbers / master_teeth)[:, None]
    columns = np.column_stack((own * np.cos(turned), own * np.sin(turned), 1000 * means))
    for group in (numbers % teeth, roll) * _SWEEPS:
        sums = np.zeros((group.max() + 1, columns.shape[1]))
        np.add.at(sums, group, columns)
        columns -= (sums / np.maximum(np.bincount(group), 1)[:, None])[group]
    waves, left = columns[:, :-1], columns[:, -1]
    cosines, sines = np.split(np.linalg.lstsq(waves, left, rcond=0.1)[0], 2)

    def misfit(guess: Array) -> Array:
        return np.asarray(waves @ (guess[0] * np.append(np.cos(guess[1:]), np.sin(guess[1:]))) - left)

    fit = least_squares(misfit, np.append(np.hypot(cosines, sines).mean(), np.arctan2(sines, cosines)))
    flattened = float(np.sinc(1 / master_teeth))
    return abs(fit.x[0]) / 500 / flattened, math.sqrt(2 * fit.cost / np.sum(waves**2) * 2) / 500 / flattened
