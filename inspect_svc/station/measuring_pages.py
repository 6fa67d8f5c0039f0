"""The station leads the operator through a drawing's further characteristics."""

import time
from contextlib import suppress
from typing import Any
from uuid import UUID, uuid4

from flask import redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.inspections.measuring import MeasurementForm, measure
from inspect_svc.features.inspections.roll_setup import subject_of
from inspect_svc.features.records.models import Void
from inspect_svc.station.access import benches
from inspect_svc.station.console import Console, Unlikely
from inspect_svc.station.guard import StationPages, screen_url, station_here
from inspect_svc.station.hand_gauge import HandGaugeLink
from inspect_svc.station.panel import sample_result
from inspect_svc.station.pieces import pieces_now, verdict_of_piece
from inspect_svc.station.scans import follow_scan
from inspect_svc.station.steps import NotANumber, Order, Step, next_step, typed_value
from inspect_svc.web.access import OPERATOR, allow, status_of, view, write
from inspect_svc.web.forms import parsed, sent
from inspect_svc.web.language import _
from instruments.gauge import Reading
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.measurement import Measurement, is_likely
from tolerances.model import Line, Model, Note
from tolerances.record import Cavity, Origin, Piece

pages = StationPages("bench_measuring", __name__, "/measure")


class Wanted(Model):
    """The page's address says which step to show, and which record was just saved."""

    order: Order | None = None
    characteristic: Line = ""
    last: UUID | None = None


class Entered(Wanted):
    id: UUID  # of the record, so that a second touch saves nothing more
    job: Note = ""  # that the page was made for
    piece: Piece | None = None
    cavity: Cavity | None = None
    gauge: Line = ""
    value: Line = ""
    reading: UUID | None = None  # that came by cable
    good: bool | None = None
    defect: Line = ""  # one of the part's
    other: Line = ""  # what was typed beside Bad
    confirmed: bool = False


def _link(console: Console, gauge: str) -> HandGaugeLink | None:
    entry = view().named(Equipment, gauge) if gauge else None
    return benches().hand_gauges(console.station).get(entry.subject) if entry else None


def _from_cable(reading: Reading, characteristic: Characteristic) -> float:
    """Convert a reading to the characteristic's unit. All but a length is taken as the gauge shows it."""
    if reading.unit == "g" and characteristic.kind not in ("mass", "number"):
        raise Conflict("That gauge is a balance. Choose another gauge.")
    if characteristic.kind == "length":
        return reading.value * characteristic.scale
    return reading.in_unit(reading.unit)


def _save(console: Console, form: Entered, kept: dict[str, Any]) -> UUID:
    """Save a measurement and give its id. `kept` gets what a question about the value must send back."""
    if form.job != console.state.job.subject:
        raise Conflict("The station's job has changed. Nothing was saved.")
    job = console.state.job
    origin: Origin = "hand"
    step = next_step(view(), job, "piece", form.characteristic, form.piece)
    if form.reading and view().find(Measurement, form.reading):
        return form.reading
    if step is None:
        raise Conflict("The sample is complete.")
    each = step.characteristic
    redo = console.state.redo
    redo = redo if redo and (redo.characteristic, redo.piece) == (each.name, step.piece) else None
    if step.is_done and not redo and not view().has(form.id):
        raise Conflict("That piece is measured already, so nothing was saved. To measure it again, use Redo.")
    value = None
    fields = {}
    record_id = form.id
    link = _link(console, form.gauge)
    if form.value or not (link or each.is_attribute):
        value = typed_value(form.value, each)
    elif link and not each.is_attribute:
        taken = link.taken(form.reading) if form.reading else link.take()
        value = _from_cable(taken.reading, each)
        origin = "gauge"
        record_id = taken.id
        kept["reading"] = taken.id
        fields = {"source": link.settings.protocol, "simulated": link.settings.simulated}
    if value is not None and not form.confirmed and not is_likely(each, value / each.scale):
        kept["shown"] = each.text(value / each.scale)
        raise Unlikely("This is far from the limits. Check the decimal point and the unit.")
    given = MeasurementForm(
        **job.model_dump(
            include={"lot", "run", "shot", "rechecks", "part", "returned", "station", "hours_since_molding"}
        ),
        **form.model_dump(include={"piece", "cavity", "gauge"}),
        reason=redo.reason if redo else "",
        defect=form.defect or form.other,
        characteristic=each.name,
        study=step.study,
        value=value,
        good=False if form.defect else form.good,
        confirmed=True,
    )
    saved = write(measure, given, origin, record_id, **fields)
    console.gauges[each.name] = form.gauge
    console.measured(saved.id)
    return saved.id


