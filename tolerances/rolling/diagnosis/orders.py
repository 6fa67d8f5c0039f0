"""Which orders of a trace the mold and the teeth explain, and the waves that are left."""

import numpy as np

from tolerances.feature import Feature
from tolerances.rolling.evaluation import Finding
from tolerances.rolling.signal.noise import Noise
from tolerances.rolling.trace import Array

LEAST_WAVE = 0.0015  # mm: smaller waves are not worth a trip to the toolroom
TOOTH_ORDERS = 4  # multiples of the teeth that are looked at. Eight readings a tooth show no more
_MOST_LOBES = 8
_SIDEBANDS = 2  # orders to either side of a tooth order, where eccentricity and ovality bend the ripple
_NEIGHBORS = 10  # orders to either side, which show what uneven teeth give by chance
_STANDS_OUT = 5  # times their median
_MOST_NAMED = 3


def lobe_orders(feature: Feature) -> set[int]:
    """Give the low orders that a mold makes: off center, oval, and a lobe for each gate or rib."""
    teeth = feature.gear.teeth
    orders = set(range(1, max(1, min(teeth // 4, _MOST_LOBES)) + 1))
    return orders | {feature.gates} if feature.gates and feature.gates <= teeth / 3 else orders


def unexplained_waves(feature: Feature, amplitudes: Array, noise: Noise) -> list[Finding]:
    """Name each order above the lobes that is not the teeth's, nor the master's, and stands out."""
    teeth, lobes = feature.gear.teeth, lobe_orders(feature)
    orders = np.flatnonzero(amplitudes[: TOOTH_ORDERS * teeth] >= max(LEAST_WAVE, noise.step))
    findings = []
    for order in sorted(orders.tolist(), key=lambda order: -amplitudes[order]):
        of_the_teeth = order > teeth / 2 and min(order % teeth, -order % teeth) <= _SIDEBANDS
        if order in lobes or order < 2 or of_the_teeth or abs(order - teeth / feature.master.teeth) < 1:
            continue
        if amplitudes[order] > _STANDS_OUT * np.median(
            amplitudes[max(1, order - _NEIGHBORS) : order + _NEIGHBORS]
        ):
            cause = (
                f"{order} waves a turn, which neither the teeth nor the lobes explain. Look for as many ribs or "
                "marks of the tool that cut the cavity; or, on a motor's bench, for a vibration."
            )
            findings.append(Finding(kind="wave", amount=float(amplitudes[order]), order=order, cause=cause))
    return findings[:_MOST_NAMED]
