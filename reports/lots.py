"""A lot as its pages and documents show it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import fmean
from uuid import UUID

from reports.agreement import bias_text
from reports.cells import verdict_cell
from reports.wording import Facts, given, measured_text
from tolerances.characteristics import ROLLED, Characteristic
from tolerances.feature import Feature
from tolerances.measurement import Measurement
from tolerances.names import number_key
from tolerances.part import Part
from tolerances.quality.agreement import Paired, paired
from tolerances.quality.control import compare
from tolerances.quality.lots import Exclusion, Tally
from tolerances.quality.standing import RELEASED_STATES, LotStanding, LotState
from tolerances.record import PieceRecord, Record
from tolerances.rolling.evaluation import Verdict

RESULT_HEADINGS = ("Characteristic", "Worst in the sample", "Limit", "Result", "Limit from")
SUPPLIER_HEADINGS = ("Characteristic", "The supplier's", "Ours", "Bias: their mean less ours")
INSTRUMENT_HEADINGS = ("Instrument", "Kind", "Serial", "Calibrated", "Due")
_ACROSS = 3  # further characteristics in one table
_DROPPED: dict[Exclusion | None, str] = {"replaced": "replaced", "void": "voided"}
# The word, and its color.
STATES: dict[str, tuple[str, str]] = {
    "open": ("Open", "invalid"),
    "accepted": ("Awaits decision", "invalid"),
    "failed": ("Fails the plan", "fail"),
    "released": ("Released", "pass"),
    "rejected": ("Rejected", "fail"),
    "use_as_is": ("Use as is", "invalid"),
    "sort": ("Sort", "fail"),
    "scrap": ("Scrap", "fail"),
    "return": ("Return", "fail"),
    "canceled": ("Canceled", "invalid"),
    "no_longer_holds": ("Suspended", "fail"),
    "awaits_notice": ("Tell the customer", "fail"),
    "quarantined": ("On hold", "fail"),
}


def state_words(state: LotState, holds: bool | None) -> tuple[str, str]:
    return STATES["no_longer_holds" if state in RELEASED_STATES and not holds else state]


def fallen_text(standing: LotStanding) -> str:
    """That a decision to let the lot go no longer holds, why, and what to do."""
    if standing.ruling not in RELEASED_STATES:
        now = (
            "reopened" if standing.ruling is None else f"decided anew ({STATES[standing.ruling][0].lower()})"
        )
        return f"The earlier decision to let it go no longer holds: the lot was {now}."
    what = "The release" if standing.ruling == "released" else "The use-as-is decision"
    return " ".join((f"{what} is suspended: it no longer holds.", *map(str, standing.obstacles)))


def found_text(sample: Tally) -> str:
    pieces = f"{sample.done:,} of {sample.plan.sample_size:,} pieces"
    if extra := len(sample.extra_fails):
        return f"{sample.failed:,} nonconforming, in {pieces} and {extra} more beyond the sample"
    return f"{sample.failed:,} nonconforming in {pieces}"


@dataclass(frozen=True)
class ExcludedRoll:
    """A roll of the lot that is no part of its sample."""

    id: UUID
    verdict: Verdict
    text: str


@dataclass(frozen=True)
class Listing:
    """A table. `links` give the record behind each cell."""

    title: str
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]
    links: Sequence[Sequence[UUID | None]] = ()


@dataclass(frozen=True)
class LotSummary:
    part: Part
    item: Facts
    order: Facts
    features: tuple[Feature, ...]
    characteristics: tuple[Characteristic, ...]
    standing: LotStanding
    counted: list[PieceRecord]  # the one that stands for each piece, and each feature or characteristic
    extra_fails: list[PieceRecord]
    cavities: str  # that were sampled
    statement: list[str]
    conditions: Facts
    excluded: list[ExcludedRoll]
    history: list[str]
    plan_amendment: str
    confirmed: str  # who confirmed the limits, and when
    supplier_values: Mapping[str, Sequence[float]]  # by full title
    supplier_gears: Mapping[str, Sequence[str]]  # of each of those, if they are the gears that we sampled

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

    def of(self, name: str) -> list[PieceRecord]:
        """Those of a feature or a further characteristic that the lot is judged on."""
        return [record for record in (*self.counted, *self.extra_fails) if record.feature == name]

    def rolls_of(self, feature: Feature) -> list[Record]:
        return [record for record in self.of(feature.name) if isinstance(record, Record)]

    @property
    def judged(self) -> list[Characteristic]:
        return [each for each in self.characteristics if each.is_judged]

    def _paired(self, each: Characteristic) -> Paired | None:
        theirs: dict[str, list[float]] = {}
        for gear, value in zip(
            self.supplier_gears.get(each.full_title, ()), self.supplier_values[each.full_title], strict=False
        ):
            theirs.setdefault(gear, []).append(value)
        pairs = [
            (fmean(values), fmean(same))
            for record in self.of(each.feature)
            if (values := record.values_of(each.name))
            and (same := theirs.get(number_key(record.serial)) or theirs.get(str(record.piece)))
        ]
        return paired([ours for ours, _ in pairs], [other for _, other in pairs])

    @property
    def supplier_rows(self) -> list[tuple[str, ...]]:
        """Give the rows under `SUPPLIER_HEADINGS`. Unless the gears are the same, only the means can be compared."""
        rows: list[tuple[str, ...]] = []
        for each in self.characteristics:
            theirs = self.supplier_values.get(each.full_title)
            if not theirs:
                continue
            ours = [
                fmean(values) for record in self.of(each.feature) if (values := record.values_of(each.name))
            ]
            sides = [
                f"mean {each.text(fmean(one))}; {each.range_text(list(one))}; n = {len(one)}" if one else "–"
                for one in (theirs, ours)
            ]
            bias = (
                each.with_unit(f"{(fmean(theirs) - fmean(ours)) * each.scale:+z.{each.places}f}")
                if ours
                else "–"
            )
            if same := self._paired(each):
                bias = bias_text(each, same)
            elif found := compare(ours, theirs):
                bias += f" ± {each.number(found.doubt)} (95 %)"
            rows.append((each.full_title, *sides, bias))
        return rows

    @property
    def plan_facts(self) -> Facts:
        plan, tally = self.tally.plan, self.tally
        dropped = Counter(_DROPPED.get(roll.exclusion, "not counted") for roll in tally.dropped_fails)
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
                (
                    "Begun",
                    f"{begun:,} more, not yet whole" if (begun := len(tally.pieces) - tally.done) else "",
                ),
                ("Other fails", ", ".join(f"{count} {how}" for how, count in dropped.items())),
            ]
        )


def values_of(records: Sequence[PieceRecord], characteristic: Characteristic) -> list[float]:
    return [value for record in records for value in record.values_of(characteristic.name)]


def worst_text(records: Sequence[PieceRecord], characteristic: Characteristic) -> str:
    """The largest of an error; the range of a size; the count of each finding."""
    if characteristic.is_attribute:
        found = Counter(record.value_text for record in records if isinstance(record, Measurement))
        return ", ".join(f"{count} {what}" for what, count in found.most_common()) or "–"
    values = values_of(records, characteristic)
    if not values:
        return "–"
    return (
        characteristic.text(max(values))
        if characteristic.has_natural_zero
        else characteristic.range_text(values)
    )


def result_rows(lot: LotSummary) -> list[tuple[str, ...]]:
    """Give the rows that go under `RESULT_HEADINGS`."""
    rows: list[tuple[str, ...]] = []
    for each in lot.judged:
        records = lot.of(each.feature)
        verdicts = Counter(record.verdict_on(each.name) for record in records)
        # A piece that failed on one characteristic counts, though another may have been too close to call.
        failed, unproven = verdicts["fail"], verdicts["invalid"]
        if failed:
            result = verdict_cell("fail", f"fail, {failed} of {len(records)}")
        elif unproven:
            result = f"not proven on {unproven} of {len(records)}"
        elif lot.tally.next_piece(each.feature):
            result = f"{len(records)} of {lot.tally.wanted(each.feature)} done"
        else:
            result = verdict_cell("pass", f"pass, {len(records)} of {len(records)}")
        title = f"{each.full_title} (balloon {each.balloon})" if each.balloon else each.full_title
        rows.append((title, worst_text(records, each), each.limit_text, result, each.source))
    return rows


def _listed(characteristics: Sequence[Characteristic]) -> list[list[Characteristic]]:
    """Group the characteristics to fit across a page: a feature's, or a few further ones."""
    rolled = [each for each in characteristics if each.rolled and each.in_lists]
    further = [each for each in characteristics if not each.rolled]
    groups = [list(group) for _, group in groupby(rolled, lambda each: each.feature)]
    return groups + [further[start : start + _ACROSS] for start in range(0, len(further), _ACROSS)]


