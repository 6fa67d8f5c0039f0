"""Word the yellow lines above the station's verdict."""

from inspect_svc.station.next_piece import LotNow
from inspect_svc.station.readiness import hindrances
from inspect_svc.station.states import State
from inspect_svc.station.verdict_words import remedies
from inspect_svc.web.language import _
from tolerances.characteristics import ROLLED
from tolerances.days import is_too_soon
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.judging.verdict import load_warnings
from tolerances.temperature import REFERENCE, fahrenheit


def lot_count(lot: LotNow) -> str:
    return _(
        "%(done)s of %(size)s inspected, %(failed)s failed.",
        done=lot.done,
        size=lot.sample_size,
        failed=lot.failed,
    )


def hindrance_lines(state: State, dial: bool) -> list[str]:
    words = remedies() | {"no_size": _("The bench is not set: no gear can pass. Press Set bench.")}
    return [words[code] for code in hindrances(state.next.setup, dial)] if state.next else []


def _condition_notices(conditions: Conditions) -> list[str]:
    notices = []
    temperatures = {"part": conditions.part_temperature, "room": conditions.room_temperature}
    if set(temperatures.values()) != {REFERENCE}:
        shown = {name: f"{each:.3g} °C ({fahrenheit(each):.0f} °F)" for name, each in temperatures.items()}
        notices.append(_("Size is corrected: part %(part)s, room %(room)s.", **shown))
    if not conditions.judge_size:
        notices.append(_("Size is not judged."))
    return notices


def notices_of(state: State, dial: bool) -> list[str]:
    notices = [*map(_, state.gauge_warnings), *hindrance_lines(state, dial)]
    if state.next:
        setup = state.next.setup
        if state.lot and state.lot.state == "failed":
            notices.append(f"{_('This lot fails its plan. Tell an engineer.')} {lot_count(state.lot)}")
        notices += _condition_notices(setup.conditions)
        if setup.setting:
            notices += map(_, load_warnings(setup.feature, setup.conditions.test_load))
        if state.lapsed:
            notices.append(_("The temperature has lapsed: 20 °C is taken. See Options."))
        if setup.lot and is_too_soon(setup.feature.wait_hours, setup.conditions.hours_since_molding):
            notices.append(_("Too soon after molding: rolls do not count yet."))
        if setup.revision.superseded:
            notices.append(_("Another revision of this part is in force."))
    if state.run and state.run.state == "held":
        notices.append(_("This run is on hold."))
    if state.run and state.run.state == "due" and state.next:
        notices.append(_("This run's check is due."))
    if state.redo_lapsed:
        notices.append(_("The redo has lapsed. The next gear is a new piece."))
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
