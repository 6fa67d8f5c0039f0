"""Put a station's state into the operator's words, as the screen's script takes it."""

from typing import Any

from inspect_svc.features.inspections.roll_setup import Setup
from inspect_svc.features.lots.queries import cavities_of_lot
from inspect_svc.station.bench_words import bench_panel, bench_prompt
from inspect_svc.station.notices import notices_of
from inspect_svc.station.panel import is_paused, is_time_to_check, panel_of
from inspect_svc.station.pieces import verdict_of_piece
from inspect_svc.station.screen_chart import screen_chart
from inspect_svc.station.states import State
from inspect_svc.web.language import _
from tolerances.units import format_length


def _prompt(state: State, dial: bool) -> str:
    coming = state.next
    if is_time_to_check(state):
        return _("Take a shot from the press, and press Check.")
    if state.obstacle or coming is None:
        return _(state.obstacle) if state.obstacle else _("Scan or choose a lot or a part.")
    if is_paused(state, dial):
        return ""
    if state.phase == "unload":
        return _("Take the gear off, or press Next.")
    if coming.setup.bench:
        return bench_prompt(coming.setup.bench)
    if step := coming.job.study:
        return " ".join(filter(None, (_("Next: gear %(gear)s.", gear=step.gear), step.appraiser)))
    what = _("Roll the gear and enter what the dial showed.") if dial else _("Mount the gear and roll it.")
    if coming.piece:
        place = {"piece": coming.piece, "of": coming.of, "cavity": coming.job.cavity}
        return _("Piece %(piece)s of %(of)s, cavity %(cavity)s.", **place) + f" {what}"
    return what


def _cavities(setup: Setup) -> tuple[int, ...]:
    return setup.shot.shot.cavities if setup.shot else cavities_of_lot(setup.lot, setup.revision.part)


def screen_of(state: State, dial: bool) -> dict[str, Any]:
    setup = state.next.setup if state.next else None
    record = state.result
    chart = None
    if record:
        chart = screen_chart(state.roll, record.judged_feature(), record.conditions, record.evaluation)
    elif setup:
        chart = screen_chart(state.progress.roll, setup.feature, setup.conditions)
    part = setup.revision.part if setup else None
    # The last verdict stays on the screen after its job is done, and the reading stands beside it.
    units = part.units if part else record.part.units if record else "mm"
    return {
        "version": state.version,
        "phase": state.phase,
        "has_further": state.has_further,
        "shot_done": bool(state.run and state.run.check and state.run.check.complete and not state.next),
        "has_next": state.next is not None,
        "subject": state.subject,
        "check_due": is_time_to_check(state),
        "redo": _("Redo of piece %(number)s", number=state.roll_redo.piece) if state.roll_redo else "",
        "operator": state.operator.name if state.operator else "",
        "job": " · ".join(
            filter(
                None,
                (
                    _("Returned gears") if state.job.returned else "",
                    state.run.press if state.run else state.job.lot,
                    part.title if part else state.job.part,
                    state.job.feature,
                ),
            )
        ),
        "panel": panel_of(state, dial),
        "prompt": "" if state.phase in ("no_gauge", "unsaved", "rolling", "asking") else _prompt(state, dial),
        "fraction": state.progress.fraction,
        "chart": chart,
        "reading": "" if state.reading is None else format_length(state.reading, units),
        "units": part.units if part else "",
        "cavities": _cavities(setup) if setup and not state.job.study else [],
        "cavity": state.next.job.cavity if state.next else None,
        "notices": notices_of(state, dial),
        "recent": [
            {
                "id": each.id,
                "tone": bench_panel(each, each.study)["tone"]
                if each.study and each.study.kind
                else verdict_of_piece(each, state.pieces.get(each.id)),
                "text": str(each.piece or each.cavity or ""),
            }
            for each in state.recent
        ],
    }
