"""What any template may use of this feature."""

from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.web.access import view
from reports import fitness

GLOBALS = {"fitness_words": fitness, "reviews_of": lambda subject: view().about(FitnessReview, subject)}
