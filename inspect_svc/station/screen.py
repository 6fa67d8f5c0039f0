"""Put a station's state into the operator's words, as the screen's script takes it."""

from typing import Any

import numpy as np

from inspect_svc.features.inspections.roll_setup import Setup
from inspect_svc.features.lots.queries import cavities_of_lot
from inspect_svc.station.next_piece import LotNow
from inspect_svc.station.readiness import hindrances
from inspect_svc.station.screen_chart import screen_chart
from inspect_svc.station.states import State
from inspect_svc.web.language import _
from reports.wording import measured_text
from tolerances.characteristics import ROLLED
from tolerances.days import is_too_soon
from tolerances.measurement import Measurement
from tolerances.quality.standing import TURNED_DOWN
from tolerances.record import PieceRecord, Record
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.evaluation import Deviation, Evaluation, Radius
from tolerances.temperature import REFERENCE, fahrenheit
from tolerances.units import Unit, format_length


def _remedies() -> dict[str, str]:
    return {
        "part_turn": _("Not a full turn. Keep rolling until the verdict shows."),
        "sparse": _("Too fast. Roll slower."),
        "too_close": _("Too close to a limit to call. Roll slower."),
        "dropout": _("Readings were lost. Do not lift the slide, and check the cable."),
        "stuck": _("The reading stood still. Free the slide and the gauge."),
        "end_of_travel": _("The gauge is at the end of its travel. Set it to mid-travel."),
        "coarse_gauge": _("The gauge is too coarse for this part. Tell an engineer."),
        "gauge_fault": _("The gauge failed in mid-roll. Check its cable and display."),
        "no_size": _("Size cannot be judged. Set the bench, and check the temperature."),
        "out_of_mesh": _("No gear in mesh reads so. Check the part and the master, and set the bench again."),
        "no_angle": _("A whole turn was not shown. Roll one way, without rocking."),
        "unfit_equipment": _("Calibration is not in order. Tell an engineer."),
        "no_uncertainty": _("The gauge's uncertainty is missing. Tell an engineer."),
        "not_measured": _("This part needs a recorded trace. Tell an engineer."),
    }


def _likely_cause(found: Evaluation) -> list[str]:
    causes = {
        "eccentricity": _("Likely cause: off center."),
        "lobing": _("Likely cause: out of round."),
        "tooth_form": _("Likely cause: tooth form."),
        "nick": _("Likely cause: a nick or dirt."),
        "dip": _("Likely cause: missing material."),
        "master": _("Check the master."),
    }
    return [causes[found.likely_cause.kind]] if found.likely_cause else []


def _failure(title: str, judged: Deviation | Radius, units: Unit) -> str:
    """Word a failed characteristic, with its value and its limit."""
    value = judged.value if isinstance(judged, Deviation) else judged.high
    limit = judged.max
    under = False
    if isinstance(judged, Radius) and judged.low is not None and judged.min is not None:
        under = bool(np.isclose(judged.low - judged.min, judged.margin or 0))
        if under:
            value = judged.low
            limit = judged.min
    shown = {
        "what": title,
        "value": format_length(value or 0, units),
        "limit": format_length(limit or 0, units, named=False),
    }
    if (judged.margin or 0) >= 0:
        line = _("%(what)s %(value)s is too near its limit of %(limit)s", **shown)
    elif under:
        line = _("%(what)s %(value)s is under %(limit)s", **shown)
    else:
        line = _("%(what)s %(value)s is over %(limit)s", **shown)
    tooth = judged.tooth if isinstance(judged, Deviation) else None
    return f"{line} ({_('tooth %(number)s', number=tooth)})" if tooth else line


def _lines(record: Record) -> list[str]:
    """List the lines under a verdict: what failed, or what to do, or the values that passed."""
    found = record.evaluation
    units = record.part.units
    lines = []
    if found.verdict == "invalid":
        return list(
            dict.fromkeys(_remedies()[reason.code] for reason in found.reasons if reason.code in _remedies())
        )[:3]
    for name, judged in found.characteristics.items():
        title = _(ROLLED[name].short_title)
        if judged.verdict == "fail":
            lines.append(_failure(title, judged, units))
        elif found.verdict == judged.verdict == "pass":
            near = f" – {_('near the limit')}" if judged.marginal else ""
            lines.append(f"{title} {measured_text(judged, units)}{near}")
    return lines + _likely_cause(found) if len(lines) < 3 else lines


