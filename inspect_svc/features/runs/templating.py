"""What any template may use of this feature."""

from inspect_svc.features.runs.molds import molds_of
from inspect_svc.web.language import _
from inspect_svc.web.templating import with_view
from tolerances.quality.runs import RunState


def _run_state(state: RunState) -> tuple[str, str]:
    """Give the state's word and its color."""
    return {
        "first_shot": (_("First shot"), "invalid"),
        "running": (_("Running"), "pass"),
        "due": (_("Check due"), "invalid"),
        "held": (_("On hold"), "fail"),
        "ended": (_("Ended"), ""),
    }[state]


GLOBALS = {"run_state": _run_state, "molds_of": with_view(molds_of)}
