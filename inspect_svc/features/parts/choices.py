"""What a form's lists offer."""

from inspect_svc.features.parts.queries import approved_revisions
from inspect_svc.web.access import view
from tolerances.characteristics import ROLLED


def part_choices() -> dict[str, str]:
    return {each.part.number: f"{each.part.title}  {each.part.name}" for each in approved_revisions(view())}


def characteristic_choices() -> dict[str, str]:
    """Offer the measured characteristics of all approved parts."""
    further = (each for revision in approved_revisions(view()) for each in revision.part.further)
    return {each.name: each.title for each in (*ROLLED.values(), *further) if each.distribution}