def _qualifiers(record: Record) -> list[str]:
    found = record.evaluation
    return [
        text
        for text, applies in (
            (_("piece %(number)s", number=record.piece), record.piece),
            (_("cavity %(number)s", number=record.cavity), record.cavity and record.part.mold.cavities > 1),
            (_("%(feature)s only", feature=record.feature), record.feature),
            (_("the roll only"), record.part.further and not record.feature),
            (_("on the operator's word"), found.coverage == "operator" and not record.dial),
            (_("size not judged"), found.verdict == "pass" and not found.size_judged),
            (_("provisional: too soon after molding"), found.provisional),
            (_("does not count for the lot"), not record.counts),
        )
        if applies
    ]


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
    }[progress.advice]
    return {"tone": tone, "word": word, "lines": [line]}


def _lot_count(lot: LotNow) -> str:
    return _(
        "%(done)s of %(size)s inspected, %(failed)s failed.",
        done=lot.done,
        size=lot.sample_size,
        failed=lot.failed,
    )


def _verdict_word(record: Record) -> str:
    return {"pass": _("PASS"), "fail": _("FAIL"), "invalid": _("ROLL AGAIN")}[record.evaluation.verdict]


def _stopped(state: State) -> dict[str, Any]:
    """Make the panel for when nothing more is recorded. It is never green, or the next gear would seem good."""
    lot = state.lot
    record = state.result
    tone = "idle"
    word = _("WAITING")
    if lot and lot.state in TURNED_DOWN:
        tone = "fail"
        word = _("LOT FAILS")
    elif lot and lot.state == "accepted":
        tone = "done"
        word = _("SAMPLE MEETS PLAN")
    elif lot and lot.state != "open":
        tone = "done"
        word = _("LOT CLOSED")
    elif lot and state.has_further:
        word = _("NOT YET WHOLE")
    elif check := state.run and state.run.check:
        tone, word = {
            "fail": ("fail", _("SHOT FAILS")),
            "pass": ("done", _("SHOT IS GOOD")),
            "invalid": ("idle", _("NOT YET WHOLE")),
        }[check.outcome]
    lines = [_lot_count(lot)] if lot else []
    if record is None:
        return {
            "tone": tone,
            "word": word,
            "lines": lines,
            "about": _("Gears are not recorded now.") if lot else "",
        }
    verdict = record.evaluation.verdict
    if verdict == "fail" and tone != "fail":
        tone = "fail"
        word = _("FAIL")
    last = [
        _("Last gear: %(verdict)s", verdict=_verdict_word(record)),
        *(_lines(record) if verdict != "pass" else ()),
    ]
    about = _("Gears are not recorded now.")
    return {
        "tone": tone,
        "word": word,
        "lines": last[:2] + lines,
        "about": about,
        "id": record.id,
        "sound": verdict,
    }


def _hindrance_lines(state: State, dial: bool) -> list[str]:
    remedies = _remedies() | {"no_size": _("The bench is not set: no gear can pass. Press Set bench.")}
    return [remedies[code] for code in hindrances(state.next.setup, dial)] if state.next else []


def _panel(state: State, dial: bool) -> dict[str, Any]:
    """Make the panel with the big word. A verdict stays until the next gear turns or the gauge is lost."""
    if state.phase == "no_gauge":
        lines = [_("Check the cable. It reconnects by itself."), state.fault]
        return {"tone": "fault", "word": _("NO GAUGE"), "lines": lines}
    if state.phase == "unsaved":
        return {
            "tone": "fault",
            "word": _("NOT SAVED"),
            "lines": [_("Keep this gear apart. Saving is being retried."), state.fault],
        }
    if state.operator is None and not dial:
        return {"tone": "fault", "word": _("NOT MEASURING"), "lines": [_("Press Next to go on.")]}
    if state.phase == "asking":
        lines = [_("Did you turn it one way, without rocking?")]
        return {"tone": "ask", "word": _("ONE WAY?"), "lines": lines}
    if state.phase == "rolling":
        return _coaching(state)
    if state.next is None:
        return _stopped(state)
    record = state.result
    hindered = bool(_hindrance_lines(state, dial))
    if record and not (hindered and record.evaluation.verdict == "pass"):
        verdict = record.evaluation.verdict
        return {
            "tone": verdict,
            "word": _verdict_word(record),
            "lines": _lines(record),
            "about": ", ".join(_qualifiers(record)),
            "id": record.id,
            "sound": verdict,
        }
    if hindered:
        return {"tone": "invalid", "word": _("NOT READY"), "lines": [_("No gear can pass now.")]}
    if state.phase != "ready" and not dial:
        return {"tone": "idle", "word": _("WAITING"), "lines": []}
    return {"tone": "idle", "word": _("READY"), "lines": []}


