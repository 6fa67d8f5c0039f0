"""What claims answer to the reports below them."""

from inspect_svc.features.claims.examining import examine
from inspect_svc.features.documents.basis import EXAMINE

EXAMINE.answer(examine)
