"""Make a fitness review, and start its root stress."""

from contextlib import suppress
from functools import partial
from uuid import UUID

from pydantic import Field

from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.reviews.hooks import LOT_UNDER_REVIEW
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.reviews.queries import pair_of, stress_of
from inspect_svc.jobs.runner import Advance, JobRunner
from inspect_svc.ledger.entries import Actor, Entry, Writer
from inspect_svc.ledger.store import Store
from tolerances.errors import InputError
from tolerances.fitness.application import Application
from tolerances.fitness.review import measured_sizes, review
from tolerances.fitness.roots.pair import WorkingPair
from tolerances.fitness.roots.results import RootStress
from tolerances.model import Line, Model


class ReviewForm(Model):
    feature: Line = ""
    application: Application | None = Field(None, description="If not the part's own.")


def make_review(tx: Writer, form: ReviewForm, subject: UUID) -> Entry[FitnessReview]:
    """Review a lot as it measured, or a revision from its drawing's limits."""
    lot = LOT_UNDER_REVIEW(tx, subject)
    revision = revision_of(tx, lot.revision_id if lot else subject)
    feature = revision.feature(form.feature)
    application = form.application or revision.part.data_of(feature.name).application
    if application is None:
        raise InputError("A review needs the application. Give the mate and the load.")
    records = lot.rolls_of(feature.name) if lot else []
    sizes = measured_sizes(feature, (record.evaluation for record in records)) if lot else None
    document = FitnessReview(
        revision_id=revision.id,
        feature=feature.name,
        lot=lot.named if lot else None,
        application=application,
        review=review(feature, application, sizes),
        simulated=any(record.simulated for record in records),
    )
    return tx.append(document, subject)


def _stress(pair: WorkingPair, advance: Advance) -> RootStress:
    from tolerances.fitness.roots.study import root_stress

    return root_stress(pair, optimize=True, advance=advance)


def start_stress(jobs: JobRunner, store: Store, actor: Actor, review_id: UUID) -> None:
    def keep(found: RootStress) -> None:
        with store.write(actor) as tx:
            if stress_of(tx, review_id) is None:
                tx.append(found, review_id)

    with store.read() as view:
        if stress_of(view, review_id) is None:
            jobs.start(review_id, partial(_stress, pair_of(view, review_id)), keep)


def start_stress_if_covered(jobs: JobRunner, store: Store, actor: Actor, review_id: UUID) -> None:
    with suppress(InputError):
        start_stress(jobs, store, actor, review_id)
