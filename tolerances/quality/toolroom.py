"""What to look at in a cavity: from its fails, its level, its scatter and any recent change."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tolerances.characteristics import ROLLED
from tolerances.feature import Feature
from tolerances.quality.cavity import LEAST_ROLLS, CavityView
from tolerances.record import Record
from tolerances.units import format_length

_USUAL_TOTAL = 0.05  # mm, for a part that does not limit the total error
# Shares of the tolerance that are worth a toolmaker's time.
_RUNOUT_SHARE = 0.5
_LOBE_SHARE = 0.25
_SIZE_SHARE = 0.1
_CHANGE_SHARE = 0.15
_STANDS_OUT = 1.5  # times the other cavities' eccentricity
_SURE_CHANGE = 3.5  # standard errors: every split of every series is tried, so chance has many turns
_LEAST_AFTER_CHANGE = 2


@dataclass(frozen=True)
class _Series:
    """One characteristic of a cavity, oldest first, and the range that it may take."""

    title: str
    values: np.ndarray
    low: float | None
    high: float


def _series(feature: Feature, records: Sequence[Record]) -> list[_Series]:
    found = []
    for name, declared in ROLLED.items():
        limit = getattr(feature.limits, name)
        judged = (record.evaluation.characteristics[name] for record in records)
        values = [getattr(each, "mean" if declared.has_two_ends else "value") for each in judged]
        known = np.array([value for value in values if value is not None])
        if limit and len(known) >= LEAST_ROLLS:
            found.append(_Series(declared.title.lower(), known, limit.min, limit.max))
    return found


def _fails(view: CavityView, records: Sequence[Record]) -> list[str]:
    if not view.failed:
        return []
    failed = [record.evaluation for record in records if record.evaluation.verdict == "fail"]
    names = Counter(
        name for each in failed for name, judged in each.characteristics.items() if judged.verdict == "fail"
    )
    what = " and ".join(ROLLED[name].title.lower() for name, _ in names.most_common())
    text = f"{view.failed} of {view.rolls} failed, on {what}."
    kinds = {finding.kind for each in failed for finding in each.findings}
    if "tooth_to_tooth" in names or "nick_height" in names:
        text += " Look for flash, dirt or damage." if kinds & {"nick", "dip"} else " Look at the tooth form."
    return [text]


def _change(series: _Series) -> tuple[int, float] | None:
    """How many of the latest values differ most surely from those before, and by how much."""
    values, best = series.values, None
    surest = _SURE_CHANGE
    for split in range(LEAST_ROLLS, len(values) - _LEAST_AFTER_CHANGE + 1):
        early, late = values[:split], values[split:]
        shift = float(late.mean() - early.mean())
        variance = (early.var() * len(early) + late.var() * len(late)) / (len(values) - 2)
        sureness = abs(shift) / max(float(np.sqrt(variance * (1 / len(early) + 1 / len(late)))), 1e-9)
        if sureness > surest and abs(shift) > _CHANGE_SHARE * (series.high - (series.low or 0)):
            best, surest = (len(late), shift), sureness
    return best


def _unsteady(feature: Feature, series: _Series) -> list[str]:
    if change := _change(series):
        count, shift = change
        way, amount = "rose" if shift > 0 else "fell", format_length(abs(shift), feature.units)
        remedy = (
            "Find what changed."
            if shift > 0 or series.low is not None
            else "The means include the earlier ones."
        )
        return [f"The {series.title} {way} by {amount} in the last {count} rolls. {remedy}"]
    mean, reach = float(series.values.mean()), 3 * float(series.values.std(ddof=1))
    room = min(series.high - mean, np.inf if series.low is None else mean - series.low)
    if reach > max(room, _CHANGE_SHARE * (series.high - (series.low or 0))):
        spread = format_length(float(np.ptp(series.values)), feature.units)
        return [
            f"The {series.title} varies by {spread}, too much for its limit: look for play or an unsteady process."
        ]
    return []


def _off_center(feature: Feature, view: CavityView, views: Sequence[CavityView], total: float) -> list[str]:
    if view.off_center is None:
        return []
    others = [each.off_center for each in views if each is not view and each.off_center is not None]
    usual = float(np.median(others)) if others else np.inf
    at_least = view.off_center - (view.off_center_doubt or 0)
    stands_out = view.off_center > _STANDS_OUT * usual and (view.failed or at_least > usual)
    share = 2 * view.off_center / total
    large = 2 * at_least > _RUNOUT_SHARE * total or (view.failed and share > _RUNOUT_SHARE)
    if not (large or (stands_out and share > _RUNOUT_SHARE / 2)):
        return []
    text = f"The core is {format_length(view.off_center, feature.units)} off center"
    if stands_out:
        text += f", against {format_length(usual, feature.units)} in the other cavities"
    if view.direction is None:
        return [f"{text}. The direction is unknown: start some rolls at a marked tooth."]
    return [
        f"{text}. The high point is {view.direction:.0f}° on from the marked tooth: move the core toward it."
    ]


def _size(feature: Feature, view: CavityView) -> list[str]:
    limit = feature.limits.testing_radius
    if view.size_offset is None or view.shrinkage_change is None or limit is None:
        return []
    if abs(view.size_offset) - (view.size_doubt or 0) <= _SIZE_SHARE * (limit.max - (limit.min or 0)):
        return []
    size = format_length(abs(view.size_offset), feature.units)
    return [
        f"The radius runs {size} {'large' if view.size_offset > 0 else 'small'}: change the shrinkage "
        f"allowance by {100 * view.shrinkage_change:+.2f} points of a percent, or correct the process."
    ]


def _lobes(feature: Feature, view: CavityView, total: float) -> list[str]:
    advice = []
    for wave in view.harmonics[1:]:
        if 2 * wave.amplitude > _LOBE_SHARE * total:
            cause = (
                "shrinkage between the gates" if wave.order == feature.gates else "cooling, ribs and gating"
            )
            advice.append(
                f"{wave.order} lobes of {format_length(wave.amplitude, feature.units)}: look at {cause}."
            )
    return advice


def advice_on(
    feature: Feature, view: CavityView, records: Sequence[Record], views: Sequence[CavityView]
) -> tuple[str, ...]:
    """`records` are this cavity's, oldest first, and `views` the whole mold's."""
    sound = [record for record in records if record.evaluation.verdict != "invalid"]
    advice = _fails(view, sound)
    if view.rolls < LEAST_ROLLS:
        return (*advice, f"Not enough data: {LEAST_ROLLS} whole rolls are needed.")
    total = feature.limits.total_composite.max if feature.limits.total_composite else _USUAL_TOTAL
    advice += _off_center(feature, view, views, total) + _size(feature, view) + _lobes(feature, view, total)
    for series in _series(feature, sound):
        advice += _unsteady(feature, series)
    if view.off_center is None:
        advice.append(f"Its roundness is unknown: {LEAST_ROLLS} whole traces are needed.")
    return tuple(advice) or ("Nothing to correct.",)
