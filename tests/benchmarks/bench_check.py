"""How often a bench check's intervals hold the effects that were planted in the virtual bench."""

from multiprocessing import Pool

import numpy as np

from tests.benchmarks import line
from tests.support.bench_checks import checked, planted_effects, random_bench

BENCHES = 100
FIRST_SEED = 910_000  # apart from the seeds that the method was made on


def one(seed):
    """Each effect's estimate and its truth. Every other bench has no encoder."""
    random, encoder = np.random.default_rng(seed), seed % 2 == 0
    gear, probe = random_bench(random)
    found = checked(random, gear, probe, encoder)
    if found is None:
        return {}
    truths = planted_effects(random, gear, probe, encoder)
    return {name: (getattr(found, name), true) for name, true in truths.items() if getattr(found, name)}


def main(first=FIRST_SEED, benches=BENCHES):
    with Pool(2) as pool:
        results = pool.map(one, range(first, first + benches))
    for way, checks in (("with an encoder", results[::2]), ("without", results[1::2])):
        line(f"of {len(checks)} bench checks {way}, finished", str(sum(map(bool, checks))))
        for name in dict.fromkeys(name for each in checks for name in each):
            pairs = [each[name] for each in checks if name in each]
            held = np.mean([found.low <= true <= found.high for found, true in pairs])
            width = 1000 * np.median([found.high - found.low for found, _ in pairs])
            unit = "ms" if name == "response_time" else "µm"
            line(
                f"  {name}: intervals that held it",
                f"{held:.0%}",
                f"of {len(pairs)}; {width:.1f} {unit} wide",
            )
