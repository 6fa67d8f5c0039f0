"""Start, sign and withdraw a bench check. Add a check gear, and set its limits."""

from typing import Annotated
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.benches.checks import budget_now, check_state
from inspect_svc.features.benches.models import BenchCheck, BudgetWithdrawal, CheckGear, SignedBudget
from inspect_svc.features.benches.queries import check_rolls, names_checked
from inspect_svc.features.equipment.masters import master_on_the_bench, masters_for
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import unfit_sentences
from inspect_svc.features.parts.queries import current_revision, revision_of
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.queries import station_named, turning_of
from inspect_svc.features.stations.status import SYNC_VERSION, station_status
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.bench_check.check_gear import FIRST_ROLLS, CheckLimit, limit_from
from tolerances.bench_check.steps import plan
from tolerances.characteristics import ROLLED
from tolerances.drawing import Size
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name, Note, Why
from tolerances.units import to_mm

_MOST_ROLLS = 25  # that limits are set from
_WIDEST = 1 / 3  # of the part's tolerance
Hours = Annotated[float, Field(ge=1, le=744)]


class BenchCheckForm(Model):
    station: Name
    part: Name = Field(description="Take one clean gear of it, with a plain tooth ripple.")
    feature: Line = Field("", description="Of a compound gear.")
    master: Line = Field("", description="Needed only if several suit the part.")
    reverse: bool = Field(True, title="The gear can be turned both ways")
    speed: bool = Field(True, title="It can be turned faster", description="Not on a motor of one period.")


def _station_for_checks(view: Reader, name: str) -> Entry[Station]:
    station = station_named(view, name)
    status = station_status(view, station.subject)
    if status and status.edition < SYNC_VERSION:
        raise Conflict(
            "This station's floor PC runs an older gearqc, which cannot guide a check. Upgrade it."
        )
    return station


def start_bench_check(tx: Writer, form: BenchCheckForm) -> Entry[BenchCheck]:
    station, revision = _station_for_checks(tx, form.station), current_revision(tx, form.part)
    feature = revision.feature(form.feature)
    if station.doc.connection is None:
        raise InputError("A bench check needs a recorded trace. For a plain dial, make a gauge study.")
    if not feature.gear.is_round or feature.gear.stretches_a_pitch > 1:
        raise InputError("A bench check needs a whole gear with a tooth ripple. Choose another part.")
    master = master_on_the_bench(tx, form.master, feature)
    if master is None:
        raise InputError("No master on record suits this part. Add it under Equipment.")
    check = BenchCheck(
        station=station.named,
        gauge=tx.latest(Equipment, station.doc.gauge_id).named,
        master=master.named,
        revision_id=revision.id,
        feature=feature.name,
        ways=plan(form.reverse, form.speed and not turning_of(station.doc).turn_seconds),
    )
    return tx.append(check, station.doc.gauge_id)


class SigningForm(Model):
    setting: Size | None = Field(
        None,
        title="Uncertainty of the setting",
        description="Of the blocks, the arbors, the master's size and the temperature, together (k = 2). "
        "No roll can show it. In the part's unit.",
    )
    note: Note = ""


def sign_budget(tx: Writer, form: SigningForm, check_id: UUID) -> Entry[SignedBudget]:
    """Sign a finished check's budget. From then on, the gauge's rolls are judged with it."""
    state = check_state(tx, check_id)
    if state.signed or state.withdrawal:
        raise Conflict("This bench check is signed or withdrawn already. Start a new one.")
    setting = form.setting and to_mm(form.setting, state.feature.units)
    if (setting or 0) > state.feature.gear.module / 30:
        raise InputError("That uncertainty is far too large for a setting. Check its decimal point and unit.")
    budget = budget_now(tx, state, setting)
    if budget is None:
        raise Conflict("This bench check still needs rolls. Finish it at its station.")
    used = [tx.latest(Equipment, each.id) for each in (state.check.doc.gauge, state.check.doc.master)]
    if unfit := [each for entry, _ in state.used for each in unfit_sentences(tx, used, entry.doc.at)]:
        raise Conflict(f"A budget needs calibrated equipment, and {unfit[0]}")
    rolls = tuple(entry.id for entry, _ in state.used)
    return tx.append(SignedBudget(budget=budget, rolls=rolls), check_id, form.note)


