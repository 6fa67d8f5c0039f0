"""Floor PCs and their link to the server."""

from contextlib import closing
from datetime import timedelta

import pytest

from inspect_svc.errors import Conflict
from inspect_svc.features.accounts.actions import sign_in_by_badge
from inspect_svc.features.inspections.actions import void
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import DialForm
from inspect_svc.features.lots.actions import LotForm
from inspect_svc.features.lots.decisions import look_back_of
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.features.lots.summary import summarize
from inspect_svc.features.plant.queries import today
from inspect_svc.features.records import new_records
from inspect_svc.features.stations.models import Setting, Station
from inspect_svc.features.stations.status import station_status
from inspect_svc.fields import ReasonForm
from inspect_svc.jobs.backups import restore
from inspect_svc.ledger.archive import write_backup
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import verify_ledger
from inspect_svc.station.console import Console
from inspect_svc.sync.link import Link
from tests.support.desk import Desk
from tests.support.floor_pc import FloorPc, on_server
from tests.support.lots import assert_no_longer_holds
from tests.support.plant import PART, another, trace_that
from tolerances import InputError

pytestmark = pytest.mark.slow


def flags(site):
    return [[flag.code for flag in record.flags] for record in on_server(site)]


def test_a_station_inspects_while_the_link_is_cut_and_each_record_arrives_once(floor):
    site, east, _ = floor
    east.relay.mode = "cut"
    assert sign_in_by_badge(east.store, "B-77", "2468", "").doc.login == "operator"
    made = [east.roll(lot="L-1"), east.roll("fail")]
    east.link.sync()
    assert east.link.waiting() == (3, 0)
    assert east.link.problem == "The server cannot be reached."
    assert on_server(site) == []
    east.relay.mode = "drop_replies"
    for _ in range(2):
        east.link.sync()
    assert east.link.waiting() == (3, 0)
    assert len(site.plant.see(lambda view: view.every(Setting))) == 1
    east.relay.mode = "open"
    east.later(seconds=90)
    east.link.sync()
    assert east.link.waiting() == (0, 0)
    assert on_server(site) == made
    assert site.plant.see(station_status, east.id).skew == pytest.approx(90, abs=5)
    assert verify_ledger(site.plant.store).problem is None


def test_two_offline_stations_cannot_overrun_a_lot_and_lose_nothing(floor):
    site, east, west = floor
    for station, verdict in ((east, "pass"), (east, "pass"), (west, "pass"), (west, "fail")):
        station.roll(verdict, lot="L-1")
    for station in (east, west, east):
        station.link.sync()
    assert flags(site) == [[], [], ["renumbered"], ["surplus"]]
    assert [record.piece for record in on_server(site)] == [1, 2, 3, None]
    assert east.tally(site.lot).done == 3
    assert (
        "A roll (fail): The sample was already complete"
        in site.plant.see(summarize, site.lot).excluded[0].text
    )
    site.plant.do(void, ReasonForm(reason="Wrong gear."), on_server(site)[0].id)
    east.link.sync()
    assert east.tally(site.lot).next_piece("") == 1


def test_a_late_or_superseded_record_is_kept_and_flagged(floor):
    site, east, _ = floor
    east.roll(lot="L-1")
    site.plant.decide(site.lot, "scrap", reason="Wrong resin.")
    site.plant.part(PART | {"revision": "B"})
    east.link.sync()
    assert flags(site) == [["superseded", "late"]]
    assert site.plant.tally(site.lot).done == 0
    assert east.roll().part.revision == "B"


def test_the_server_checks_each_verdict_and_its_equipment_again(floor, monkeypatch):
    site, east, _ = floor
    sound = new_records.evaluate
    with monkeypatch.context() as faulty:
        faulty.setattr(
            new_records,
            "evaluate",
            lambda feature, trace, conditions: sound(feature, trace_that("pass"), conditions),
        )
        assert east.roll("fail", lot="L-1").evaluation.verdict == "pass"
    east.link.sync()
    site.plant.calibrate(site.plant.master, "out_of_tolerance")
    east.roll(lot="L-1")
    east.link.sync()
    assert flags(site) == [["verdict_differs"], ["unfit_equipment"]]
    assert site.plant.tally(site.lot).done == 0


