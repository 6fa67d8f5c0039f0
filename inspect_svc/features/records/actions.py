"""Put a roll or a measurement on record."""

from inspect_svc.features.records.models import R
from inspect_svc.ledger.entries import Entry, Writer


def append_inspection(tx: Writer, record: R, packed: bytes | None) -> Entry[R]:
    """Add a record with its packed readings. It is filed under what it belongs to, or under what it corrects."""
    under = record.lot or record.study or record.returned or (record.shot and record.shot.run)
    return tx.append(record, under.id if under else record.replaces, record.note, record.id, packed)