def _prompt(state: State, dial: bool) -> str:
    coming = state.next
    if state.obstacle or coming is None:
        return _(state.obstacle) if state.obstacle else _("Scan or choose a lot or a part.")
    if state.operator is None and not dial:
        return ""
    if state.phase == "unload":
        return _("Take the gear off, or press Next.")
    if step := coming.job.study:
        return " ".join(filter(None, (_("Next: gear %(gear)s.", gear=step.gear), step.appraiser)))
    what = _("Roll the gear and enter what the dial showed.") if dial else _("Mount the gear and roll it.")
    if coming.piece:
        place = {"piece": coming.piece, "of": coming.of, "cavity": coming.job.cavity}
        return _("Piece %(piece)s of %(of)s, cavity %(cavity)s.", **place) + f" {what}"
    return what


def _condition_notices(conditions: Conditions) -> list[str]:
    notices = []
    temperatures = {"part": conditions.part_temperature, "room": conditions.room_temperature}
    if set(temperatures.values()) != {REFERENCE}:
        shown = {name: f"{each:.3g} °C ({fahrenheit(each):.0f} °F)" for name, each in temperatures.items()}
        notices.append(_("Size is corrected: part %(part)s, room %(room)s.", **shown))
    if not conditions.judge_size:
        notices.append(_("Size is not judged."))
    return notices


def _notices(state: State, dial: bool) -> list[str]:
    notices = [*state.gauge_warnings, *_hindrance_lines(state, dial)]
    if state.next:
        setup = state.next.setup
        if state.lot and state.lot.state == "failed":
            notices.append(f"{_('This lot fails its plan. Tell an engineer.')} {_lot_count(state.lot)}")
        notices += _condition_notices(setup.conditions)
        if state.lapsed:
            notices.append(_("The temperature has lapsed: 20 °C is taken. See Options."))
        if setup.lot and is_too_soon(setup.feature.wait_hours, setup.conditions.hours_since_molding):
            notices.append(_("Too soon after molding: rolls do not count yet."))
        if setup.revision.superseded:
            notices.append(_("Another revision of this part is in force."))
    if state.run and state.run.state == "held":
        notices.append(_("This run is held."))
    if due := [press for press in state.due if not (state.run and state.run.press == press)]:
        notices.append(_("Checks are due: %(presses)s", presses=", ".join(due[:6])))
    for name, way in state.drifts:
        what = _(ROLLED[name].short_title)
        notices.append(
            _("Drift: %(what)s is rising.", what=what)
            if way > 0
            else _("Drift: %(what)s is falling.", what=what)
        )
    return notices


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
    return {
        "version": state.version,
        "phase": state.phase,
        "has_further": state.has_further,
        "shot_done": bool(state.run and state.run.check and state.run.check.complete and not state.next),
        "has_next": state.next is not None,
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
        "panel": _panel(state, dial),
        "prompt": "" if state.phase in ("no_gauge", "unsaved", "rolling", "asking") else _prompt(state, dial),
        "fraction": state.progress.fraction,
        "chart": chart,
        "reading": ""
        if state.reading is None
        else format_length(state.reading, part.units if part else "mm"),
        "units": part.units if part else "",
        "cavities": _cavities(setup) if setup and not state.job.study else [],
        "cavity": state.next.job.cavity if state.next else None,
        "notices": _notices(state, dial),
        "recent": [
            {"tone": each.evaluation.verdict, "text": str(each.piece or each.cavity or "")}
            for each in state.recent
        ],
    }


def fail_lines(record: PieceRecord) -> list[str]:
    if isinstance(record, Measurement):
        return [f"{record.feature} {_(record.value_text)}"]
    return _lines(record)[:1] if isinstance(record, Record) else []