@pytest.mark.slow
def test_a_restored_server_gets_back_what_its_stations_made_since_the_backup(site, new_site, tmp_path):
    with site.served() as url, closing(FloorPc(site, url, tmp_path, "East")) as east:
        write_backup(site.plant.store.engine, site.plant.store.folder, tmp_path / "backup.zip")
        site.plant.lot("LOST")
        made = east.roll()
        for _ in range(2):
            east.link.sync()
        restore(tmp_path / "backup.zip", tmp_path / "restored")
        again = new_site(tmp_path / "restored")
        with again.served() as new_url:
            east.relay.port = int(new_url.rpartition(":")[2])
            # By the time that the station calls, the new ledger is longer than the old.
            site.plant.store = again.service.store
            for _ in range(4):
                site.plant.calibrate(site.plant.gauge)
            for _ in range(2):
                east.link.sync()
            with pytest.raises(Conflict, match="no longer has this lot"):
                east.roll(lot="LOST")
            opened_again = site.plant.lot("LOST")
            east.link.sync()
            assert east.roll(lot="LOST").lot.id == opened_again.id
    assert on_server(site) == [made]


def test_a_first_start_needs_a_server_that_takes_the_token(site, tmp_path):
    with (
        site.served() as url,
        closing(Store(tmp_path / "pc", replica=True)) as store,
        pytest.raises(InputError, match="does not accept"),
    ):
        Link(store, url, site.plant.token("operator"))


def test_a_fail_that_lost_the_race_to_the_server_still_holds_the_release(floor):
    site, east, west = floor
    for _ in range(3):
        east.roll(lot="L-1")
    failed = west.roll("fail", lot="L-1")
    for station in (east, west):
        station.link.sync()
    with pytest.raises(Conflict, match="A failed gear arrived"):
        site.plant.decide(site.lot)
    site.plant.do(void, ReasonForm(reason="Not of this lot."), failed.id)
    assert site.plant.decide(site.lot).doc.ruling == "released"


def test_a_renumbered_piece_shows_its_new_number_and_the_old_one_cannot_be_rolled_again(floor):
    _, east, west = floor
    east.roll("fail", lot="L-1")
    console = Console(west.store, west.see(lambda view: view.latest(Station, west.id)))
    console.set_job(Job(lot="L-1"))
    console.enter_dial(west.actor, DialForm(lowest=-0.02, highest=0.02, tooth_swing=0.01))
    assert console.state.result.piece == 1
    for station in (east, west, west):
        station.link.sync()
    console.look_ahead()
    assert console.state.result.piece == 2
    with pytest.raises(InputError, match="another station"):
        west.roll(lot="L-1", piece=1, reason="Dirt.")


def test_a_fast_clock_does_not_end_the_wait_after_molding(floor):
    site, east, _ = floor
    site.plant.part(PART | {"revision": "B", "mold": {"wait_hours": 2}})
    lot = site.plant.lot("HOT", molded_at=site.plant.store.clock())
    east.link.sync()
    east.later(hours=3)
    assert not east.roll(lot="HOT").evaluation.provisional
    east.link.sync()
    assert flags(site) == [["verdict_differs", "clock"]]
    assert site.plant.tally(lot).done == 0


def test_a_late_fail_is_counted_on_the_report_and_the_release_was_warned_of_it(floor):
    site, east, west = floor
    east.link.sync()
    east.roll("fail", lot="L-1")
    site.plant.later(seconds=20)
    west.link.sync()
    west.link.sync()
    desk = Desk(site)
    for _ in range(3):
        desk.roll("L-1")
    west.link.sync()
    assert "waiting to hear from East," in desk.page(f"/lots/{site.lot.id}/decide")
    assert desk.release(site.lot.id)["decision"]["document"]["unheard"] == ["East"]
    desk.issue(str(site.lot.id))
    east.link.sync()
    assert_no_longer_holds(desk, str(site.lot.id), "A failed gear arrived")
    assert "4 inspected, 1 nonconforming" in desk.issue(str(site.lot.id), "lot", reason="Again.")


