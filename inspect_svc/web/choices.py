"""What a form's lists offer."""

from typing import Any

from inspect_svc.http.access import view
from inspect_svc.store.documents import EquipmentKind, Station, Supplier
from inspect_svc.store.runs import active_runs, latest_runs
from inspect_svc.store.searching import LotSearch, find_lots
from inspect_svc.workflows.equipment import equipment_in_use
from inspect_svc.workflows.parts import approved_revisions
from tolerances.characteristics import ROLLED
from tolerances.quality.tables import AQLS


def parts() -> dict[str, str]:
    return {each.part.number: f"{each.part.title}  {each.part.name}" for each in approved_revisions(view())}


def equipment(kind: EquipmentKind) -> list[str]:
    return [entry.doc.name for entry in equipment_in_use(view(), kind)]


def _names(model: Any) -> list[str]:
    return sorted(entry.doc.name for entry in view().current(model) if entry.doc.active)


def suppliers() -> list[str]:
    return _names(Supplier)


def stations() -> list[str]:
    return _names(Station)


def open_lots() -> dict[str, str]:
    """With those that fail their plan, since a piece of them may be rolled again."""
    found = (find_lots(view(), LotSearch(state=state, limit=100)).items for state in ("open", "failed"))
    return {lot.doc.number: f"{lot.doc.number}  {lot.doc.part}" for items in found for lot, _ in items}


def measured_characteristics() -> dict[str, str]:
    """Of all approved parts."""
    further = (each for revision in approved_revisions(view()) for each in revision.part.further)
    return {each.name: each.title for each in (*ROLLED.values(), *further) if each.distribution}


def runs() -> dict[str, str]:
    found = (each.run.doc for each in active_runs(view()))
    return {run.number: f"{run.number}  {run.press}, {run.part}" for run in found}


def for_a_lot() -> dict[str, Any]:
    return {"part": parts(), "supplier": suppliers(), "aql": AQLS, "run": runs()}


def only_choices_for_a_lot() -> dict[str, str]:
    """A plant with one part, or one supplier, need not choose it."""
    found = for_a_lot()
    keys = () if found["run"] else ("part", "supplier")
    return {key: next(iter(found[key])) for key in keys if len(found[key]) == 1}


def for_a_run() -> dict[str, list[str]]:
    """Names to suggest: a new one may be typed."""
    recent = [each.run.doc for each in latest_runs(view(), None, 200)]
    own = (entry.doc.name for entry in view().current(Supplier) if entry.doc.in_house and entry.doc.active)
    return {
        "press": sorted({*own, *(run.press for run in recent)}),
        "mold": sorted({run.mold for run in recent}),
    }
