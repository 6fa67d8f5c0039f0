"""Draw the station screen's chart, as shapes on a canvas of 1000 by 300."""

from typing import Any

import numpy as np

from inspect_svc.web.language import _
from tolerances.feature import Feature
from tolerances.profile import Band, Profile, profile_of_roll, thinned, total_band, worst_tooth_band
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.evaluation import Evaluation
from tolerances.rolling.measuring.size import radius_at_zero
from tolerances.units import format_length

_WIDTH = 1000
_LOWER = 250
_UPPER = 50


def screen_chart(
    roll: Roll | None, feature: Feature, conditions: Conditions, result: Evaluation | None = None
) -> dict[str, Any]:
    """Draw a roll between the testing-radius limits, or else on the scale of the total tolerance."""
    profile = profile_of_roll(feature, conditions, roll) if roll and len(roll.values) > 1 else None
    low, high, labels = _scale(feature, conditions, profile)
    chart: dict[str, Any] = {"points": "", "labels": labels, "radius_lines": bool(labels[1]), "boxes": {}}
    if profile is None:
        return chart
    start = profile.positions[0]
    width = float(np.ptp(profile.positions))
    if profile.by_angle:
        width = max(width, 1.05 * feature.gear.arc)

    def x(position: Any) -> Any:
        return _WIDTH * (position - start) / width

    def y(value: Any) -> Any:
        return np.clip(_LOWER - (_LOWER - _UPPER) * (value - low) / max(high - low, 1e-6), 2, 298)

    def box(band: Band, failed: bool) -> dict[str, Any]:
        left = float(x(band.start))
        top = float(y(band.top))
        size = {"width": max(6.0, x(band.stop) - left), "height": float(y(band.low)) - top}
        return {"x": left, "y": top, **size, "class": "over" if failed else ""}

    xs, ys = thinned(x(profile.positions), y(profile.values), 900)
    chart["points"] = " ".join(f"{a:.0f},{b:.0f}" for a, b in zip(xs.tolist(), ys.tolist(), strict=True))
    if roll and roll.turning:
        whole = total_band(feature, profile)
        chart["boxes"]["total"] = box(whole, whole.high > whole.top)
    if result and (tooth := worst_tooth_band(feature, profile, result.tooth_to_tooth)):
        chart["boxes"]["tooth"] = box(tooth, result.tooth_to_tooth.verdict == "fail")
    return chart


def _scale(
    feature: Feature, conditions: Conditions, profile: Profile | None
) -> tuple[float, float, list[str]]:
    """Give the values at the lower and the upper line, and the labels of the upper and the lower."""
    limits = feature.limits
    radius = limits.testing_radius
    if radius and radius.min is not None and radius_at_zero(feature, conditions, False) is not None:
        return (
            radius.min,
            radius.max,
            [format_length(edge, feature.units) for edge in (radius.max, radius.min)],
        )
    limit = limits.total_composite or limits.tooth_to_tooth or radius
    height = limit.max if limit else 0.1
    lowest = float(profile.values.min()) if profile else 0.0
    return lowest, lowest + height, [_("band %(width)s", width=format_length(height, feature.units)), ""]
