from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from uuid import uuid4

import pytest
from pytest import approx

from inspect_svc.errors import Conflict
from inspect_svc.features.home.queries import Period, overview
from inspect_svc.features.inspections.actions import void
from inspect_svc.features.inspections.queries import InspectionSearch, find_inspections, siblings
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import DialForm, inspect
from inspect_svc.features.lots.decisions import LookBackForm, decide_look_back, look_back_of
from inspect_svc.features.parts import approvals
from inspect_svc.features.parts.actions import save_draft
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import today
from inspect_svc.features.stations.actions import lose_zero
from inspect_svc.features.stations.models import Station
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import PART, ZERO, trace_that
from tolerances import InputError, Record, parse_part


def codes(record):
    return [reason.code for reason in record.evaluation.reasons]


def test_a_record_is_whole_and_survives_a_restart(plant, database):
    station = plant.station()
    plant.set_bench(station)
    plant.lot()
    record = plant.roll(lot="L-1", station="Bench 1", zero=None, cavity=2, humidity=40)
    again = Store(plant.store.folder, database)
    with again.read() as view:
        entry = view.get(Record, record.id)
        assert (view.trace(entry.seq).values == trace_that("pass").values).all()
    again.close()
    assert entry.doc == record
    names = [
        each.name
        for each in (
            record.master,
            record.gauge,
            record.station,
            record.operator,
            record.lot,
            record.setting.blocks,
        )
    ]
    assert names == ["M-48", "G-1", "Bench 1", "Test engineer", "L-1", "B-1"]
    assert record.conditions.zero == approx(ZERO)
    assert record.piece == 1
    assert record.cavity == 2
    assert record.limits.total_composite.max == 0.08


def test_the_same_roll_sent_many_times_at_once_is_saved_once(plant):
    plant.lot(sample_size=1)
    key, job = uuid4(), Job(lot="L-1", gauge="G-1", zero=ZERO)

    def send(verdict):
        return inspect(plant.store, plant.actor, job, trace_that(verdict), "api", "", key).seq

    with ThreadPoolExecutor(4) as pool:
        assert len({*pool.map(send, ["pass"] * 8), send("pass")}) == 1
    with pytest.raises(Conflict, match="another record"):
        send("fail")


def test_a_draft_judges_no_gear_and_an_approved_revision_never_changes(plant):
    draft = plant.do(save_draft, parse_part(PART | {"revision": "B", "quality": {"total_composite": 0.01}}))
    assert plant.roll().part.revision == "A"
    with pytest.raises(InputError, match="confirm"):
        plant.do(approvals.approve, approvals.ApprovalForm(), draft.id)
    with pytest.raises(Conflict, match="changed while"):
        plant.do(approvals.approve, approvals.ApprovalForm(confirmed=True, version=uuid4()), draft.id)
    plant.do(approvals.approve, approvals.ApprovalForm(confirmed=True), draft.id)
    assert plant.roll().evaluation.verdict == "fail"
    assert plant.see(revision_of, plant.revision.id).state == "superseded"
    with pytest.raises(Conflict, match="never changes"):
        plant.do(save_draft, parse_part(PART), plant.revision.id)
    assert len(plant.see(lambda view: view.every(Revision))) == 2


def test_nothing_that_needs_size_passes_without_a_valid_setting(small_plant):
    plant, job = small_plant, {"station": "Bench 1", "zero": None}
    station = plant.station()
    assert codes(plant.roll(**job)) == ["no_size"]
    plant.part(PART | {"number": "OTHER"})
    plant.set_bench(station, "OTHER")
    assert codes(plant.roll(**job)) == ["no_size"]
    plant.set_bench(station)
    assert plant.roll(**job).evaluation.verdict == "pass"
    plant.do(lose_zero, station)
    assert codes(plant.roll(**job)) == ["no_size"]
    plant.set_bench(station)
    plant.later(hours=8)
    assert codes(plant.roll(**job)) == ["no_size"]
    assert plant.see(lambda view: view.latest(Station, station)).doc.setting_hours == 8


def test_two_stacks_find_the_direction_and_catch_a_wrong_unit(small_plant):
    station = small_plant.station()
    made = small_plant.set_bench(station, readings=(0.1, -0.4)).doc.setting
    assert made.zero == approx(ZERO + 0.1)
    assert made.invert is True
    with pytest.raises(InputError, match="did not move by the difference"):
        small_plant.set_bench(station, readings=(0, 0.5 / 25.4))


