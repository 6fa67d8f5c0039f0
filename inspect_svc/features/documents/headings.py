"""What the plant puts at the head of every document."""

from inspect_svc.features.plant.queries import paper_of, paperwork_of, plant_of, zone_of
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading

_ROLES = {"engineer": "quality engineer", "admin": "administrator"}


def heading_of(view: Reader, number: str, url: str = "") -> Heading:
    plant = plant_of(view)
    logo = paperwork_of(view).logo
    return Heading(
        number,
        view.now,
        zone_of(view),
        plant.name,
        plant.address,
        checkpoint=str(view.head() or ""),
        url=url,
        paper=paper_of(view),
        logo=view.file(logo.sha256) if logo else None,
    )


def with_role(name: str, role: str) -> str:
    return f"{name}, {_ROLES.get(role, role)}" if role else name
