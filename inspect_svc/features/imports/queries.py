"""The imports of a part, and their values."""

from collections.abc import Collection, Iterator
from operator import attrgetter
from uuid import UUID

from inspect_svc.features.imports.models import HistoryBlock, HistoryImport, HistoryWithdrawal
from inspect_svc.features.records.values import PieceValues, Values
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.tables import stamp
from tolerances.characteristics import CHARTED, Characteristic
from tolerances.days import Period
from tolerances.measurement import Observed, judge_observed, worst_first
from tolerances.names import number_key
from tolerances.quality.selection import Selection


def withdrawal_of(view: Reader, import_id: UUID) -> Entry[HistoryWithdrawal] | None:
    return view.last(HistoryWithdrawal, import_id)


def imports_in_force(view: Reader, part: str) -> list[Entry[HistoryImport]]:
    return [each for each in view.labeled(HistoryImport, part) if not withdrawal_of(view, each.id)]


def leaning_on(view: Reader, earlier: Entry[HistoryImport]) -> list[Entry[HistoryImport]]:
    """List the later imports that may have left values out because this one had them."""
    return [
        each for each in imports_in_force(view, earlier.doc.part) if each.seq > earlier.seq and each.doc.known
    ]


def _pieces(
    entry: Entry[HistoryImport], block: HistoryBlock, charted: Characteristic, asked: Selection
) -> Iterator[PieceValues]:
    named = [
        (getattr(block, name), key)
        for name in ("lot", "mold", "press", "supplier")
        if (key := number_key(getattr(asked, name)))
    ]
    for place, at in enumerate(block.at):
        if asked.cavity not in (None, block.cavity[place]) or any(
            number_key(own[place]) != key for own, key in named
        ):
            continue
        own = {name: values[place] for name, values in block.values.items() if values[place]}
        if charted.name not in own:
            continue
        found: dict[str, float | None] = dict.fromkeys(("value", *CHARTED))
        if charted.rolled:
            found |= {name: max(values) for name, values in own.items() if name in CHARTED}
            if ends := own.get("testing_radius"):
                found["testing_radius"] = (min(ends) + max(ends)) / 2
        elif not charted.is_attribute:
            found["value"] = worst_first(charted, own[charted.name])[0]
        observed = Observed(value=worst_first(charted, own[charted.name])[0], good=not any(own[charted.name]))
        yield PieceValues(
            seq=entry.seq,
            id=entry.id,
            at=stamp(at),
            revision_id=entry.doc.revision_id,
            lot_id=None,
            shot_id=None,
            piece=None,
            cavity=block.cavity[place],
            verdict=judge_observed(charted, observed)[0],
            simulated=block.simulated[place],
            imported_lot=block.lot[place],
            imported_mold=block.mold[place],
            **found,
        )


def imported_values(
    view: Reader,
    part: str,
    revisions: Collection[UUID],
    charted: Characteristic,
    most: int,
    asked: Selection,
    period: Period,
) -> Values:
    """List the latest imported pieces that have this characteristic, oldest first. They name no run and no station."""
    if asked.run or asked.station:
        return []
    since, until = (each and stamp(each) for each in period)
    blocks = [
        (entry, each)
        for entry in imports_in_force(view, part)
        for each in entry.doc.blocks
        if entry.doc.revision_id in revisions
        and each.feature == charted.feature
        and charted.full_title in entry.doc.counts
        and not (since and stamp(each.last) < since)
        and not (until and stamp(each.first) >= until)
    ]
    found: Values = []
    for entry, each in sorted(blocks, key=lambda pair: pair[1].last, reverse=True):
        if len(found) >= most and stamp(each.last) < found[0].at:
            break
        pieces = _pieces(entry, view.get(HistoryBlock, each.id).doc, charted, asked)
        own = [piece for piece in pieces if (since or "") <= piece.at and not (until and piece.at >= until)]
        found = sorted([*own, *found], key=attrgetter("at"))[-most:]
    return found
