"""What a form's lists offer."""

from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.web.access import view


def supplier_choices() -> list[str]:
    return sorted(entry.doc.name for entry in view().current(Supplier) if entry.doc.active)


def every_supplier_choice() -> dict[str, str]:
    """Offer those that are out of use too, after the others: their records can still be looked up."""
    suppliers = sorted(
        (entry.doc for entry in view().current(Supplier)), key=lambda each: (not each.active, each.name)
    )
    return {each.name: each.name if each.active else f"{each.name} (out of use)" for each in suppliers}