@pytest.mark.slow
@pytest.mark.parametrize("days", [-60, 60])
@pytest.mark.parametrize("server_knows", [True, False])
def test_a_wrong_clock_escapes_no_look_back(site, tmp_path, days, server_knows):
    site.plant.calibrate(site.plant.gauge, ago=90)
    for equipment in (site.plant.master, site.plant.blocks):
        site.plant.calibrate(equipment, ago=90)
    lot = site.plant.lot()
    with site.served() as url, closing(FloorPc(site, url, tmp_path, "East")) as east:
        east.link.sync()
        east.later(days=days)
        if server_knows:
            east.link.sync()
        east.set_bench(east.id)
        east.roll(lot="L-1")
        site.plant.later(minutes=1)
        found = site.plant.calibrate(site.plant.gauge, "out_and_adjusted")
        site.plant.later(minutes=-1 if server_knows else 1)
        east.link.sync()
    assert site.plant.see(look_back_of, found.id).undecided == [lot.id]
    assert flags(site) == [["clock"]]
    assert abs(on_server(site)[0].at - lot.at) < timedelta(minutes=5)


def test_a_floor_pc_follows_each_way_back(floor):
    site, east, _ = floor
    desk, lot = Desk(site), site.lot.id
    east.roll(lot="L-1")
    desk.post(f"/parts/{site.plant.revision.id}/name", name="Idler", reason="It had none.")
    desk.post(f"/lots/{lot}/amendments", sample_size=1, reason="A typo.")
    east.link.sync()
    assert east.tally(site.lot).outcome == "accepted"
    desk.post(f"/lots/{lot}/cancel", reason="A mistake.")
    east.link.sync()
    with pytest.raises(Conflict, match="canceled"):
        east.roll(lot="L-1", piece=1)
    desk.post(f"/lots/{lot}/reopen", reason="No mistake.")
    east.link.sync()
    assert east.roll(lot="L-1", piece=1).part.name == "Idler"
    east.link.sync()
    assert flags(site) == [[], []]
    calibration = desk.get(f"/equipment/{site.plant.gauge}")["calibrations"][0]["id"]
    desk.post(f"/calibrations/{calibration}/void", reason="Of another gauge.")
    east.link.sync()
    assert east.roll().evaluation.reasons[0].code == "unfit_equipment"


def test_a_floor_pc_opens_a_lot_only_while_the_server_answers(floor):
    site, east, _ = floor
    form = LotForm(number="L-2", part="T-1", size=500, supplier="Acme")
    east.relay.mode = "cut"
    with pytest.raises(Conflict, match="while the server answers"):
        east.link.open_lot("Test operator", form)
    east.relay.mode = "open"
    east.link.open_lot("Test operator", form)
    assert east.roll(lot="L-2").piece == 1
    assert site.plant.see(lot_numbered, "L-2").who == "Test operator"
    with pytest.raises(InputError, match="already on record"):
        east.link.open_lot("Test operator", form)


def test_a_pass_does_not_count_if_the_masters_new_numbers_would_not_have_given_it(floor):
    site, east, west = floor
    west.relay.mode = "cut"
    on = str(site.plant.see(today))
    numbers = {"on": on, "due": on, "by": "Lab", "result": "in_tolerance", "found_runout": 0.06}
    Desk(site).post(f"/equipment/{site.plant.master}/calibrations", **numbers)
    east.link.sync()
    assert [pc.roll(lot="L-1").verdict for pc in (east, west)] == ["invalid", "pass"]
    west.relay.mode = "open"
    west.link.sync()
    assert "verdict_differs" in flags(site)[-1]


def test_a_check_gear_that_is_out_offline_stops_its_bench_and_reaches_the_right_rolls_later(floor):
    site, east, west = floor
    desk = Desk(site)
    gear = desk.post("/check-gears", name="CG-1", station="East", part="T-1")["id"]

    def check(verdict="pass"):
        east.roll(trace=another(trace_that(verdict)), study={"id": gear, "gear": "-"})

    east.link.sync()
    for _ in range(5):
        check()
    east.link.sync()
    desk.post(f"/check-gears/{gear}/limits")
    east.link.sync()
    east.relay.mode = "cut"
    sound = east.roll(lot="L-1")
    check()
    suspect, elsewhere = east.roll(lot="L-1"), west.roll(lot="L-1")
    check("fail")
    assert east.roll().verdict == "invalid"
    check()
    after = east.roll()
    east.relay.mode = "open"
    for pc in (west, east):
        pc.link.sync()
    doubts = [bool(desk.get(f"/inspections/{each.id}")["doubts"]) for each in (sound, suspect, after)]
    assert (doubts, after.verdict) == ([False, True, False], "pass")
    assert desk.get(f"/inspections/{elsewhere.id}")["counts"]
