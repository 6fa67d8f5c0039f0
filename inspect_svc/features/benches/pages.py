"""Bench checks and check gears."""

from typing import Any
from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.benches import actions
from inspect_svc.features.benches.checks import budget_now, budgets_at, check_facts, check_state
from inspect_svc.features.benches.models import CheckGear
from inspect_svc.features.benches.queries import check_gear_state, check_rolls, names_checked, outages
from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.stations.choices import station_choices
from inspect_svc.features.stations.models import Station
from inspect_svc.fields import ReasonForm
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page
from reports.benches import check_gear_chart
from tolerances.characteristics import ROLLED

pages = Blueprint("benches", __name__)

_MOST_CHARTED = 90


def _offered() -> dict[str, Any]:
    return {"station": station_choices(), "part": part_choices(), "master": equipment_choices("master")}


@pages.route("/bench-checks/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new_check() -> ResponseReturnValue:
    return form_page(
        "New bench check",
        actions.BenchCheckForm,
        lambda form: url_for(".check", check_id=write(actions.start_bench_check, form).id),
        choices=_offered(),
        intro="The station guides ten rolls of one gear, in about ten minutes. They give the bench's uncertainty.",
    )


@pages.get("/bench-checks/<uuid:check_id>")
@allow(READER)
def check(check_id: UUID) -> str:
    state = check_state(view(), check_id)
    in_force = budgets_at(view(), state.check.subject, view().now).values()
    return render_template(
        "bench_check.html",
        state=state,
        budget=budget_now(view(), state),
        item=check_facts(view(), state),
        in_force=any(each.subject == check_id for each in in_force),
    )


@pages.route("/bench-checks/<uuid:check_id>/sign", methods=["GET", "POST"])
@allow(ENGINEER)
def sign(check_id: UUID) -> ResponseReturnValue:
    return form_page(
        "Sign the uncertainty budget",
        actions.SigningForm,
        lambda form: url_for(".check", check_id=write(actions.sign_budget, form, check_id).subject),
        intro="Guarded decision rules will use it for this gauge and master, and rolls must keep to its speed limit.",
        button="Sign it",
    )


@pages.route("/bench-checks/<uuid:check_id>/withdraw", methods=["GET", "POST"])
@allow(ENGINEER)
def withdraw(check_id: UUID) -> ResponseReturnValue:
    return form_page(
        "Withdraw this bench check",
        ReasonForm,
        lambda form: url_for(".check", check_id=write(actions.withdraw_check, form, check_id).subject),
        intro="It is kept, and marked as withdrawn. The budget before it, if there is one, is in force again.",
        button="Withdraw it",
    )


@pages.route("/check-gears/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new_gear() -> ResponseReturnValue:
    return form_page(
        "New check gear",
        actions.CheckGearForm,
        lambda form: url_for(".gear", gear_id=write(actions.add_check_gear, form).subject),
        choices=_offered(),
        intro="Once it has limits, its station passes no gear unless its last check was good and is recent.",
    )


@pages.get("/check-gears/<uuid:gear_id>")
@allow(READER)
def gear(gear_id: UUID) -> str:
    entry, zone = view().latest(CheckGear, gear_id), zone_of(view())
    part = revision_of(view(), entry.doc.revision_id).part
    rolls = [each.doc for each in check_rolls(view(), entry, _MOST_CHARTED)]
    limits, names = {each.name: each for each in entry.doc.limits}, names_checked(entry.doc)
    days = [
        (each.at.astimezone(zone).date(), each, bool(each.study and each.study.within is False))
        for each in rolls
    ]
    points = {
        name: [(day, each.charted_value(name) or 0.0, out) for day, each, out in days[::-1]] for name in names
    }
    outs = (each.first for each in outages(view()))
    return render_template(
        "check_gear.html",
        state=check_gear_state(view(), entry, view().now),
        station=view().latest(Station, entry.doc.station_id),
        part=part,
        rolls=rolls,
        titles={name: ROLLED[name].short_title for name in names},
        charts=[
            check_gear_chart(name, points[name], limits.get(name), part.units) for name in names if rolls
        ],
        outs=[out for out in outs if out.doc.check_gear.id == gear_id][::-1],
        versions=view().about(CheckGear, gear_id)[::-1],
    )


@pages.route("/check-gears/<uuid:gear_id>/limits", methods=["GET", "POST"])
@allow(ENGINEER)
def limits(gear_id: UUID) -> ResponseReturnValue:
    doc = view().latest(CheckGear, gear_id).doc
    return form_page(
        f"Limits of check gear {doc.name}",
        actions.LimitsForm,
        lambda form: url_for(".gear", gear_id=write(actions.set_check_limits, form, gear_id).subject),
        skip=[*([] if doc.size else ["testing_radius"]), *([] if doc.limits else ["reason"])],
        intro=f"A tolerance is to either side, in {revision_of(view(), doc.revision_id).part.units}.",
    )


@pages.route("/check-gears/<uuid:gear_id>/edit", methods=["GET", "POST"])
@allow(ENGINEER)
def edit_gear(gear_id: UUID) -> ResponseReturnValue:
    doc = view().latest(CheckGear, gear_id).doc
    return form_page(
        f"Edit check gear {doc.name}",
        actions.CheckGearChange,
        lambda form: url_for(".gear", gear_id=write(actions.change_check_gear, form, gear_id).subject),
        values={"hours": doc.hours, "active": doc.active},
    )
