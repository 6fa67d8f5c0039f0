"""Two benches side by side, and an attribute agreement study, in words."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportlab.graphics.shapes import Drawing

from reports.cells import Toned
from reports.charts.statistics import series_chart
from reports.studies import RATING_TONES
from reports.wording import Facts, given
from tolerances.characteristics import Characteristic
from tolerances.quality.agreement import (
    LEAST_BAD,
    LEAST_PAIRS,
    LEAST_PIECES,
    Agreement,
    Paired,
    Share,
    paired,
)

APPRAISER_HEADINGS = (
    "Appraiser",
    "Agrees with self",
    "Always right",
    "Bad called good",
    "Good called bad",
    "Kappa",
    "Rating",
)
ATTRIBUTE_CRITERION = (
    "Good: always right on 90 % of the pieces, at most 2 % of bad ones called good, and 5 % of good ones called bad. "
    f"Marginal: 80, 5 and 10 %. Either takes {LEAST_PIECES} pieces, {LEAST_BAD} of them bad. "
    "The worst appraiser decides."
)
_SMALL = 0.1  # of the tolerance: a bias that is surely under this does not matter


def signed(each: Characteristic, value: float) -> str:
    return f"{value * each.scale:+z.{each.places}f}"


def bias_text(each: Characteristic, found: Paired) -> str:
    return f"{signed(each, found.bias)} ± {each.text(found.doubt)} (95 %, from {found.pairs} pairs)"


@dataclass(frozen=True)
class Compared:
    """Each bench's values, by gear. Lengths are mm."""

    item: Facts
    characteristic: Characteristic
    names: tuple[str, str]
    first: Mapping[str, float]
    second: Mapping[str, float]
    simulated: bool

    @property
    def gears(self) -> list[str]:
        return sorted({*self.first} & {*self.second}, key=lambda gear: (len(gear), gear))

    @property
    def result(self) -> Paired | None:
        return paired([self.first[gear] for gear in self.gears], [self.second[gear] for gear in self.gears])

    @property
    def conclusion(self) -> tuple[str, str, list[str]]:
        """The word, its color, and why."""
        each, found = self.characteristic, self.result
        if found is None:
            return (
                "NOT YET",
                "invalid",
                [f"It takes {LEAST_PAIRS} gears or more that both benches have measured."],
            )
        line = f"{self.names[1]} less {self.names[0]}: {bias_text(each, found)}."
        small = _SMALL * (each.tolerance or 0)
        if abs(found.bias) + found.doubt < small:
            return "THEY AGREE", "pass", [line, "Any bias is under a tenth of the tolerance."]
        if abs(found.bias) > found.doubt:
            return (
                "THEY DIFFER",
                "fail",
                [line, "That is more than chance explains. Check both masters, zeros and loads."],
            )
        return (
            "NOT PROVEN",
            "invalid",
            [line, "No bias shows, but one that matters could hide. Measure more gears."],
        )

    @property
    def facts(self) -> Facts:
        each, found = self.characteristic, self.result
        alone = sorted({*self.first} ^ {*self.second}, key=lambda gear: (len(gear), gear))
        ends = [found.bias - found.reach, found.bias + found.reach] if found else []
        return given(
            [
                ("Limits", each.limit_text),
                ("One gear's difference", f"{each.range_text(ends)} (95 %)" if ends else ""),
                ("Left out", f"Only one bench measured gear {', '.join(alone)}." if alone else ""),
            ]
        )

    @property
    def headings(self) -> tuple[str, ...]:
        return "Gear", *self.names, "Difference"

    @property
    def rows(self) -> list[tuple[str, ...]]:
        each = self.characteristic
        pairs = ((gear, self.first[gear], self.second[gear]) for gear in self.gears)
        return [
            (gear, each.text(one), each.text(other), signed(each, other - one)) for gear, one, other in pairs
        ]

    @property
    def chart(self) -> Drawing | None:
        """Each gear's difference over its size, which shows a bias that grows with the value."""
        if self.result is None:
            return None
        each = self.characteristic
        means = [(self.first[gear] + self.second[gear]) / 2 * each.scale for gear in self.gears]
        differences = [(self.second[gear] - self.first[gear]) * each.scale for gear in self.gears]
        series = {"gears": (means, differences), "no difference": (means, [0.0] * len(means))}
        return series_chart(series, f"Difference, {each.unit}", f"Mean of both, {each.unit}", joined=False)


def _share(share: Share) -> str:
    return f"{share.count} of {share.of}: {100 * share.value:.0f} % ({100 * share.low:.0f} to {100 * share.high:.0f})"


def _kappa(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"


def appraiser_rows(found: Agreement) -> list[tuple[str, ...]]:
    return [
        (
            each.appraiser,
            *map(_share, (each.consistent, each.effective, each.misses, each.false_alarms)),
            _kappa(each.kappa),
            Toned(each.rating, RATING_TONES[each.rating]),
        )
        for each in found.appraisals
    ]


def agreement_facts(found: Agreement) -> Facts:
    most = max(each.misses.high for each in found.appraisals)
    return given(
        [
            ("Design", f"{found.pieces} pieces, {found.bad_pieces} of them bad; {found.trials} trials"),
            ("All always right", _share(found.all_right)),
            (
                "Kappa between",
                "; ".join(f"{each.first} and {each.second}: {_kappa(each.kappa)}" for each in found.between),
            ),
            (
                "Note",
                f"Shares have their 95 % intervals. Up to {100 * most:.0f} % of bad pieces may be missed.",
            ),
        ]
    )
