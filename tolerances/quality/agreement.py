"""How well two benches agree on the same gears, and appraisers on a visual check."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, stdev
from typing import Literal, get_args

from scipy.special import betaincinv, stdtrit

from tolerances.errors import InputError
from tolerances.model import Model

LEAST_PAIRS = 3
LEAST_PIECES, LEAST_BAD = 20, 5  # of an attribute study, that can show an appraiser to be fit
Rating = Literal["good", "marginal", "inconclusive", "unacceptable"]
# AIAG MSA, as recalled: the least effectiveness, and the most misses and false alarms.
_GUIDELINES: dict[Rating, tuple[float, float, float]] = {
    "good": (0.9, 0.02, 0.05),
    "marginal": (0.8, 0.05, 0.1),
}


@dataclass(frozen=True)
class Paired:
    """The second bench less the first. `doubt` and `reach` are half of 95 % intervals, by Student."""

    pairs: int
    bias: float
    doubt: float  # of the bias
    reach: float  # of one more gear's difference


def paired(first: Sequence[float], second: Sequence[float]) -> Paired | None:
    """Compare gear by gear, so that the gears' own differences drop out. Too few pairs give None."""
    differences = [theirs - ours for ours, theirs in zip(first, second, strict=True)]
    if (count := len(differences)) < LEAST_PAIRS:
        return None
    spread = float(stdtrit(count - 1, 0.975)) * stdev(differences)
    return Paired(count, fmean(differences), spread / math.sqrt(count), spread * math.sqrt(1 + 1 / count))


class Call(Model):
    """One look at one piece."""

    part: str
    appraiser: str
    good: bool


@dataclass(frozen=True)
class Share:
    count: int
    of: int
    low: float  # its 95 % interval, by Clopper and Pearson
    high: float

    @property
    def value(self) -> float:
        return self.count / self.of


def share_of(hits: Sequence[bool]) -> Share:
    count, of = sum(hits), len(hits)
    low = float(betaincinv(count, of - count + 1, 0.025)) if count else 0.0
    return Share(count, of, low, float(betaincinv(count + 1, of - count, 0.975)) if count < of else 1.0)


def kappa(first: Sequence[bool], second: Sequence[bool]) -> float | None:
    """Cohen's. It is None where both always say the same one thing."""
    agreed = fmean(one == other for one, other in zip(first, second, strict=True))
    by_chance = fmean(first) * fmean(second) + (1 - fmean(first)) * (1 - fmean(second))
    return (agreed - by_chance) / (1 - by_chance) if by_chance < 1 else None


@dataclass(frozen=True)
class Appraisal:
    appraiser: str
    consistent: Share  # pieces that were called alike in every trial
    effective: Share  # pieces that were called rightly in every trial
    misses: Share  # looks at a bad piece that called it good
    false_alarms: Share
    kappa: float | None  # against the reference
    rating: Rating


@dataclass(frozen=True)
class Between:
    first: str
    second: str
    kappa: float | None


@dataclass(frozen=True)
class Agreement:
    pieces: int
    bad_pieces: int
    trials: int
    appraisals: list[Appraisal]
    between: list[Between]
    all_right: Share  # pieces that everyone always called rightly
    rating: Rating  # the worst appraiser's


def _appraisal(name: str, looks: Mapping[str, list[bool]], reference: Mapping[str, bool]) -> Appraisal:
    calls = [(good, reference[part]) for part, own in looks.items() for good in own]
    effective = share_of([set(own) == {reference[part]} for part, own in looks.items()])
    misses = share_of([good for good, truth in calls if not truth])
    alarms = share_of([not good for good, truth in calls if truth])
    met = (
        rating
        for rating, (least, most_missed, most_alarms) in _GUIDELINES.items()
        if effective.value >= least and misses.value <= most_missed and alarms.value <= most_alarms
    )
    consistent = share_of([len(set(own)) == 1 for own in looks.values()])
    against = kappa([good for good, _ in calls], [truth for _, truth in calls])
    rating: Rating = next(met, "unacceptable")
    if rating != "unacceptable" and (
        len(reference) < LEAST_PIECES or [*reference.values()].count(False) < LEAST_BAD
    ):
        rating = "inconclusive"
    return Appraisal(name, consistent, effective, misses, alarms, against, rating)


def attribute_agreement(calls: Sequence[Call], reference: Mapping[str, bool]) -> Agreement:
    """Each appraiser looks at each piece equally often. `reference` says which pieces are truly good."""
    if len(set(reference.values())) < 2:
        raise InputError("The study needs both good and bad pieces. Add some of each.")
    looks = {call.appraiser: {part: list[bool]() for part in reference} for call in calls}
    for call in calls:
        looks[call.appraiser][call.part].append(call.good)
    trials = max(len(own) for each in looks.values() for own in each.values())
    for name, each in looks.items():
        for part, own in each.items():
            if len(own) < max(2, trials):
                raise InputError(
                    f"{name} has {len(own)} of {max(2, trials)} trials of piece {part}. Add the rest."
                )
    flat = {name: [good for own in each.values() for good in own] for name, each in looks.items()}
    appraisals = [_appraisal(name, each, reference) for name, each in looks.items()]
    return Agreement(
        pieces=len(reference),
        bad_pieces=sum(not good for good in reference.values()),
        trials=trials,
        appraisals=appraisals,
        between=[Between(one, other, kappa(flat[one], flat[other])) for one, other in combinations(flat, 2)],
        all_right=share_of(
            [all(set(each[part]) == {good} for each in looks.values()) for part, good in reference.items()]
        ),
        rating=max((each.rating for each in appraisals), key=get_args(Rating).index),
    )
