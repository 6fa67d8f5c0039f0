"""What is stored about a fitness review."""

from uuid import UUID

from tolerances.fitness.application import Application
from tolerances.fitness.review import Review
from tolerances.model import Model
from tolerances.record import Named


class FitnessReview(Model):
    """About a lot, or about a revision when it is made from the drawing's limits."""

    revision_id: UUID
    feature: str
    lot: Named | None
    application: Application
    review: Review
    simulated: bool
