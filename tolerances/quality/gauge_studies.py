"""Crossed gauge R&R by ANOVA (AIAG MSA, 4th edition), and the Type 1 study."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np

from tolerances.errors import InputError
from tolerances.model import Model
from tolerances.rolling.trace import Array

Rating = Literal["good", "marginal", "unacceptable"]


class Measurement(Model):
    part: str
    appraiser: str
    trial: str
    value: float


class AnovaRow(Model):
    source: str
    freedom: int
    sum_of_squares: float
    mean_square: float | None = None
    f: float | None = None


def _anova(table: dict[str, tuple[int, float]]) -> tuple[AnovaRow, ...]:
    """Parts and appraisers are random effects, so each is held against their interaction. Nothing is pooled."""
    squares = {name: total / freedom for name, (freedom, total) in table.items() if freedom}
    rows = []
    for name, (freedom, total) in table.items():
        against = "interaction" if "interaction" in squares and name != "interaction" else "repeatability"
        ratio = (
            squares[name] / squares[against]
            if name in squares and name != "repeatability" and squares.get(against)
            else None
        )
        rows.append(
            AnovaRow(
                source=name, freedom=freedom, sum_of_squares=total, mean_square=squares.get(name), f=ratio
            )
        )
    return tuple(rows)


class GaugeRR(Model):
    """Standard deviations are in the unit of the values."""

    parts: int
    appraisers: int
    trials: int
    repeatability: float
    reproducibility: float
    grr: float
    part_variation: float
    total_variation: float
    percent_grr: float
    percent_tolerance: float | None
    ndc: int
    interaction_p: float | None
    interaction_pooled: bool
    anova: tuple[AnovaRow, ...]
    rating: Rating  # for accepting parts, where there is a tolerance; else as for the process
    process_rating: Rating  # for telling these parts apart, as a control chart needs


class TypeOne(Model):
    count: int
    mean: float
    sigma: float
    bias: float
    reference: float
    tolerance: float
    cg: float
    cgk: float
    rating: Rating


def _layout(measurements: Iterable[Measurement]) -> Array:
    """The values by part, appraiser and trial."""
    cells: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for each in measurements:
        if each.trial in cells[each.part, each.appraiser]:
            raise InputError(
                f"Part {each.part}, appraiser {each.appraiser} has trial {each.trial} twice. Keep one."
            )
        cells[each.part, each.appraiser][each.trial] = each.value
    parts, appraisers = (list(dict.fromkeys(key[axis] for key in cells)) for axis in (0, 1))
    trials = max(map(len, cells.values()), default=0)
    if len(parts) < 2 or trials < 2:
        raise InputError(
            "A gauge study needs two parts or more, each measured twice or more. Add measurements."
        )
    for part in parts:
        for appraiser in appraisers:
            if (count := len(cells[part, appraiser])) < trials:
                raise InputError(
                    f"Part {part}, appraiser {appraiser} has {count} of {trials} trials. "
                    "Every appraiser must measure every part equally often."
                )
    return np.array([[list(cells[part, appraiser].values()) for appraiser in appraisers] for part in parts])


def _rating(percent: float) -> Rating:
    if percent > 30:
        return "unacceptable"
    return "good" if percent < 10 else "marginal"


def gauge_rr(measurements: Iterable[Measurement], tolerance: float | None = None) -> GaugeRR:
    """The interaction is pooled with repeatability when its p is over 0.25."""
    from scipy.special import fdtrc

    values = _layout(measurements)
    parts, appraisers, trials = values.shape
    values = values - values.mean()
    by_cell, by_part, by_appraiser = values.mean(axis=2), values.mean(axis=(1, 2)), values.mean(axis=(0, 2))
    crossed = by_cell - by_part[:, None] - by_appraiser
    table = {
        "parts": (parts - 1, appraisers * trials * float(by_part @ by_part)),
        "appraisers": (appraisers - 1, parts * trials * float(by_appraiser @ by_appraiser)),
        "interaction": ((parts - 1) * (appraisers - 1), trials * float((crossed**2).sum())),
        "repeatability": (
            parts * appraisers * (trials - 1),
            float(((values - by_cell[..., None]) ** 2).sum()),
        ),
    }
    part, appraiser, interaction, error = (squares / max(1, freedom) for freedom, squares in table.values())
    if error <= 1e-20 * part:
        raise InputError(
            "Every repeat gave the same value, so the gauge is too coarse to study. Use a finer one."
        )
    freedoms = table["interaction"][0], table["repeatability"][0]
    chance = float(fdtrc(*freedoms, interaction / error)) if appraisers > 1 else None
    pooled = chance is None or chance > 0.25
    if pooled:
        error = interaction = (table["interaction"][1] + table["repeatability"][1]) / sum(freedoms)
    between = max(0.0, (appraiser - interaction) / (parts * trials)) + max(
        0.0, (interaction - error) / trials
    )
    variation = math.sqrt(max(0.0, (part - interaction) / (appraisers * trials)))
    grr = math.sqrt(error + between)
    percent, ndc = 100 * grr / math.hypot(grr, variation), math.floor(1.41 * variation / grr)
    of_tolerance = 600 * grr / tolerance if tolerance else None
    process_rating = _rating(percent) if ndc >= 5 else "unacceptable"
    return GaugeRR(
        parts=parts,
        appraisers=appraisers,
        trials=trials,
        repeatability=math.sqrt(error),
        reproducibility=math.sqrt(between),
        grr=grr,
        part_variation=variation,
        total_variation=math.hypot(grr, variation),
        percent_grr=percent,
        percent_tolerance=of_tolerance,
        ndc=ndc,
        interaction_p=chance,
        interaction_pooled=pooled,
        anova=_anova(table),
        rating=process_rating if of_tolerance is None else _rating(of_tolerance),
        process_rating=process_rating,
    )


def type_one(values: Sequence[float], reference: float, tolerance: float) -> TypeOne:
    """One reference piece, measured again and again. Cg and Cgk should reach 1.33."""
    if len(values) < 10:
        raise InputError("A Type 1 study needs 10 values or more; 25 to 50 are usual. Measure it again.")
    mean, sigma = float(np.mean(values)), float(np.std(values, ddof=1))
    if sigma < 1e-12:
        raise InputError(
            "Every repeat gave the same value, so the gauge is too coarse to study. Use a finer one."
        )
    cg, cgk = 0.2 * tolerance / (6 * sigma), (0.1 * tolerance - abs(mean - reference)) / (3 * sigma)
    return TypeOne(
        count=len(values),
        mean=mean,
        sigma=sigma,
        bias=mean - reference,
        reference=reference,
        tolerance=tolerance,
        cg=cg,
        cgk=cgk,
        rating="good" if min(cg, cgk) >= 1.33 else "unacceptable",
    )
