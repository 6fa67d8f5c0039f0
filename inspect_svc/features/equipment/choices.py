"""What a form's lists offer."""

from inspect_svc.features.equipment.models import EquipmentKind
from inspect_svc.features.equipment.queries import equipment_in_use
from inspect_svc.web.access import view


def equipment_choices(kind: EquipmentKind) -> list[str]:
    return [entry.doc.name for entry in equipment_in_use(view(), kind)]
