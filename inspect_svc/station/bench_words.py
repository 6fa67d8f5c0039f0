"""Word the steps of a bench check and a check gear's roll, for the operator."""

from typing import Any

from inspect_svc.features.benches.work import BenchWork
from inspect_svc.station.verdict_words import verdict_lines
from inspect_svc.web.language import _
from tolerances.record import Record, StudyStep


def bench_prompt(work: BenchWork) -> str:
    step = work.step
    if step.kind == "check_gear":
        return _("Roll check gear %(gear)s.", gear=step.gear)
    snags = {
        "not_whole": _("That was no whole, sound turn."),
        "too_fast": _("That was too fast."),
        "no_rest": _("The gear was never at rest."),
        "not_faster": _("That was hardly faster."),
        "wrong_way": _("That went the wrong way."),
    }
    ways = {
        "usual": _("Then roll as usual."),
        "backward": _("Then roll the other way."),
        "faster": _("Then roll twice as fast, the usual way, and lift the slide."),
        "fastest": _("Then roll faster still, and lift the slide."),
    }
    loading = (
        _("Load the gear, and keep your hands off for 5 s.")
        if step.trial == 1
        else _("Lift the slide, turn the master alone by a sixth, and load the same gear.")
    )
    place = _("Roll %(number)s of %(of)s.", number=step.trial, of=work.steps)
    return " ".join(filter(None, (work.snag and snags[work.snag], place, loading, ways[step.gear])))


def bench_panel(record: Record, step: StudyStep) -> dict[str, Any]:
    """Make the panel of such a roll. It is about the bench, so the gear's own verdict is not shown."""
    panel: dict[str, Any] = {"tone": "done", "word": _("RECORDED"), "lines": [], "sound": "pass"}
    if step.kind == "check_gear" and step.within is False:
        lines = [_("The bench is not ready. Clean the gear and the master, and tell an engineer.")]
        panel = {"tone": "fail", "word": _("CHECK IS OUT"), "lines": lines, "sound": "fail"}
    elif step.kind == "check_gear" and step.within:
        panel |= {
            "word": _("CHECK IS GOOD"),
            "lines": [_("Put the check gear away, and choose the next job.")],
        }
    elif step.kind == "check_gear" and not _gives_every_value(record):
        panel = {
            "tone": "invalid",
            "word": _("ROLL AGAIN"),
            "lines": verdict_lines(record),
            "sound": "invalid",
        }
    return panel | {"todo": "", "about": "", "id": record.id}


def _gives_every_value(record: Record) -> bool:
    has_size = record.charted_value("testing_radius") is not None or not record.conditions.judge_size
    return has_size and record.charted_value("total_composite") is not None