def withdraw_check(tx: Writer, form: ReasonForm, check_id: UUID) -> Entry[BudgetWithdrawal]:
    """End a bench check, finished or not. The budget before it, if there is one, is in force again."""
    tx.get(BenchCheck, check_id)
    if tx.last(BudgetWithdrawal, check_id):
        raise Conflict("This bench check is withdrawn already.")
    return tx.append(BudgetWithdrawal(), check_id, form.reason)


class CheckGearForm(Model):
    name: Name = Field(
        description="What is marked on it. Keep it at the bench, and choose one that has aged."
    )
    station: Name
    part: Name
    feature: Line = Field("", description="Of a compound gear.")
    hours: Hours = Field(24, title="Hours that a good check lasts")
    size: bool = Field(
        False, title="Check its size too", description="The bench must then be set for its part."
    )


def add_check_gear(tx: Writer, form: CheckGearForm) -> Entry[CheckGear]:
    station, revision = _station_for_checks(tx, form.station), current_revision(tx, form.part)
    feature = revision.feature(form.feature)
    if not masters_for(tx, feature):
        raise InputError("No master on record suits this part. Add it under Equipment.")
    taken = (
        each.doc.name
        for each in tx.current(CheckGear)
        if each.doc.active and each.doc.station_id == station.subject
    )
    if form.name.casefold() in map(str.casefold, taken):
        raise Conflict("This station has a check gear of that name. Choose another name.")
    gear = CheckGear(
        name=form.name,
        station_id=station.subject,
        revision_id=revision.id,
        feature=feature.name,
        hours=form.hours,
        size=form.size,
        active=True,
    )
    return tx.append(gear)


class CheckGearChange(Model):
    hours: Hours = Field(title="Hours that a good check lasts")
    active: bool = Field(True, title="In use")
    reason: Why


def change_check_gear(tx: Writer, form: CheckGearChange, gear_id: UUID) -> Entry[CheckGear]:
    changed = tx.latest(CheckGear, gear_id).doc.model_copy(
        update={"hours": form.hours, "active": form.active}
    )
    return tx.append(changed, gear_id, form.reason)


class LimitsForm(Model):
    """Tolerances are to either side, in the part's unit. One that is left out comes from the rolls' scatter."""

    rolls: Annotated[int, Field(ge=FIRST_ROLLS, le=_MOST_ROLLS)] = Field(
        FIRST_ROLLS,
        title="Latest rolls to take",
        description="Their mean is the reference. More give tighter limits.",
    )
    total_composite: Size | None = Field(
        None, title="Tolerance of total error", description="Empty: from the rolls."
    )
    tooth_to_tooth: Size | None = Field(None, title="Tolerance of tooth-to-tooth error")
    testing_radius: Size | None = Field(None, title="Tolerance of size")
    reason: Note = Field("", description="Needed to replace limits.")


def set_check_limits(tx: Writer, form: LimitsForm, gear_id: UUID) -> Entry[CheckGear]:
    """Set the limits from the latest rolls. New limits clear no look-back, and no check that was out."""
    gear = tx.latest(CheckGear, gear_id)
    feature = revision_of(tx, gear.doc.revision_id).feature(gear.doc.feature)
    rolls = [each.doc for each in check_rolls(tx, gear, form.rolls)]
    if len(rolls) < form.rolls:
        raise Conflict(
            f"It has {len(rolls)} rolls that gave every value, and needs {form.rolls}. Roll it at its station."
        )
    if gear.doc.limits and not form.reason:
        raise InputError("New limits can hide a bench that has drifted. Give the reason for them.")
    if len({bool(each.study and each.study.within is False) for each in rolls}) > 1:
        raise Conflict(
            "Some of these rolls were out and some were not, so they give no one reference. Roll it more."
        )
    limits: list[CheckLimit] = []
    for name in names_checked(gear.doc):
        limit = limit_from(name, [each.charted_value(name) or 0.0 for each in rolls])
        if typed := getattr(form, name):
            limit = limit.model_copy(update={"tolerance": to_mm(typed, feature.units)})
        drawn = getattr(feature.limits, name)
        if limit.tolerance > _WIDEST * (drawn.max - (drawn.min or 0) if drawn else feature.gear.module / 10):
            raise InputError(
                f"{ROLLED[name].title}: the tolerance is over a third of the part's, which checks too little. "
                "Check its unit; or void a stray roll, or take more rolls."
            )
        limits.append(limit)
    return tx.append(gear.doc.model_copy(update={"limits": tuple(limits)}), gear_id, form.reason)
