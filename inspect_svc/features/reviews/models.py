"""What is stored about a fitness review."""

from uuid import UUID

from inspect_svc.ledger.kinds import stored_as
from tolerances.fitness.application import Application
from tolerances.fitness.review import Review
from tolerances.fitness.roots.results import RootStress
from tolerances.model import Model
from tolerances.record import Named


@stored_as("review", packed_with=("lot", "revision"))
class FitnessReview(Model):
    """A fitness review. Its subject is a lot, or a revision when it is made from the drawing's limits."""

    revision_id: UUID
    feature: str
    lot: Named | None
    application: Application
    review: Review
    simulated: bool


stored_as("root_stress", packed_with=("review",))(RootStress)
