"""Let an operator roll or measure a piece again. The reason is asked for before the piece is touched."""

from uuid import UUID

from flask import redirect, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.inspections.roll_setup import (
    Job,
    place_in_shot,
    require_wanted_in_lot,
    shot_for,
    subject_of,
)
from inspect_svc.station.guard import StationPages, screen_url, station_here
from inspect_svc.station.next_piece import sample_of
from inspect_svc.web.access import OPERATOR, allow, view
from inspect_svc.web.forms import form_page
from inspect_svc.web.language import _
from tolerances.errors import InputError
from tolerances.measurement import Measurement
from tolerances.model import Model, Name, Note
from tolerances.record import Piece

pages = StationPages("bench_redo", __name__)


class RedoForm(Model):
    piece: Piece
    reason: Note = ""


class MeasuredRedoForm(RedoForm):
    characteristic: Name


def _require_redoable(job: Job, name: str, form: RedoForm) -> None:
    sample = None if job.study else sample_of(view(), job)
    if sample is None:
        raise InputError("Only the pieces of a lot or a check are numbered. Just inspect the gear again.")
    if (form.piece, name) not in sample.counted:
        raise InputError("This piece has no such record yet. Check its number.")
    again = job.model_copy(update={"piece": form.piece, "reason": form.reason, "cavity": None, "serial": ""})
    revision, lot, _feature = subject_of(view(), job)
    if lot:
        require_wanted_in_lot(view(), lot, name, again)
    elif shot := shot_for(view(), again, revision.part, name):
        place_in_shot(shot, name, again)


@pages.route("/again", methods=["GET", "POST"])
@allow(OPERATOR)
def roll(station_id: UUID) -> ResponseReturnValue:
    console = station_here(station_id)[0]
    last = next((record.piece for record in console.state.recent if record.verdict != "invalid"), None)

    def act(form: RedoForm) -> str:
        job = console.state.job
        revision, _lot, feature = subject_of(view(), job)
        _require_redoable(job, revision.feature(feature).name, form)
        console.redo(form.piece, form.reason)
        return screen_url(station_id)

    return form_page(
        _("Roll a piece again"),
        RedoForm,
        act,
        values={"piece": last},
        template="touch_form.html",
        intro=_("Both rolls are kept. To replace a fail, give the reason: it shows on the lot's report."),
        back=screen_url(station_id),
    )


@pages.route("/measure/again", methods=["GET", "POST"])
@allow(OPERATOR)
def measurement(station_id: UUID) -> ResponseReturnValue:
    console = station_here(station_id)[0]
    job = console.state.job
    part = subject_of(view(), job)[0].part if job.subject else None
    if part is None or not part.further:
        return redirect(screen_url(station_id), 303)
    measuring = url_for("bench_measuring.step", station_id=station_id)

    last = view().find(Measurement, console.last_measured) if console.last_measured else None

    def act(form: MeasuredRedoForm) -> str:
        name = part.further_named(form.characteristic).name
        _require_redoable(job, name, form)
        console.redo(form.piece, form.reason, name)
        return measuring

    return form_page(
        _("Measure a piece again"),
        MeasuredRedoForm,
        act,
        values={"piece": last.doc.piece, "characteristic": last.doc.feature} if last else None,
        choices={"characteristic": [each.name for each in part.further]},
        template="touch_form.html",
        intro=_("Both values are kept. To replace a fail, give the reason: it shows on the lot's report."),
        back=measuring,
    )


@pages.post("/measure/again/cancel")
@allow(OPERATOR)
def cancel(station_id: UUID) -> ResponseReturnValue:
    station_here(station_id)[0].end_redo()
    return redirect(url_for("bench_measuring.step", station_id=station_id), 303)
