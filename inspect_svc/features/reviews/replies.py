"""What the API says of fitness reviews."""

from pydantic import Field

from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.web.replies import Reply, Stored, left_out_if_none
from tolerances.fitness.roots.results import Shared, SinglePair


class StressFigures(Reply):
    """The root stress with one shape of tooth. Lengths are mm."""

    single_pair: SinglePair
    shared: Shared
    contact_ratio: float = Field(description="It is without load.")
    clears_mate: bool
    clears_master: bool
    mate_cut: float = Field(description="How deep the mate's tip would go into a root.")
    master_cut: float


class GearFigures(Reply):
    """The sizes of a redesigned gear, in mm."""

    tooth_thickness: float
    tip_diameter: float
    root_diameter: float | None = left_out_if_none()


class DesignFigures(StressFigures):
    """The root stress of a redesigned pair."""

    pressure_angle: float
    coast_pressure_angle: float
    gear: GearFigures
    mate: GearFigures
    master: GearFigures


class RootStressFigures(StressFigures):
    """An estimate, never a verdict. Its own figures are for the fillet that a rack would generate."""

    teeth: int
    tooth_thickness: float
    center_distance: float
    notes: tuple[str, ...]
    optimized: StressFigures | None = left_out_if_none()
    design: DesignFigures | None = left_out_if_none()


class StressProgress(Reply):
    """How far the work on a root stress is."""

    done: float = Field(description="It goes from 0 to 1.")
    problem: str


class ReviewReply(Stored[FitnessReview]):
    """A fitness review."""


class ReviewWithStress(ReviewReply):
    """A fitness review, with its root stress once that is worked out."""

    root_stress: RootStressFigures | None
    progress: StressProgress | None
