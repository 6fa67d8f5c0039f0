"""Gauge studies and cavity views in words and charts."""

from collections.abc import Sequence

from reportlab.graphics.shapes import Drawing

from reports.charts.statistics import series_chart
from reports.charts.traces import mean_trace_chart
from reports.wording import Facts, given
from tolerances.quality.capability import Capability
from tolerances.quality.cavity import CavityView
from tolerances.quality.gauge_studies import GaugeRR, Measurement, TypeOne
from tolerances.units import Unit, format_length

RATING_TONES = {"good": "pass", "marginal": "invalid", "inconclusive": "invalid", "unacceptable": "fail"}
CAVITY_HEADINGS = (
    "Cavity",
    "Rolls",
    "Failed",
    "Size offset",
    "Shrinkage",
    "Off center",
    "Direction",
    "Advice",
)


def _figure(value: float, unit: str) -> str:
    places = 3 - int(f"{value:e}".partition("e")[2]) if value else 0
    return f"{value:.{min(9, max(0, places))}f} {unit}".strip()


def study_facts(result: GaugeRR | TypeOne, unit: str = "") -> Facts:
    if isinstance(result, TypeOne):
        return [
            ("Measurements", str(result.count)),
            ("Reference", f"{result.reference:g} {unit}"),
            ("Bias", _figure(result.bias, unit)),
            ("Standard deviation", _figure(result.sigma, unit)),
            ("Tolerance", f"{result.tolerance:g} {unit}"),
            ("Cg", f"{result.cg:.2f}"),
            ("Cgk", f"{result.cgk:.2f}"),
        ]
    chance = result.interaction_p
    return given(
        [
            ("Design", f"{result.parts} parts, {result.appraisers} appraisers, {result.trials} trials"),
            ("Repeatability (σ)", _figure(result.repeatability, unit)),
            ("Reproducibility (σ)", _figure(result.reproducibility, unit)),
            ("Gauge R&R (σ)", _figure(result.grr, unit)),
            ("Part variation (σ)", _figure(result.part_variation, unit)),
            ("Of study variation", f"{result.percent_grr:.2f} %"),
            ("Of the tolerance", f"{result.percent_tolerance:.1f} %" if result.percent_tolerance else ""),
            ("Distinct categories", str(result.ndc)),
            (
                "Interaction",
                ""
                if chance is None
                else f"p = {chance:.3f}, {'pooled' if result.interaction_pooled else 'kept'}",
            ),
        ]
    )


def index_text(result: Capability, name: str) -> str:
    """An index with its 95 % interval; empty where it does not apply."""
    if name not in result.intervals:
        return ""
    low, high = result.intervals[name]
    return f"{getattr(result, name):.2f} ({low:.2f} to {high:.2f})"


def outside_text(result: Capability) -> str:
    """It goes beside every index."""
    return f"{result.outside} of {result.count}{', too many for this index' if result.disagrees else ''}"


def capability_facts(result: Capability) -> Facts:
    return given(
        [
            *(
                (f"{name.capitalize()}, with its 95 % interval", index_text(result, name))
                for name in ("cp", "cpk", "pp", "ppk")
            ),
            ("Values", str(result.count)),
            ("Out of tolerance", outside_text(result)),
            ("Distribution", f"{result.distribution}; its probability plot correlates at {result.fit:.3f}"),
            *(
                ("Warning" if result.disagrees and not place else "Note", note)
                for place, note in enumerate(result.notes)
            ),
        ]
    )


def study_criterion(result: GaugeRR | TypeOne) -> str:
    if isinstance(result, TypeOne):
        return "Type 1 study: Cg and Cgk must both reach 1.33."
    if result.percent_tolerance is None:
        return (
            "Crossed R&R by ANOVA: under 10 % of the study variation is good, over 30 % unacceptable, and there "
            "must be 5 distinct categories. To rate it for accepting parts, give the tolerance."
        )
    return (
        "Crossed R&R by ANOVA, for accepting parts: under 10 % of the tolerance is good, over 30 % unacceptable. "
        f"For telling these parts apart on a control chart, it is {result.process_rating}."
    )


def study_chart(result: GaugeRR | TypeOne, measurements: Sequence[Measurement], unit: str) -> Drawing:
    if isinstance(result, TypeOne):
        order = range(1, len(measurements) + 1)
        series = {"measured": (order, [each.value for each in measurements])}
        return series_chart(
            series | {"reference": (order, [result.reference] * len(order))},
            f"Value, {unit}",
            "Trial",
            whole_x=True,
        )
    parts = sorted({each.part for each in measurements}, key=lambda part: (len(part), part))
    points: dict[str, tuple[list[float], list[float]]] = {}
    for each in sorted(measurements, key=lambda each: each.appraiser):
        xs, ys = points.setdefault(each.appraiser, ([], []))
        xs.append(parts.index(each.part) + 1 + 0.12 * (len(points) - (result.appraisers + 1) / 2))
        ys.append(each.value)
    return series_chart(points, f"Each measurement, {unit}", "Part", (515, 190), joined=False, whole_x=True)


def cavity_row(view: CavityView, units: Unit) -> tuple[str, ...]:
    def with_doubt(value: float | None, doubt: float | None, signed: bool) -> str:
        if value is None:
            return "–"
        return (
            f"{format_length(value, units, named=False, signed=signed)} ± {format_length(doubt or 0, units)}"
        )

    direction = "unknown" if view.direction is None else f"{view.direction:.0f}°"
    return (
        str(view.cavity),
        str(view.rolls),
        str(view.failed),
        with_doubt(view.size_offset, view.size_doubt, True),
        "–" if view.shrinkage_change is None else f"{100 * view.shrinkage_change:+z.2f} %",
        with_doubt(view.off_center, view.off_center_doubt, False),
        "–" if view.off_center is None else direction,
        " ".join(view.advice),
    )


def mean_traces(views: Sequence[CavityView], units: Unit) -> tuple[list[Drawing], str]:
    """A chart for each cavity with enough data, all to one scale, and a sentence on how to read them."""
    reach = max((sum(wave.amplitude for wave in view.harmonics) for view in views), default=0)
    charts = [
        mean_trace_chart(
            view.harmonics,
            reach,
            f"Cavity {view.cavity}" + (", direction unknown" if view.direction is None else ""),
        )
        for view in views
        if view.harmonics
    ]
    return charts, (
        f"The long waves of each cavity's mean trace; the rings are the mean ± {format_length(reach, units)}. "
        "Angles run from the marked tooth, in the order that teeth meet the master. "
        "Where the direction is unknown, the high point is drawn at 0°."
    )


ANOVA_HEADINGS = ("Source", "Freedom", "Sum of squares", "Mean square", "F")


def anova_rows(result: GaugeRR) -> list[tuple[str, ...]]:
    return [
        (
            row.source.capitalize(),
            str(row.freedom),
            f"{row.sum_of_squares:.5g}",
            "–" if row.mean_square is None else f"{row.mean_square:.5g}",
            "–" if row.f is None else f"{row.f:.4g}",
        )
        for row in result.anova
    ]
