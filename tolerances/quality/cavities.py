"""What many rolls say about each cavity of a mold."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from tolerances.feature import Feature
from tolerances.model import Length, Model
from tolerances.record import Record
from tolerances.rolling.evaluation import Harmonic
from tolerances.units import format_length

LEAST_ROLLS = 3


class CavityView(Model):
    """Amounts are None where there is not enough data. Each `doubt` is half a 95 % interval."""

    cavity: int
    rolls: int
    failed: int
    size_offset: Length | None = None  # the mean testing radius less mid-tolerance
    size_doubt: Length | None = None
    shrinkage_change: float | None = None  # add this to the shrinkage allowance
    off_center: Length | None = None
    off_center_doubt: Length | None = None
    direction: float | None = None  # of the high point, degrees on from the marked tooth
    harmonics: tuple[Harmonic, ...] = ()  # the mean trace: from the marked tooth, or else from its high point
    advice: tuple[str, ...] = ()


def _mean(values: Sequence[float]) -> tuple[float, float]:
    from scipy.special import stdtrit

    error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return float(np.mean(values)), float(stdtrit(len(values) - 1, 0.975)) * error


def _mean_waves(records: Sequence[Record], marked: bool) -> tuple[Harmonic, ...]:
    waves = defaultdict(list)
    for record in records:
        origin = record.evaluation.start_angle if marked else record.evaluation.harmonics[0].angle
        for wave in record.evaluation.harmonics:
            waves[wave.order].append(
                cmath.rect(wave.amplitude, wave.order * math.radians(wave.angle - origin))
            )
    means = {order: sum(each) / len(each) for order, each in waves.items()}
    return tuple(
        Harmonic(order=order, amplitude=abs(mean), angle=math.degrees(cmath.phase(mean)) % 360 / order)
        for order, mean in means.items()
    )


def _view(feature: Feature, cavity: int, records: list[Record]) -> CavityView:
    sound = [each for each in records if each.evaluation.verdict != "invalid"]
    failed = sum(each.evaluation.verdict == "fail" for each in sound)
    found: dict[str, object] = {"cavity": cavity, "rolls": len(sound), "failed": failed}
    whole = [each for each in sound if each.evaluation.best_grades or each.evaluation.harmonics]
    radii = [mean for each in whole if (mean := each.evaluation.testing_radius.mean) is not None]
    limit = feature.limits.testing_radius
    if limit is not None and limit.min is not None and len(radii) >= LEAST_ROLLS:
        (mean, doubt), middle = _mean(radii), (limit.min + limit.max) / 2
        change = (1 + (feature.shrinkage or 0)) * (middle / mean - 1)
        found |= {"size_offset": mean - middle, "size_doubt": doubt, "shrinkage_change": change}
    traced = [each for each in whole if each.evaluation.harmonics]
    if len(traced) >= LEAST_ROLLS:
        offset, doubt = _mean([each.evaluation.harmonics[0].amplitude for each in traced])
        marked = [each for each in traced if each.conditions.marked_start]
        waves = _mean_waves(marked, True) if len(marked) >= LEAST_ROLLS else ()
        # High points that scatter round the gear have no direction, whatever was marked.
        aimed = bool(waves) and waves[0].amplitude > 0.8 * offset
        found |= {"off_center": offset, "off_center_doubt": doubt}
        found |= (
            {"harmonics": waves, "direction": waves[0].angle}
            if aimed
            else {"harmonics": _mean_waves(traced, False)}
        )
    view = CavityView.model_validate(found)
    return view.model_copy(update={"advice": _advice(feature, view)})


def _advice(feature: Feature, view: CavityView) -> tuple[str, ...]:
    if view.size_offset is None and view.off_center is None:
        return (f"Not enough data: {LEAST_ROLLS} whole rolls are needed.",)
    advice, limits = [], feature.limits
    total = limits.total_composite.max if limits.total_composite else 0.05
    if view.off_center is not None and 2 * (view.off_center - (view.off_center_doubt or 0)) > 0.5 * total:
        where = "The direction is unknown: start some rolls at a marked tooth."
        if view.direction is not None:
            where = (
                f"The high point is {view.direction:.0f}° on from the marked tooth: move the core toward it."
            )
        advice.append(f"The core is {format_length(view.off_center, feature.units)} off center. {where}")
    if view.size_offset is not None and limits.testing_radius and view.shrinkage_change is not None:
        band = limits.testing_radius.max - (limits.testing_radius.min or 0)
        if abs(view.size_offset) - (view.size_doubt or 0) > 0.1 * band:
            size = format_length(abs(view.size_offset), feature.units)
            advice.append(
                f"The radius runs {size} {'large' if view.size_offset > 0 else 'small'}: change the shrinkage "
                f"allowance by {100 * view.shrinkage_change:+.2f} points of a percent, or correct the process."
            )
    for wave in view.harmonics[1:]:
        if 2 * wave.amplitude > 0.25 * total:
            cause = (
                "shrinkage between the gates" if wave.order == feature.gates else "cooling, ribs and gating"
            )
            advice.append(
                f"{wave.order} lobes of {format_length(wave.amplitude, feature.units)}: look at {cause}."
            )
    return tuple(advice) or ("Nothing to correct.",)


def cavity_views(feature: Feature, cavities: int, records: Iterable[Record]) -> list[CavityView]:
    """One view for each cavity of the mold, from the records of one feature."""
    by_cavity = defaultdict(list)
    for record in records:
        by_cavity[record.cavity or (1 if cavities == 1 else None)].append(record)
    return [_view(feature, cavity, by_cavity[cavity]) for cavity in range(1, cavities + 1)]