def _title(group: list[Characteristic]) -> str:
    return group[0].feature if group[0].rolled else "further characteristics"


def _failed_pieces(lot: LotSummary) -> set[int | UUID]:
    """Give the pieces that failed on anything. One beyond the sample has no number, and goes by its record."""
    return {
        record.piece or record.id for record in (*lot.counted, *lot.extra_fails) if record.verdict == "fail"
    }


def cavity_tables(lot: LotSummary) -> list[Listing]:
    """List each cavity's worst values. A piece that failed counts as failed in every table."""
    tables = []
    failed_pieces = _failed_pieces(lot)
    for group in _listed(lot.characteristics):
        by_name = {each.feature: lot.of(each.feature) for each in group}
        records = [record for own in by_name.values() for record in own]
        rows: list[tuple[str, ...]] = []
        for cavity in sorted({record.cavity or 0 for record in records}):
            own = [record for record in records if (record.cavity or 0) == cavity]
            pieces = {record.piece or record.id for record in own}
            failed = pieces & failed_pieces
            worst = (worst_text([one for one in own if one.feature == each.feature], each) for each in group)
            rows.append((str(cavity or "–"), str(len(pieces)), str(len(failed)), *worst))
        titles = (
            f"Worst {each.short_title.lower()}" if each.has_natural_zero else each.title for each in group
        )
        if rows:
            tables.append(Listing(_title(group), ("Cavity", "Pieces", "Failed", *titles), rows))
    return tables


