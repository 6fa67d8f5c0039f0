"""What a form's lists offer."""

from collections.abc import Iterable
from typing import Any

from inspect_svc.features.lots.search import LotSearch, find_lots
from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.runs.choices import run_choices
from inspect_svc.features.suppliers.choices import supplier_choices
from inspect_svc.web.access import view
from tolerances.quality.standing import UNDECIDED, LotState
from tolerances.quality.tables import AQLS


def open_lot_choices(states: Iterable[LotState] = UNDECIDED) -> dict[str, str]:
    """Offer the lots that nobody has decided, reopened ones too, since a piece of them may be inspected again."""
    found = (find_lots(view(), LotSearch(state=state, limit=100)).items for state in states)
    return {lot.doc.number: f"{lot.doc.number}  {lot.doc.part}" for items in found for lot, _ in items}


def choices_for_a_lot() -> dict[str, Any]:
    return {"part": part_choices(), "supplier": supplier_choices(), "aql": AQLS, "run": run_choices()}


def only_choices_for_a_lot() -> dict[str, str]:
    """Give the part or the supplier where the plant has only one, which nobody need choose."""
    found = choices_for_a_lot()
    keys = () if found["run"] else ("part", "supplier")
    return {key: next(iter(found[key])) for key in keys if len(found[key]) == 1}