def test_a_master_that_is_not_the_parts_is_refused(small_plant):
    small_plant.equipment("master", "Thin", teeth=48, module=1, pressure_angle=20, tooth_thickness=1.5)
    with pytest.raises(InputError, match="does not suit"):
        small_plant.roll(master="Thin")


def test_overdue_equipment_warns_ahead_and_then_cannot_pass_a_gear(plant):
    plant.later(days=340)
    assert [state.fit for _, state in plant.see(overview, Period()).calibrations] == [True] * 3
    assert plant.roll().evaluation.verdict == "pass"
    plant.later(days=26)
    plant.calibrate(plant.gauge)
    record = plant.roll()
    assert record.evaluation.verdict == "invalid"
    assert codes(record) == ["unfit_equipment"]
    assert "M-48 was due" in record.evaluation.reasons[0].message


def test_a_look_back_lists_the_lots_since_the_last_good_check_and_holds_their_release(plant):
    plant.rolled_lot("BEFORE")
    plant.later(days=30)
    plant.calibrate(plant.master)
    touched = plant.rolled_lot("TOUCHED")
    plant.later(days=30)
    found = plant.calibrate(plant.master, "out_and_adjusted")
    plant.later(minutes=1)
    plant.rolled_lot("AFTER")
    assert plant.see(look_back_of, found.id).undecided == [touched.id]
    with pytest.raises(Conflict, match="look-back"):
        plant.decide(touched)
    plant.do(
        decide_look_back,
        LookBackForm(lot_id=touched.id, action="no_effect", reason="Within 1 µm."),
        found.id,
    )
    assert plant.decide(touched).doc.ruling == "released"


def test_dial_readings_are_recorded_as_entered_by_hand(plant):
    dial = DialForm(lowest=-0.02, highest=0.02, tooth_swing=0.01)
    record = inspect(plant.store, plant.actor, Job(part="T-1", zero=ZERO), dial, "hand").doc
    assert record.evaluation.verdict == "pass"
    assert record.origin == "hand"
    assert record.readings == 0
    assert verify_ledger(plant.store).problem is None


def test_a_correction_points_at_the_old_record_which_stays(plant):
    old = plant.roll("fail")
    with pytest.raises(InputError, match="reason"):
        plant.roll(replaces=old.id)
    new = plant.roll(replaces=old.id, reason="Dirt on the master.")
    assert [entry.id for entry in plant.see(lambda view: view.about(Record, old.id))] == [old.id, new.id]


def test_a_compound_gears_features_are_tied_by_its_serial(small_plant):
    tables = {name: PART[name] for name in ("gear", "master", "quality")}
    small_plant.part(
        {"number": "C", "units": "mm", "feature": [tables | {"name": "a"}, tables | {"name": "b"}]}
    )
    small_plant.roll("fail", part="C", feature="a", serial="7")
    small_plant.roll(part="C", feature="a", serial="8")
    last = small_plant.roll(part="C", feature="b", serial="7")
    assert {name: each.evaluation.verdict for name, each in small_plant.see(siblings, last).items()} == {
        "a": "fail",
        "b": "pass",
    }


def test_search_filters_and_pages(plant):
    plant.rolled_lot("L_1%")
    plant.later(days=2)
    loose = [plant.roll("fail", serial="S-9"), plant.roll()]
    plant.do(void, ReasonForm(reason="Wrong part."), loose[1].id)

    def found(**search):
        return plant.see(find_inspections, InspectionSearch(**search))

    day = plant.see(today)
    searches = (
        {"q": "l_1%"},
        {"q": "t-1"},
        {"q": "s-9"},
        {"q": str(loose[0].id)},
        {"q": "' OR 1=1"},
        {"verdict": "fail"},
        {"since": day},
        {"until": day - timedelta(1)},
    )
    assert [len(found(**search).items) for search in searches] == [3, 5, 1, 1, 0, 1, 2, 3]
    first = found(limit=3)
    assert [each.voided for each in first.items] == [True, False, False]
    assert len(found(limit=3, before=first.next).items) == 2
    assert found(limit=3, before=first.next).next is None


@pytest.mark.parametrize("keys", [{"zero": ZERO}, {"invert": True}, {"gauge": "G-2"}])
def test_a_stations_gauge_and_setting_cannot_be_overridden(small_plant, keys):
    small_plant.equipment("gauge", "G-2")
    small_plant.set_bench(small_plant.station())
    with pytest.raises(InputError, match="its own gauge"):
        small_plant.roll(**{"station": "Bench 1", "zero": None} | keys)
