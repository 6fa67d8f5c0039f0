"""Find how the whole piece stands, of which a record is one part."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from inspect_svc.features.lots.counting import running_tally
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.runs.shots import shot_tally
from inspect_svc.ledger.entries import Reader
from tolerances.quality.lots import Tally
from tolerances.record import PieceRecord
from tolerances.rolling.evaluation import Verdict


@dataclass(frozen=True)
class PieceNow:
    """These are the piece's other features and characteristics, by name."""

    failed: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()


def verdict_of_piece(record: PieceRecord, piece: PieceNow | None) -> Verdict:
    """A good record of a piece that has failed something else shows as a fail."""
    return "fail" if record.verdict == "pass" and piece and piece.failed else record.verdict


def _sample(view: Reader, record: PieceRecord) -> Tally | None:
    if record.shot:
        return shot_tally(view, record.shot, record.part)
    lot = find_lot(view, record.lot.id) if record.lot else None
    return running_tally(view, lot) if lot else None


def pieces_now(view: Reader, records: Sequence[PieceRecord]) -> dict[UUID, PieceNow]:
    """Give each record's piece, by the record's id. All are of one lot or one check; elsewhere no piece is known."""
    if not records or len(records[0].part.feature_data) + len(records[0].part.further) == 1:
        return {}
    sample = _sample(view, records[0])
    if sample is None:
        return {}
    # On a floor PC, the server may have given a record another piece.
    numbers = {roll.id: roll.piece for roll in sample.counted.values()}
    found = {}
    for record in records:
        if piece := numbers.get(record.id, record.piece):
            others = {
                name: sample.counted.get((piece, name)) for name in sample.names if name != record.feature
            }
            found[record.id] = PieceNow(
                tuple(name for name, roll in others.items() if roll and roll.verdict == "fail"),
                tuple(name for name, roll in others.items() if not roll and piece <= sample.wanted(name)),
            )
    return found
