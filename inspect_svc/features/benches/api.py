"""Bench checks and check gears."""

from uuid import UUID

from inspect_svc.features.benches import actions
from inspect_svc.features.benches.checks import budget_now, check_state
from inspect_svc.features.benches.models import BenchCheck, CheckGear
from inspect_svc.features.benches.queries import check_gear_state, outages
from inspect_svc.features.benches.replies import (
    BenchCheckList,
    BenchCheckReply,
    BenchCheckRow,
    CheckGearList,
    CheckGearReply,
)
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


@route("GET /bench-checks", READER, query=Paging)
def list_bench_checks(paging: Paging) -> BenchCheckList:
    """List the bench checks."""
    return BenchCheckList.paged(
        view().every(BenchCheck), paging, lambda entry: BenchCheckRow(**stored(entry))
    )


@route("POST /bench-checks", ENGINEER, body=actions.BenchCheckForm)
def start_bench_check(form: actions.BenchCheckForm) -> BenchCheckReply:
    """Start a bench check."""
    return get_bench_check(write(actions.start_bench_check, form).id)


@route("GET /bench-checks/<uuid:check_id>", READER)
def get_bench_check(check_id: UUID) -> BenchCheckReply:
    """Get a bench check's budget, or the step to roll next."""
    state = check_state(view(), check_id)
    return BenchCheckReply(
        **stored(state.check),
        next_step=state.coming if state.is_open else None,
        snag=state.snag,
        budget=budget_now(view(), state),
        signed=state.signed is not None,
        withdrawn=state.withdrawal is not None,
    )


@route("POST /bench-checks/<uuid:check_id>/sign", ENGINEER, body=actions.SigningForm)
def sign_bench_check(form: actions.SigningForm, check_id: UUID) -> BenchCheckReply:
    """Sign a finished check's budget, which puts it in force."""
    return get_bench_check(write(actions.sign_budget, form, check_id).subject)


@route("POST /bench-checks/<uuid:check_id>/withdraw", ENGINEER, body=ReasonForm)
def withdraw_bench_check(form: ReasonForm, check_id: UUID) -> BenchCheckReply:
    """Withdraw a bench check, and its budget."""
    return get_bench_check(write(actions.withdraw_check, form, check_id).subject)


def _shown(entry: Entry[CheckGear]) -> CheckGearReply:
    state = check_gear_state(view(), entry, view().now)
    outs = [each.first.id for each in outages(view()) if each.first.doc.check_gear.id == entry.subject]
    return CheckGearReply(
        **stored(entry, versioned=True), fault=state.fault, due_at=state.due_at, look_backs=outs
    )


@route("GET /check-gears", READER, query=Paging)
def list_check_gears(paging: Paging) -> CheckGearList:
    """List the check gears."""
    return CheckGearList.paged(view().current(CheckGear), paging, _shown)


@route("POST /check-gears", ENGINEER, body=actions.CheckGearForm)
def add_check_gear(form: actions.CheckGearForm) -> CheckGearReply:
    """Add a check gear. An inspection names its id in `study`, with its station."""
    return _shown(write(actions.add_check_gear, form))


@route("GET /check-gears/<uuid:gear_id>", READER)
def get_check_gear(gear_id: UUID) -> CheckGearReply:
    """Get a check gear, and whether its bench is ready."""
    return _shown(view().latest(CheckGear, gear_id))


@route("PUT /check-gears/<uuid:gear_id>", ENGINEER, body=actions.CheckGearChange)
def change_check_gear(form: actions.CheckGearChange, gear_id: UUID) -> CheckGearReply:
    """Change how long a check lasts, or take the gear out of use."""
    return _shown(write(actions.change_check_gear, form, gear_id))


@route("POST /check-gears/<uuid:gear_id>/limits", ENGINEER, body=actions.LimitsForm)
def set_check_limits(form: actions.LimitsForm, gear_id: UUID) -> CheckGearReply:
    """Set a check gear's limits from its latest rolls."""
    return _shown(write(actions.set_check_limits, form, gear_id))
