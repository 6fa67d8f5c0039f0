"""Choose the big word on the station's screen, and the lines under it."""

import textwrap
from typing import Any

from inspect_svc.station.bench_words import bench_panel
from inspect_svc.station.notices import hindrance_lines, lot_count
from inspect_svc.station.pieces import PieceNow, verdict_of_piece
from inspect_svc.station.states import State
from inspect_svc.station.verdict_words import qualifiers, verdict_lines
from inspect_svc.web.language import _
from tolerances.bench_check.steps import QUICK_WAYS
from tolerances.quality.standing import TURNED_DOWN
from tolerances.record import Record


def _is_meant_to_be_quick(state: State) -> bool:
    work = state.next.setup.bench if state.next else None
    return bool(work and work.step.kind == "bench_check" and work.step.gear in QUICK_WAYS)


def _coaching(state: State) -> dict[str, Any]:
    progress = state.progress
    line = _("about %(teeth)s teeth", teeth=int(progress.teeth))
    if progress.readings_per_tooth:
        rate = round(progress.readings_per_tooth)
        line = _("%(teeth)s teeth, %(rate)s readings a tooth", teeth=int(progress.teeth), rate=rate)
    if state.marks and not (state.next and state.next.setup.conditions.index_pulse):
        line = _("Roll one steady turn, then press Mark again.")
    word, tone = {
        None: (_("ROLLING"), "busy"),
        "keep_turning": (_("KEEP TURNING"), "busy"),
        "slower": (_("SLOW DOWN"), "slow"),
        "one_way": (_("TURN ONE WAY"), "slow"),
    }[None if _is_meant_to_be_quick(state) and progress.slow_down else progress.advice]
    return {"tone": tone, "word": word, "lines": [line]}


def _verdict(record: Record, piece: PieceNow | None) -> dict[str, Any]:
    """Make the panel of the last roll. Its word is about the piece, which may have failed something else."""
    if record.study and record.study.kind:
        return bench_panel(record, record.study)
    verdict = record.evaluation.verdict
    tone: str = verdict_of_piece(record, piece)
    word = {"pass": _("PASS"), "fail": _("FAIL"), "invalid": _("ROLL AGAIN")}[tone]
    lines = verdict_lines(record)
    if piece and piece.failed:
        failed = _(
            "This piece has failed: %(what)s.", what=", ".join(name or _("the roll") for name in piece.failed)
        )
        lines = [failed, _("Its roll is within the limits.")] if verdict == "pass" else [*lines[:2], failed]
    elif piece and piece.missing and verdict == "pass":
        tone, word = "done", _("GOOD SO FAR")
        lines = [
            _(
                "Still to inspect: %(what)s.",
                what=textwrap.shorten(", ".join(piece.missing), 80, placeholder="…"),
            )
        ]
    return {
        "tone": tone,
        "word": word,
        "lines": lines,
        "todo": _("Set this piece aside.") if tone == "fail" else "",
        "about": ", ".join(qualifiers(record, is_whole=piece is not None)),
        "id": record.id,
        "sound": "pass" if tone == "done" else tone,
    }


def sample_result(state: State) -> tuple[str, str]:
    """Give the tone and the word for the lot or the check, once nothing more is asked for. It is never green."""
    lot = state.lot
    if lot and lot.state in TURNED_DOWN:
        return "fail", _("LOT FAILS")
    if lot and lot.state == "accepted":
        return "done", _("SAMPLE MEETS PLAN")
    if lot and lot.state != "open":
        return "done", _("LOT CLOSED")
    if lot and state.has_further:
        return "idle", _("NOT YET WHOLE")
    if check := state.run and state.run.check:
        return {
            "fail": ("fail", _("SHOT FAILS")),
            "pass": ("done", _("SHOT IS GOOD")),
            "invalid": ("idle", _("NOT YET WHOLE")),
        }[check.outcome]
    return "idle", _("WAITING")


def _stopped(state: State) -> dict[str, Any]:
    """Make the panel for when nothing more is recorded."""
    tone, word = sample_result(state)
    lines = [lot_count(state.lot)] if state.lot else []
    about = _("Gears are not recorded now.") if state.lot or state.result else ""
    last = _verdict(state.result, state.pieces.get(state.result.id)) if state.result else None
    if is_time_to_check(state) and not (last and last["tone"] == "fail"):
        return {"tone": "invalid", "word": _("CHECK DUE"), "lines": [], "about": about}
    if last is None:
        return {"tone": tone, "word": word, "lines": lines, "about": about}
    if last["tone"] == "fail" and tone != "fail":
        tone, word = "fail", _("FAIL")
    why = [] if last["sound"] == "pass" else last["lines"][:1]
    lines = [_("Last gear: %(verdict)s", verdict=last["word"]), *why, *lines]
    return last | {"tone": tone, "word": word, "lines": lines, "about": about}


def is_time_to_check(state: State) -> bool:
    """Tell whether the run in hand is due, and its check is still to be started."""
    check = state.run and state.run.check
    is_under_way = state.next or (check and not check.complete and state.has_further)
    return bool(state.run and state.run.state == "due" and not is_under_way)


def is_paused(state: State, dial: bool) -> bool:
    """Tell whether a cabled bench has work, and nobody to see its verdicts."""
    return not dial and bool(state.job.subject) and (state.operator is None or state.away)


def panel_of(state: State, dial: bool) -> dict[str, Any]:
    """Make the panel with the big word. A verdict stays until the next gear turns or the gauge is lost."""
    if state.phase == "no_gauge":
        lines = [_("Check the cable. It reconnects by itself."), _(state.fault)]
        return {"tone": "fault", "word": _("NO GAUGE"), "lines": lines}
    if state.phase == "unsaved":
        return {
            "tone": "fault",
            "word": _("NOT SAVED"),
            "lines": [_("Keep this gear apart. Saving is being retried."), _(state.fault)],
        }
    if is_paused(state, dial):
        return {"tone": "fault", "word": _("NOT MEASURING"), "lines": [_("Press Next to go on.")]}
    if state.phase == "asking":
        lines = [_("Did you turn it a whole turn one way, without rocking?")]
        return {"tone": "ask", "word": _("ONE WAY?"), "lines": lines}
    if state.phase == "rolling":
        return _coaching(state)
    if state.next is None:
        return _stopped(state)
    record = state.result
    hindered = bool(hindrance_lines(state, dial))
    if record and not (hindered and record.evaluation.verdict == "pass"):
        return _verdict(record, state.pieces.get(record.id))
    if state.wanted.piece and not hindered:
        return {
            "tone": "ask",
            "word": _("REDO"),
            "lines": [_("The next roll replaces piece %(number)s.", number=state.wanted.piece)],
        }
    if hindered:
        return {"tone": "invalid", "word": _("NOT READY"), "lines": [_("No gear can pass now.")]}
    if state.phase != "ready" and not dial:
        return {"tone": "idle", "word": _("WAITING"), "lines": []}
    return {"tone": "idle", "word": _("READY"), "lines": []}
