"""A supplier's scorecard and audits as their pages and documents show them."""

from dataclasses import dataclass, field

from reportlab.graphics.shapes import Drawing

from reports.charts.statistics import series_chart
from reports.wording import Facts

PART_HEADINGS = ("Part", "Lots", "Accepted first time", "Inspection", "Ppk, total composite")
MONTH_HEADINGS = ("Month", "Lots", "Accepted first time", "Estimated PPM")
FINDING_HEADINGS = ("Grade", "Finding and evidence", "Corrective action", "Owner", "Due", "Closure")
SCORECARD_NOTE = (
    "Resubmitted lots are left out, and a lot that was rejected uninspected counts as rejected. "
    "PPM is an estimate from samples, not a count of the lots."
)


@dataclass(frozen=True)
class Counts:
    """A supplier's lots and their pieces, counted on first submission only."""

    lots: int = 0
    accepted: int = 0
    inspected: int = 0
    failed: int = 0

    @property
    def acceptance(self) -> str:
        return (
            f"{self.accepted:,} of {self.lots:,} ({100 * self.accepted / self.lots:.0f} %)"
            if self.lots
            else "–"
        )

    @property
    def ppm(self) -> str:
        if not self.inspected:
            return "–"
        return f"{1e6 * self.failed / self.inspected:,.0f} ({self.failed:,} of {self.inspected:,} sampled)"


@dataclass(frozen=True)
class FindingCounts:
    """Audit findings by their grade, and how many of their corrective actions are open and overdue."""

    major: int = 0
    minor: int = 0
    observations: int = 0
    open: int = 0
    overdue: int = 0

    @property
    def text(self) -> str:
        observations = "observation" if self.observations == 1 else "observations"
        grades = {"major": self.major, "minor": self.minor, observations: self.observations}
        found = ", ".join(f"{count} {grade}" for grade, count in grades.items() if count)
        if not found:
            return "none"
        overdue = f", {self.overdue} overdue" if self.overdue else ""
        return f"{found}; {self.open or 'none'} still open{overdue}"


@dataclass(frozen=True)
class PartScore:
    number: str
    counts: Counts
    severity: str
    why: str
    may_reduce: bool
    ppk: str


@dataclass(frozen=True)
class Scorecard:
    supplier: str
    counts: Counts
    parts: list[PartScore]
    months: dict[str, Counts]  # the last twelve with lots, oldest first
    simulated: bool
    reports: int = 0  # of nonconformance
    open_reports: int = 0
    sorted: int = 0
    found_bad: int = 0
    findings: FindingCounts = field(default_factory=FindingCounts)

    @property
    def trend(self) -> str:
        """The latest three months' share of nonconforming pieces against the three before."""
        months = list(self.months.values())
        half = min(3, len(months) // 2)
        groups = [months[-2 * half : -half], months[-half:]] if half else []
        counts = [
            (sum(each.failed for each in group), sum(each.inspected for each in group)) for group in groups
        ]
        if not counts or not all(inspected for _, inspected in counts):
            return "not enough data"
        (before, early), (after, late) = counts
        share = (before + after) / (early + late)
        change = after / late - before / early
        if abs(change) <= 2 * (share * (1 - share) * (1 / early + 1 / late)) ** 0.5:
            return "no change beyond chance"
        return "worsening" if change > 0 else "improving"

    @property
    def facts(self) -> Facts:
        return [
            ("Accepted first time", self.counts.acceptance),
            ("Estimated PPM", self.counts.ppm),
            ("Trend", self.trend),
            (
                "Nonconformances",
                f"{self.reports} reported, {self.open_reports} still open" if self.reports else "none",
            ),
            ("Sorts", f"{self.found_bad:,} bad in {self.sorted:,} sorted" if self.sorted else "none"),
            ("Audit findings", self.findings.text),
        ]

    @property
    def part_rows(self) -> list[tuple[str, ...]]:
        return [
            (p.number, str(p.counts.lots), p.counts.acceptance, f"{p.severity}. {p.why}", p.ppk)
            for p in self.parts
        ]

    @property
    def month_rows(self) -> list[tuple[str, ...]]:
        return [(month, str(each.lots), each.acceptance, each.ppm) for month, each in self.months.items()]

    def chart(self) -> Drawing | None:
        # A month whose lots were all rejected uninspected would look like one without a bad piece.
        sampled = {month: each for month, each in self.months.items() if each.inspected}
        if len(sampled) < 2:
            return None
        shares = [100 * each.failed / each.inspected for each in sampled.values()]
        series = {"": (range(1, len(shares) + 1), shares)}
        x_title = f"Months with samples, from {next(iter(sampled))}"
        return series_chart(series, "Nonconforming in the samples, %", x_title, (515, 110), whole_x=True)
