"""Root stress: how long it takes, and Kapelevich's pairs beside his figures."""

from time import perf_counter

from tests.benchmarks import line
from tests.support.pairs import ASYMMETRIC, PLASTIC, STEEL, pair_of
from tolerances.fitness.roots.design import Aims
from tolerances.fitness.roots.sharing import bendings_of, shared, single_pair
from tolerances.fitness.roots.study import best_fillets, root_stress


def stresses(one_pair, load_shared):
    both = (f"{each.gear_mpa:.1f} / {each.mate_mpa:.1f}" for each in (one_pair, load_shared))
    return "one pair {}; shared {} MPa".format(*both) + f"; contact ratio {load_shared.contact_ratio:.2f}"


def timed(title, target, pair, **asked):
    start = perf_counter()
    found = root_stress(pair, **asked).best
    line(title, f"{perf_counter() - start:.1f} s", stresses(found.single_pair, found.shared), target)


def main():
    for name, part in (("steel", STEEL), ("plastic", PLASTIC), ("asymmetric", ASYMMETRIC)):
        pair = pair_of(part)
        timed(f"{name} pair: root stress", "2 s", pair)
        timed("  with the best fillets", "20 s", pair, optimize=True)
        drive = best_fillets(pair, lambda _: None, for_master=False)
        bendings = bendings_of(drive)
        line(
            "  that need clear only the mate",
            "",
            stresses(single_pair(drive, bendings), shared(drive, bendings)),
        )
    timed("a new design for the plastic pair", "", pair_of(PLASTIC), aims=Aims())
