"""The row that makes a record searchable."""

from typing import Any
from uuid import UUID

from inspect_svc.features.records.queries import digest_of, own_exclusion
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.caches import declare_index
from inspect_svc.ledger.entries import Entry, Index
from inspect_svc.ledger.tables import stamp
from tolerances.characteristics import CHARTED
from tolerances.measurement import Measurement
from tolerances.record import Named, PieceRecord, Record


def _id(named: Named | None) -> UUID | None:
    return named.id if named else None


def inspection_row(entry: Entry[PieceRecord]) -> dict[str, Any]:
    return row_of_record(entry.doc, entry.seq, stamp(entry.at))


def row_of_record(record: PieceRecord, seq: int, filed: str) -> dict[str, Any]:
    row = {
        "seq": seq,
        "id": record.id,
        "at": stamp(record.at),
        "part": record.part.number.casefold(),
        "revision_id": record.revision_id,
        "feature": record.feature,
        "verdict": record.verdict,
        "lot_id": _id(record.lot),
        "piece": record.piece,
        "cavity": record.cavity,
        "serial": record.serial.casefold() or None,
        "station_id": _id(record.station),
        "gauge_id": _id(record.gauge),
        "has_reason": bool(record.note),
        "simulated": record.simulated,
        "filed": filed,
        "digest": digest_of(record),
        "replaces": None if record.lot else record.replaces,
        "aside": own_exclusion(record),
        "shot_id": record.shot.id if record.shot else None,
        "cause": record.cause,
        "rolled": isinstance(record, Record),
        "reported": True if isinstance(record, Record) and record.reported else None,
    } | dict.fromkeys(("master_id", "blocks_id", "value", *CHARTED))
    if isinstance(record, Record):
        row["master_id"] = _id(record.master)
        row["blocks_id"] = _id(record.setting.blocks) if record.setting else None
        row |= {name: record.charted_value(name) for name in CHARTED}
    elif isinstance(record, Measurement):
        row["value"] = record.observed.value
    return row


declare_index(PieceRecord, Index(inspections, row_of_record))
