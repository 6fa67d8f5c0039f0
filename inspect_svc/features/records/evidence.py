"""Select the records that a claim rests on, and tell what has become of them."""

from collections.abc import Collection
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.records.queries import VOIDED
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.tables import entries


def of_revisions(revision_ids: Collection[UUID]) -> Evidence:
    return inspections.c.revision_id.in_(revision_ids)


def of_lot(lot_id: UUID) -> Evidence:
    return inspections.c.lot_id == lot_id


def sound_rolls_of_lot(lot_id: UUID, feature: str) -> Evidence:
    return of_lot(lot_id) & (inspections.c.feature == feature) & inspections.c.aside.is_(None)


def of_shot(shot_id: UUID) -> Evidence:
    return inspections.c.shot_id == shot_id


def with_ids(record_ids: Collection[UUID]) -> Evidence:
    return inspections.c.id.in_(record_ids)


def at_seqs(seqs: Collection[int]) -> Evidence:
    # Written into the statement, since there may be more than a database takes as parameters.
    return inspections.c.seq.in_(sa.bindparam(None, list(seqs), sa.Integer, literal_execute=True))


def fails_among(evidence: Evidence) -> Evidence:
    return evidence & (inspections.c.verdict == "fail")


def before(evidence: Evidence, seq: int) -> Evidence:
    return evidence & (inspections.c.seq < seq)


def seqs_of(view: Reader, evidence: Evidence) -> list[int]:
    return list(view.connection.scalars(sa.select(inspections.c.seq).where(evidence)))


def any_of(view: Reader, evidence: Evidence) -> bool:
    return view.connection.scalar(sa.select(inspections.c.seq).where(evidence).limit(1)) is not None


def voided_since(evidence: Evidence, seq: int) -> Evidence:
    voided = sa.select(entries.c.subject).where(entries.c.kind == "void", entries.c.seq >= seq)
    return evidence & inspections.c.id.in_(voided)


def count_reported(view: Reader, evidence: Evidence) -> int:
    """Count the results of another tester that are not void."""
    query = (
        sa.select(sa.func.count()).select_from(inspections).where(evidence, inspections.c.reported, ~VOIDED)
    )
    return view.connection.scalar(query) or 0