def _gauges(console: Console, step: Step) -> list[str]:
    """List the gauges to offer for a step, the likeliest first."""
    each = step.characteristic
    names = equipment_choices("gauge")
    if step.gauge or each.is_attribute:
        return [step.gauge] if step.gauge else []
    if named := view().named(Equipment, each.equipment):
        return [named.doc.name]
    last = console.gauges.get(each.name, "")
    return [last if last in names else "", *(name for name in names if name != last)]


def _page(console: Console, wanted: Wanted, piece: int | None = None, **context: Any) -> str:
    state = console.state
    job = state.job
    step = None
    order = session["measuring order"] = wanted.order or session.get("measuring order", "piece")
    redo = state.measurement_redo
    try:
        step = next_step(
            view(),
            job,
            order,
            *((redo.characteristic, redo.piece) if redo else (wanted.characteristic, piece)),
        )
    except InputError as error:
        context["message"] = _(str(error))
    last = view().find(Measurement, wanted.last) if wanted.last else None
    # Back may bring up the address of an earlier value, whose verdict would seem to be the last one's.
    record = (
        last.doc if last and last.id == console.last_measured and not view().last(Void, last.id) else None
    )
    whole = pieces_now(view(), [record]).get(record.id) if record else None
    part = subject_of(view(), job)[0].part
    return render_template(
        "measure.html",
        title=" · ".join(
            filter(None, (_("Returned gears") if job.returned else "", job.lot, job.run, part.title))
        ),
        back=screen_url(console.id),
        station_id=console.id,
        part=part,
        step=step,
        gauges=_gauges(console, step) if step else [],
        lot=state.lot,
        result=sample_result(state),
        redo=redo,
        redo_lapsed=state.redo_lapsed,
        numbered=bool(job.lot or job.run),
        last=record,
        whole=whole,
        verdict=verdict_of_piece(record, whole) if record else None,
        order=order,
        hidden={"id": uuid4(), "job": job.subject},
        cabled=bool(benches().hand_gauges(console.station)),
        since=time.perf_counter(),
        sent=sent() if request.method == "POST" else {},
        **context,
    )


@pages.route("", methods=["GET", "POST"])
@allow(OPERATOR)
def step(station_id: UUID) -> ResponseReturnValue:
    console = station_here(station_id)[0]
    if not console.state.job.subject:
        return redirect(url_for("bench_jobs.choose", station_id=station_id))
    if request.method == "GET":
        return _page(console, parsed(Wanted))
    form = parsed(Entered)
    kept = dict[str, Any]()
    try:
        saved = _save(console, form, kept)
    except InputError as error:
        # A scanner types into the value's field too, and a lot's number may be all digits.
        with suppress(NotFound):
            if form.value and isinstance(error, NotANumber | Unlikely):
                return redirect(follow_scan(console, form.value), 303)
        if view().find(Measurement, form.id):
            # Its reply was lost, and the operator gave another answer. They must see the verdict that stands.
            message = _("The entry before this one was saved after all. To change it, use Redo.")
            return _page(console, Wanted(last=form.id), message=message), 409
        if isinstance(error, Unlikely):
            return _page(console, form, form.piece, question=_(str(error)), kept=kept)
        wanted = form if form.job == console.state.job.subject else Wanted()
        return _page(console, wanted, message=_(str(error))), status_of(error)
    # Outside a lot there is no next piece, so the operator stays with the characteristic.
    if (run := console.state.run) and run.check and run.check.complete:
        return redirect(url_for("bench_runs.summary", station_id=station_id, run_id=run.id), 303)
    stay = form.characteristic if console.state.job.part or console.state.job.returned else None
    return redirect(url_for(".step", station_id=station_id, last=saved, characteristic=stay), 303)


@pages.get("/reading")
@allow(OPERATOR)
def reading(station_id: UUID) -> dict[str, Any]:
    """Give what a cabled gauge shows, and any press of its button since the page was made."""
    link = _link(station_here(station_id)[0], request.args.get("gauge", "").replace("\0", ""))
    if link is None:
        return {"live": ""}
    live = link.live()
    pressed = link.pressed_since(request.args.get("since", time.perf_counter(), float))
    words = _("No gauge. Check its cable.") if link.fault else _("Press the gauge's data button.")
    if link.waiting and not link.fault:
        words = _(link.waiting)
    elif live:
        shown = f"{live.in_unit(live.unit):.7g}"
        words = _("The gauge shows %(value)s", value=shown)
    return {"live": words, "pressed": pressed and pressed.id}
