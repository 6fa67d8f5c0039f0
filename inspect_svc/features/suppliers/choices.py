"""What a form's lists offer."""

from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.web.access import view


def supplier_choices() -> list[str]:
    return sorted(entry.doc.name for entry in view().current(Supplier) if entry.doc.active)