def _cell(record: PieceRecord | None, characteristic: Characteristic) -> str:
    if isinstance(record, Record):
        return measured_text(record.evaluation.characteristics[characteristic.name], record.part.units)
    return record.value_text if isinstance(record, Measurement) else "–"


def _result(shown: Sequence[PieceRecord], whole_piece: Sequence[PieceRecord], is_whole: bool) -> str:
    """Give the whole piece's result, with what failed where the row does not make that plain."""
    failed = [record for record in whole_piece if record.verdict == "fail"]
    words = ["fail" if failed else "pass" if is_whole else "pass so far"]
    for record in shown:
        if isinstance(record, Record):
            unlisted = (each for each in ROLLED.values() if not each.in_lists)
            words += [each.title.lower() for each in unlisted if record.verdict_on(each.name) == "fail"]
            if record.evaluation.marginal:
                words.append("marginal")
    unexplained = (each for each in failed if each not in shown or not isinstance(each, Record))
    words += [each.feature or "roll" for each in unexplained]
    return verdict_cell("fail" if failed else "pass" if is_whole else "invalid", ", ".join(words))


def piece_tables(lot: LotSummary) -> list[Listing]:
    counted = {(record.piece or 0, record.feature): record for record in lot.counted}
    by_piece: dict[int | None, list[PieceRecord]] = {}
    for record in (*lot.counted, *lot.extra_fails):
        by_piece.setdefault(record.piece, []).append(record)
    verdicts = lot.tally.pieces
    tables = []
    for group in _listed(lot.characteristics):
        names = list(dict.fromkeys(each.feature for each in group))
        rows: list[tuple[str, ...]] = []
        links: list[list[UUID | None]] = []
        for piece in sorted({piece for piece, name in counted if name in names}):
            own = [counted[piece, name] for name in names if (piece, name) in counted]
            found = [counted.get((piece, each.feature)) for each in group]
            cavity = next((str(record.cavity) for record in own if record.cavity), "–")
            result = _result(own, by_piece[piece], verdicts.get(piece) == "pass")
            rows.append((str(piece), cavity, *map(_cell, found, group), result))
            links.append([own[0].id, None, *(record.id if record else None for record in found), None])
        if rows:
            headings = ("Piece", "Cavity", *(each.title for each in group), "Result")
            tables.append(Listing(_title(group), headings, rows, links))
    return tables
