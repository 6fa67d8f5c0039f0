"""What a station must never do: leave an old verdict up, roll in the wrong name, or trust an old zero."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.accounts.actions import AccountForm, save_account
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import DialForm
from inspect_svc.features.plant.actions import set_plant
from inspect_svc.features.plant.models import PlantForm
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.queries import valid_setting
from inspect_svc.ledger.entries import Actor, Writer
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import verify_ledger
from inspect_svc.station import recording, states
from inspect_svc.station.benches import Benches
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling
from tests.support.plant import PART, trace_that
from tests.support.processes import wait_for
from tolerances import Record
from tolerances.rolling.progress import Progress

DIAL = DialForm(lowest=-0.02, highest=0.02, tooth_swing=0.01)


def is_set(plant, station):
    return plant.see(lambda view: valid_setting(view, view.latest(Station, station), "T-1", "")) is not None


def records(plant):
    return plant.see(lambda view: view.every(Record))


def at_work(site, job, **keys):
    station = site.plant.station(**keys)
    site.plant.set_bench(station)
    console, bench = site.service.benches.of(station)
    console.set_job(job)
    if bench:
        console.attend(site.plant.actor)
        wait_for(lambda: console.state.phase == "ready")
    return console, bench


def word(client, console):
    return client.get(f"/stations/{console.id}/screen/state").json["panel"]["word"]


def turn(bench, **keys):
    bench.virtual.roll(MoldedGear(32), Handling(**{"turns": 1.1, "tooth_time": 0.04, "rest": 0.2} | keys))


@pytest.mark.slow
def test_the_last_pass_is_taken_down_when_a_gear_is_mounted_after_the_sample_is_complete(site):
    site.plant.lot(sample_size=1)
    console, bench = at_work(site, Job(lot="L-1"))
    turn(bench, pull_back=2.5)
    assert wait_for(lambda: console.state.result).evaluation.verdict == "pass"
    wait_for(lambda: not bench.virtual.busy and console.state.phase == "idle")
    assert console.state.result is not None
    turn(bench, pull_back=2.5)
    wait_for(lambda: console.state.result is None)
    assert len(records(site.plant)) == 1


@pytest.mark.slow
def test_a_station_that_nobody_attends_says_so_and_shows_no_verdict(site):
    console, bench = at_work(site, Job(part="T-1"))
    turn(bench)
    client = site.signed_in("admin")
    wait_for(lambda: word(client, console) == "PASS")
    site.service.benches.leave(site.plant.actor.id)
    assert word(client, console) == "NOT MEASURING"
    assert console.state.result is None


def test_nothing_is_rolled_in_the_name_of_a_disabled_account(site):
    account = site.plant.account("operator")
    console, _ = at_work(site, Job(part="T-1"), port=None)
    console.attend(Actor(account.subject, "Test operator", "operator"))
    assert console.state.operator is not None
    form = AccountForm(login="operator", name="Test operator", role="operator", active=False)
    site.plant.do(save_account, form, account.subject)
    console.look_ahead()
    assert console.state.operator is None


@pytest.mark.slow
def test_a_marked_roll_is_one_gear_until_it_is_taken_off(site):
    console, bench = at_work(site, Job(part="T-1"), protocol="starrett")
    smooth = MoldedGear(32, tooth_form=0, pitch_scatter=0)
    bench.virtual.roll(smooth, Handling(turns=4, tooth_time=0.04, wander=0, rest=0.2, pull_back=2.5))
    for seconds in (1.2, 1.28):
        time.sleep(seconds)
        bench.mark()
    wait_for(lambda: console.state.result)
    time.sleep(0.3)
    assert console.state.phase == "unload"
    wait_for(lambda: console.state.phase == "ready")
    assert len(records(site.plant)) == 1


def test_dial_readings_that_were_not_saved_count_once_when_they_are_entered_again(site, monkeypatch):
    def full(*_):
        raise StoreError("The disk is full.")

    console, _ = at_work(site, Job(part="T-1"), port=None)
    with monkeypatch.context() as broken, pytest.raises(StoreError):
        broken.setattr(Store, "write", full)
        console.enter_dial(site.plant.actor, DIAL)
    assert console.state.result is None
    console.enter_dial(site.plant.actor, DIAL)
    assert len(records(site.plant)) == 1


def fail_saves(patch, error):
    def refuse(*_):
        raise error

    patch.setattr(recording, "file_record", refuse)


@pytest.mark.slow
@pytest.mark.parametrize("error", [StoreError("The disk is full."), Conflict("Refused."), KeyError("a bug")])
def test_an_unsaved_roll_outlasts_a_lost_gauge_and_an_unexpected_event(site, monkeypatch, error):
    console, bench = at_work(site, Job(part="T-1"))
    with monkeypatch.context() as broken:
        fail_saves(broken, error)
        turn(bench)
        wait_for(lambda: console.state.phase == "unsaved")
        console.apply(states.Armed())
        bench.virtual.fault = "unplugged"
        wait_for(lambda: not is_set(site.plant, console.id))
        assert console.state.phase == "unsaved"
        assert console.state.result is None
    wait_for(lambda: console.state.phase == "no_gauge")
    assert console.state.result is None
    assert len(records(site.plant)) == 1


def test_a_roll_that_fails_to_save_as_its_station_is_taken_out_of_use_is_saved_later(site, monkeypatch):
    plant = site.plant
    console, bench = at_work(site, Job(part="T-1"))
    armed, close = console.state.next, bench.close

    def close_with_a_last_roll():
        close()
        console.apply(states.GearTurned(Progress(), 0))
        console.finish(armed, plant.actor, trace_that("fail"), None, False)

    monkeypatch.setattr(bench, "close", close_with_a_last_roll)
    plant.do(Writer.append, console.station.doc.model_copy(update={"active": False}), console.id)
    with monkeypatch.context() as broken, pytest.raises(Conflict, match="out of use"):
        fail_saves(broken, StoreError("The disk is full."))
        site.service.benches.of(console.id)
    assert records(plant) == []
    site.service.benches.of(plant.station("Another", port=None))
    assert [each.doc.verdict for each in records(plant)] == ["fail"]


@pytest.mark.slow
def test_a_roll_that_many_threads_save_again_is_shown_once(site, monkeypatch):
    console, bench = at_work(site, Job(part="T-1"))
    with monkeypatch.context() as broken:
        fail_saves(broken, StoreError("The disk is full."))
        turn(bench)
        wait_for(lambda: console.state.phase == "unsaved")
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda _: console.save_again(), range(4)))
    assert len(console.state.recent) == 1
    assert len(records(site.plant)) == 1


@pytest.mark.slow
def test_an_unexpected_event_takes_the_verdict_down_and_the_bench_goes_on(site, caplog):
    console, bench = at_work(site, Job(part="T-1"))
    turn(bench, pull_back=2.5)
    wait_for(lambda: console.state.result)
    console.apply(states.DialEntryReturned())
    assert console.state.result is None
    assert "the station refused an event" in caplog.messages
    wait_for(lambda: not bench.virtual.busy and console.state.phase == "ready")
    turn(bench)
    wait_for(lambda: console.state.result)
    assert len(records(site.plant)) == 2


@pytest.mark.parametrize(
    ("keys", "kept"),
    [({}, False), ({"keeps_zero": True}, True), ({"port": None}, True), ({"remote": True}, True)],
)
def test_a_restart_ends_the_setting_of_a_gauge_that_may_have_lost_power(small_plant, keys, kept):
    station = small_plant.station(**keys)
    small_plant.set_bench(station)
    Benches(small_plant.store).close()
    assert is_set(small_plant, station) == kept


def test_a_refused_setting_ends_the_old_one(site):
    console, _ = at_work(site, Job(part="T-1"), port=None)
    url, client = f"/stations/{console.id}/setting", site.signed_in("admin")
    sizes = {"gear_arbor": 10, "master_arbor": 10, "first_stack": 30, "second_stack": 30.5}
    reply = site.post(client, url, url, blocks="B-1", first_reading=0, second_reading=0.2, **sizes)
    assert "did not move by the difference" in reply.text
    assert not (is_set(site.plant, console.id))


def test_a_cabled_gauges_setting_cannot_be_typed(site):
    api = site.with_token(site.plant.token("operator"))
    typed = {"part": "T-1", "blocks": "B-1", "arbors": [10, 10], "stacks": [30, 30.5], "readings": [0, 0.5]}
    cabled, dial = site.plant.station(), site.plant.station("Dial", port=None)
    replies = [api.post(f"/api/v1/stations/{each}/settings", json=typed) for each in (cabled, dial)]
    assert [reply.status_code for reply in replies] == [409, 200]


@pytest.mark.parametrize("page", ["screen", "choose", "options", "again", "setting", "lot"])
def test_each_of_the_stations_pages_speaks_spanish(site, page):
    console, _ = at_work(site, Job(part="T-1"), port=None)
    reply = site.signed_in("admin").get(f"/stations/{console.id}/{page}", headers={"Accept-Language": "es"})
    assert '<html lang="es"' in reply.text


def screen(client, console):
    return client.get(f"/stations/{console.id}/screen/state").json


def enter(site, client, console, total=0.04, middle=0.0, **keys):
    values = {"lowest": middle - total / 2, "highest": middle + total / 2, "tooth_swing": 0.01}
    return site.post(client, f"/stations/{console.id}/screen/dial", "/parts/import", **values | keys).json


@pytest.mark.parametrize(
    "event", ["same job", "other lot", "other person", "sign-out", "next shift", "restart"]
)
def test_a_temperature_shows_and_lapses(site, event):
    for number in ("L-1", "L-2"):
        site.plant.lot(number)
    console, _ = at_work(site, Job(lot="L-1"), port=None, setting_hours=24)
    client, url = site.signed_in("admin"), f"/stations/{console.id}"
    site.post(client, f"{url}/options", f"{url}/options", part_temperature=113, temperature_unit="F")
    assert screen(client, console)["notices"] == [
        "Size is corrected: part 45 °C (113 °F), room 20 °C (68 °F)."
    ]
    if event in ("same job", "other lot"):
        text = "l-1" if event == "same job" else "L-2"
        site.post(client, f"{url}/screen/touch", "/parts/import", action="scan", text=text)
    elif event == "other person":
        site.plant.account("engineer")
        client = site.signed_in("engineer")
        site.post(client, f"{url}/screen/touch", "/parts/import", action="take_over")
    elif event == "sign-out":
        site.post(client, f"{url}/screen/touch", "/parts/import", action="next")
        site.post(client, "/logout", "/parts/import")
        client = site.signed_in("admin")
    elif event == "next shift":
        site.plant.do(set_plant, PlantForm(name="Works", timezone="UTC", lock_minutes=0))
        site.plant.later(hours=8)
    else:
        site.service.benches.close()
    enter(site, client, console, middle=0.07)  # too large, unless it is hot
    shown = screen(client, console)
    assert shown["panel"]["word"] == ("PASS" if event == "same job" else "FAIL")
    assert any("has lapsed" in notice for notice in shown["notices"]) == (event != "same job")


@pytest.mark.parametrize(
    ("totals", "word", "tone"),
    [((0.04, 0.04), "SAMPLE MEETS PLAN", "done"), ((0.1, 0.04), "LOT FAILS", "fail")],
)
def test_a_complete_sample_shows_the_lots_result_and_never_green(site, totals, word, tone):
    site.plant.lot(sample_size=2)
    site.plant.lot("L-2")
    console, _ = at_work(site, Job(lot="L-1"), port=None)
    client = site.signed_in("admin")
    for total in totals:
        enter(site, client, console, total)
    shown = screen(client, console)
    assert shown["panel"]["word"] == word
    assert shown["panel"]["tone"] == tone
    assert shown["panel"]["lines"][0] == "Last gear: PASS"
    assert len(shown["recent"]) == 2
    console.set_job(Job(lot="L-2"))
    assert screen(client, console)["recent"] == []


@pytest.mark.parametrize("cause", ["not set", "Calibration", "uncertainty", "recorded trace"])
def test_a_station_where_no_gear_can_pass_is_not_ready(site, cause):
    console, _ = at_work(site, Job(part="T-1"), port=None)
    client = site.signed_in("admin")
    assert word(client, console) == "READY"
    if cause == "not set":
        site.plant.later(hours=9)
    elif cause == "Calibration":
        site.plant.calibrate(site.plant.master, "out_of_tolerance")
    else:
        more = {"decision_rule": "ilac-g8"} if cause == "uncertainty" else {"runout": 0.05}
        site.plant.part(PART | {"revision": "B", "quality": PART["quality"] | more})
    assert word(client, console) == "NOT READY"
    assert cause in screen(client, console)["notices"][0]
    enter(site, client, console)
    assert word(client, console) == "ROLL AGAIN"


@pytest.mark.parametrize("slip", [{"highest": 21}, {"highest": 0.45}, {"middle": 0.9}])
def test_a_dial_entry_that_looks_like_a_slip_is_asked_about(site, slip):
    console, _ = at_work(site, Job(part="T-1"), port=None)
    client = site.signed_in("admin")
    assert "decimal point" in enter(site, client, console, **slip)["ask"]
    assert records(site.plant) == []
    enter(site, client, console, confirmed="true", **slip)
    assert word(client, console) == "FAIL"


def test_a_gear_on_a_mistyped_bench_setting_is_rolled_again_and_not_failed(site):
    console, _ = at_work(site, Job(lot=site.plant.lot().doc.number), port=None)
    site.plant.set_bench(console.id, readings=(5, 5.5))  # for 0 and 0.5, which makes the gear 5 mm too small
    client = site.signed_in("admin")
    assert "decimal point" in enter(site, client, console)["ask"]
    enter(site, client, console, confirmed="true")
    assert word(client, console) == "ROLL AGAIN"
    assert "set the bench again" in screen(client, console)["panel"]["lines"][0]
    (found,) = (each.doc.evaluation for each in records(site.plant))
    assert [reason.code for reason in found.reasons] == ["out_of_mesh"]
    assert (found.testing_radius.mean, found.failed, found.is_whole) == (None, [], False)


@pytest.mark.slow
def test_a_gauges_roll_on_a_mistyped_bench_setting_is_kept_as_invalid(site, desk):
    console, bench = at_work(site, Job(part="T-1"))
    site.plant.set_bench(console.id, readings=(5, 5.5))
    turn(bench)
    assert wait_for(lambda: console.state.result).evaluation.verdict == "invalid"
    assert verify_ledger(site.plant.store).problem is None
    record_id = str(console.state.result.id)
    assert "out of mesh" in desk.page(f"/inspections/{record_id}")
    assert "out of mesh" in desk.issue(record_id, "inspection")
