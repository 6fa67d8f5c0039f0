"""What a form's lists offer."""

from inspect_svc.features.runs.queries import active_runs, latest_runs
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.web.access import view
from inspect_svc.web.language import _


def run_choices() -> dict[str, str]:
    found = (each.run.doc for each in active_runs(view()))
    return {run.number: f"{run.number}  {run.press}, {run.part}" for run in found}


def suggestions_for_a_run() -> dict[str, list[str]]:
    """Suggest names of presses and molds. A new one may be typed."""
    recent = [each.run.doc for each in latest_runs(view(), None, 200)]
    own = (entry.doc.name for entry in view().current(Supplier) if entry.doc.in_house and entry.doc.active)
    return {
        "press": sorted({*own, *(run.press for run in recent)}),
        "mold": sorted({run.mold for run in recent}),
    }


def event_choices(ended: bool) -> dict[str, str]:
    if ended:
        return {"sorted": _("Sorted the suspect parts"), "note": _("A note"), "resumed": _("Resumed the run")}
    return {
        "adjusted": _("Adjusted the process"),
        "blocked": _("Blocked a cavity"),
        "opened": _("Opened a cavity"),
        "repair": _("Repaired the mold"),
        "sorted": _("Sorted the suspect parts"),
        "resin": _("Changed the resin lot"),
        "note": _("A note"),
        "ended": _("Ended the run"),
    }
