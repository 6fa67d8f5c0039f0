"""A lot as its pages and documents show it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from reports.wording import Facts, given, measured_text, span
from tolerances.feature import Feature
from tolerances.limits import TITLES
from tolerances.quality.lots import Aside, Tally
from tolerances.quality.standing import LET_GO, LotStanding, LotState
from tolerances.record import Record
from tolerances.rolling.evaluation import Radius, Verdict
from tolerances.units import format_length

CAVITY_HEADINGS = ("Cavity", "Rolls", "Failed", "Worst total", "Worst tooth-to-tooth", "Testing radius")
PIECE_HEADINGS = ("Piece", "Cavity", "Feature", "Total", "Tooth-to-tooth", "Testing radius", "Result")


_DROPPED: dict[Aside | None, str] = {"replaced": "replaced", "void": "voided"}
# The word, and its color.
STATES: dict[str, tuple[str, str]] = {
    "open": ("Open", "invalid"),
    "accepted": ("Awaits release", "invalid"),
    "failed": ("Fails the plan", "fail"),
    "released": ("Released", "pass"),
    "rejected": ("Rejected", "fail"),
    "use_as_is": ("Use as is", "invalid"),
    "sort": ("Sort", "fail"),
    "scrap": ("Scrap", "fail"),
    "return": ("Return", "fail"),
    "canceled": ("Canceled", "invalid"),
    "no_longer_holds": ("No longer holds", "fail"),
}


def state_words(state: LotState, holds: bool | None) -> tuple[str, str]:
    return STATES["no_longer_holds" if state in LET_GO and not holds else state]


def fallen_text(standing: LotStanding) -> str:
    """That a decision to let the lot go no longer holds, why, and what to do."""
    if standing.ruling not in LET_GO:
        now = (
            "reopened" if standing.ruling is None else f"decided anew ({STATES[standing.ruling][0].lower()})"
        )
        return f"The earlier decision to let it go no longer holds: the lot was {now}."
    what = "The release" if standing.ruling == "released" else "The decision to use it as is"
    return " ".join((f"{what} no longer holds.", *map(str, standing.obstacles)))


def found_text(sample: Tally) -> str:
    pieces = f"{sample.done:,} of {sample.plan.sample_size:,} pieces"
    if extra := len(sample.extra_fails):
        return f"{sample.failed:,} nonconforming, in {pieces} and {extra} more beyond the sample"
    return f"{sample.failed:,} nonconforming in {pieces}"


@dataclass(frozen=True)
class SetAside:
    """A roll of the lot that is no part of its sample."""

    id: UUID
    verdict: Verdict
    text: str


@dataclass(frozen=True)
class LotSummary:
    item: Facts
    order: Facts
    features: tuple[Feature, ...]
    standing: LotStanding
    counted: list[Record]  # the roll that stands for each piece and feature
    extra_fails: list[Record]
    cavities: str  # that were sampled
    statement: list[str]
    conditions: Facts
    set_aside: list[SetAside]
    history: list[str]
    plan_amendment: str

    @property
    def tally(self) -> Tally:
        return self.standing.sample

    @property
    def state(self) -> str:
        return state_words(self.standing.state, self.standing.holds)[0]

    @property
    def tone(self) -> str:
        return state_words(self.standing.state, self.standing.holds)[1]

    @property
    def simulated(self) -> bool:
        return any(record.simulated for record in (*self.counted, *self.extra_fails))

    def of(self, feature: Feature) -> list[Record]:
        """Those that the lot is judged on."""
        return [record for record in (*self.counted, *self.extra_fails) if record.feature == feature.name]

    @property
    def plan_facts(self) -> Facts:
        plan, tally = self.tally.plan, self.tally
        dropped = Counter(_DROPPED.get(roll.aside, "not counted") for roll in tally.dropped_fails)
        return given(
            [
                ("Plan", plan.title),
                (
                    "Sample",
                    f"{plan.sample_size:,} of {plan.lot_size:,}; accept on {plan.accept}, reject on {plan.reject}",
                ),
                ("Plan amended", self.plan_amendment),
                ("Cavities", self.cavities),
                (
                    "Found",
                    f"{tally.done + len(tally.extra_fails):,} inspected, {tally.failed:,} nonconforming",
                ),
                ("Other fails", ", ".join(f"{count} {how}" for how, count in dropped.items())),
            ]
        )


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
