"""Mold diagnosis on simulated rolls, each with one planted cause."""

from collections import Counter
from multiprocessing import Pool

import numpy as np

from tests.benchmarks import line
from tests.support.rolls import CAUSES, diagnosed

ROLLS = 2100
FIRST_SEED = 100_000


def one(seed):
    cause = CAUSES[seed % len(CAUSES)]
    return cause, *diagnosed(np.random.default_rng(seed), cause)


def main():
    with Pool(2) as pool:
        results = pool.map(one, range(FIRST_SEED, FIRST_SEED + ROLLS))
    missed = Counter(cause for cause, named, _ in results if not named)
    false = Counter(f"{kind} on {cause}" for cause, _, kinds in results for kind in kinds)
    line(
        f"of {ROLLS} rolls, the planted cause is named",
        f"{1 - missed.total() / ROLLS:.1%}",
        f"missed: {dict(missed)}",
        "95 %",
    )
    line(
        "with a finding that was not planted",
        f"{sum(bool(kinds) for *_, kinds in results) / ROLLS:.1%}",
        str(dict(false)),
        "under 2 %",
    )
