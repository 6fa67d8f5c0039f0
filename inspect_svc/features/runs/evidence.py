"""The inspections that a document rests on, and what has become of them since it was issued."""

from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.tables import shots
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.tables import entries

Evidence = sa.ColumnElement[bool]


def of_revision(revision_id: UUID) -> Evidence:
    return inspections.c.revision_id == revision_id


def of_shot(shot_id: UUID) -> Evidence:
    return inspections.c.shot_id == shot_id


def of_run(run_id: UUID, last_shot: UUID | None = None) -> Evidence:
    checks = sa.select(shots.c.id).where(shots.c.run_id == run_id)
    if last_shot:
        last = sa.select(shots.c.seq).where(shots.c.id == last_shot).correlate(None).scalar_subquery()
        checks = checks.where(shots.c.seq <= last)
    return inspections.c.shot_id.in_(checks)


def before(evidence: Evidence, seq: int) -> Evidence:
    return evidence & (inspections.c.seq < seq)


def any_added(view: Reader, evidence: Evidence, after: int) -> bool:
    query = sa.select(inspections.c.seq).where(evidence, inspections.c.seq > after)
    return view.connection.scalar(query.limit(1)) is not None


def any_voided(view: Reader, evidence: Evidence, after: int) -> bool:
    voided = sa.select(entries.c.subject).where(entries.c.kind == "void", entries.c.seq > after)
    query = sa.select(inspections.c.seq).where(evidence, inspections.c.id.in_(voided))
    return view.connection.scalar(query.limit(1)) is not None
