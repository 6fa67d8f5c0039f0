"""What many rolls say about each cavity of a mold."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from tolerances.feature import Feature
from tolerances.quality.cavity import LEAST_ROLLS, CavityView, mean_with_doubt
from tolerances.quality.toolroom import advice_on
from tolerances.record import Record
from tolerances.rolling.evaluation import Harmonic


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
    whole = [each for each in sound if each.evaluation.is_whole or each.dial]
    radii = [mean for each in whole if (mean := each.evaluation.testing_radius.mean) is not None]
    limit = feature.limits.testing_radius
    if limit is not None and limit.min is not None and len(radii) >= LEAST_ROLLS:
        (mean, doubt), middle = mean_with_doubt(radii), (limit.min + limit.max) / 2
        change = (1 + (feature.shrinkage or 0)) * (middle / mean - 1)
        found |= {"size_offset": mean - middle, "size_doubt": doubt, "shrinkage_change": change}
    traced = [each for each in whole if each.evaluation.harmonics]
    if len(traced) >= LEAST_ROLLS:
        offset, doubt = mean_with_doubt([each.evaluation.harmonics[0].amplitude for each in traced])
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
    return CavityView.model_validate(found)


def cavity_views(feature: Feature, cavities: int, records: Iterable[Record]) -> list[CavityView]:
    """One view for each cavity of the mold, from the records of one feature, oldest first."""
    by_cavity = defaultdict(list)
    for record in records:
        by_cavity[record.cavity or (1 if cavities == 1 else None)].append(record)
    views = [_view(feature, cavity, by_cavity[cavity]) for cavity in range(1, cavities + 1)]
    return [
        view.model_copy(update={"advice": advice_on(feature, view, by_cavity[view.cavity], views)})
        for view in views
    ]
