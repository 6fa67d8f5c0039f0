"""Guide an operator through setting a bench with gauge blocks."""

from typing import Any
from uuid import UUID

from flask import redirect, session, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.inspections.roll_setup import subject_of
from inspect_svc.features.stations.actions import SettingForm, Shown, end_setting, set_bench
from inspect_svc.station.guard import StationPages, screen_url, station_here
from inspect_svc.web.access import OPERATOR, allow, release_view, view, write
from inspect_svc.web.forms import form_page, sent
from inspect_svc.web.language import _
from instruments.virtual.samples import bench_zero
from tolerances.drawing import Newtons, Size
from tolerances.errors import InputError
from tolerances.model import Model, Name
from tolerances.rolling.bench_setting import nominal_distance
from tolerances.units import format_length, from_mm, to_mm

pages = StationPages("bench_setting", __name__)


class StacksForm(Model):
    blocks: Name = Field(title="Gauge blocks")
    gear_arbor: Size = Field(title="Gear arbor diameter")
    master_arbor: Size = Field(title="Master arbor diameter")
    first_stack: Size
    first_reading: Shown | None = None
    second_stack: Size
    second_reading: Shown | None = None
    test_load: Newtons | None = Field(None, title="Test load, N")


@pages.route("/setting", methods=["GET", "POST"])
@allow(OPERATOR)
def setting(station_id: UUID) -> ResponseReturnValue:
    """Set the bench in two steps, a stack each. A cabled gauge is read by the server, never typed."""
    console, bench = station_here(station_id)
    job = console.state.job
    if not job.subject:
        return redirect(url_for("bench_jobs.choose", station_id=station_id))
    revision, _lot, name = subject_of(view(), job)
    feature = revision.feature(name)

    def take(form: StacksForm, stack: float, typed: float | None) -> float:
        if bench is None:
            if typed is None:
                raise InputError("Enter what the dial shows on each stack.")
            return typed
        if bench.virtual:
            bench.virtual.hold(
                to_mm(stack + (form.gear_arbor + form.master_arbor) / 2, feature.units) - bench_zero(feature)
            )
        release_view()
        return from_mm(bench.steady_reading(), feature.units)

    def act(form: StacksForm) -> Any:
        write(end_setting, station_id)
        key = [str(station_id), form.first_stack]
        if bench and (sent().get("step") != "2" or session.get("stack", [None])[:2] != key):
            session["stack"] = [*key, take(form, form.first_stack, None)]
            return redirect(
                url_for(".setting", station_id=station_id, step=2, **form.model_dump(exclude_none=True)), 303
            )
        first = session["stack"][2] if bench else take(form, form.first_stack, form.first_reading)
        readings = first, take(form, form.second_stack, form.second_reading)
        sizes = {
            "arbors": (form.gear_arbor, form.master_arbor),
            "stacks": (form.first_stack, form.second_stack),
            "test_load": form.test_load,
        }
        made = SettingForm(
            part=revision.part.number, feature=feature.name, blocks=form.blocks, readings=readings, **sizes
        )
        write(set_bench, made, station_id)
        session.pop("stack", None)
        session["arbors"] = [
            revision.part.number,
            form.gear_arbor,
            form.master_arbor,
            form.first_stack,
            form.second_stack,
        ]
        return screen_url(station_id)

    number, *earlier = session.get("arbors", [None])
    names = ("gear_arbor", "master_arbor", "first_stack", "second_stack")
    stack = 2 if sent().get("step") == "2" else 1
    return form_page(
        _("Set the bench"),
        StacksForm,
        act,
        values=dict(zip(names, earlier, strict=True)) if number == revision.part.number else {},
        choices={"blocks": equipment_choices("blocks")},
        skip=("first_reading", "second_reading") if bench else (),
        template="setting.html",
        back=screen_url(station_id),
        units=feature.units,
        test_load=feature.test_load,
        distance=format_length(nominal_distance(feature), feature.units),
        step=0 if bench is None else stack,
    )
