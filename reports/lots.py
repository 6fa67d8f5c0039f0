"""A lot as its pages and documents show it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reports.wording import Facts, measured_text, span
from tolerances.feature import Feature
from tolerances.limits import TITLES
from tolerances.quality.lots import Tally
from tolerances.record import Record
from tolerances.rolling.evaluation import Radius
from tolerances.units import format_length

CAVITY_HEADINGS = ("Cavity", "Rolls", "Failed", "Worst total", "Worst tooth-to-tooth", "Testing radius")
PIECE_HEADINGS = ("Piece", "Cavity", "Feature", "Total", "Tooth-to-tooth", "Testing radius", "Result")


@dataclass(frozen=True)
class LotSummary:
    item: Facts
    order: Facts
    features: tuple[Feature, ...]
    tally: Tally
    counted: list[Record]  # the roll that stands for each piece and feature
    state: str  # such as "Released"
    tone: str  # pass, fail or invalid
    statement: list[str]
    conditions: Facts
    history: list[str] = field(default_factory=list)  # replaced fails, voids and rolls outside the sample

    @property
    def simulated(self) -> bool:
        return any(record.simulated for record in self.counted)

    def of(self, feature: Feature) -> list[Record]:
        return [record for record in self.counted if record.feature == feature.name]

    @property
    def plan_facts(self) -> Facts:
        plan, tally = self.tally.plan, self.tally
        return [
            ("Plan", plan.title),
            (
                "Sample",
                f"{plan.sample_size:,} of {plan.lot_size:,}; accept on {plan.accept}, reject on {plan.reject}",
            ),
            ("Found", f"{tally.done:,} inspected, {tally.failed:,} nonconforming"),
        ]


def values_of(records: Sequence[Record], name: str) -> list[float]:
    """Each value that is held against a limit: for the testing radius, both ends of each trace."""
    judged = [record.evaluation.characteristics[name] for record in records]
    values = ((each.low, each.high) if isinstance(each, Radius) else (each.value,) for each in judged)
    return [value for group in values for value in group if value is not None]


def worst_text(records: Sequence[Record], name: str, feature: Feature) -> str:
    values = values_of(records, name)
    if not values:
        return "–"
    return (
        span(min(values), max(values), feature.units)
        if name == "testing_radius"
        else format_length(max(values), feature.units)
    )


def cavity_rows(records: Sequence[Record], feature: Feature) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for cavity in sorted({record.cavity or 0 for record in records}):
        own = [record for record in records if (record.cavity or 0) == cavity]
        failed = sum(record.evaluation.verdict == "fail" for record in own)
        worst = (worst_text(own, name, feature) for name in list(TITLES)[:3])
        rows.append((str(cavity or "–"), str(len(own)), str(failed), *worst))
    return rows


def piece_row(record: Record) -> tuple[str, ...]:
    evaluation = record.evaluation
    values = (measured_text(evaluation.characteristics[name], record.part.units) for name in list(TITLES)[:3])
    others = [
        TITLES[name].lower()
        for name in ("runout", "nick_height")
        if getattr(evaluation, name).verdict == "fail"
    ]
    result = ", ".join([evaluation.verdict, *others, *["marginal"] * evaluation.marginal])
    return (str(record.piece or "–"), str(record.cavity or "–"), record.feature, *values, result)
