"""Floor PCs and their link to the server."""

from contextlib import closing, contextmanager

import pytest

from inspect_svc.errors import Conflict
from inspect_svc.station.link import Link
from inspect_svc.station.post import Post
from inspect_svc.store.archive import write_backup
from inspect_svc.store.documents import Setting, Station
from inspect_svc.store.store import Store
from inspect_svc.workflows import recording
from inspect_svc.workflows.accounts import sign_in_by_badge
from inspect_svc.workflows.backups import restore
from inspect_svc.workflows.inspecting import DialForm, ReasonForm, void
from inspect_svc.workflows.jobs import Job
from inspect_svc.workflows.lot_summary import summarize
from inspect_svc.workflows.syncing import station_status
from inspect_svc.workflows.verifying import verify_ledger
from tests.plant import PART, Plant, trace_that
from tests.relay import Relay
from tolerances import InputError, Record


class FloorPc(Plant):
    def __init__(self, site, url, folder, name):
        self.name, self.actor = name, site.plant.actor
        self.id = site.plant.station(name, remote=True)
        self.store = Store(folder / name, replica=True)
        self.relay = Relay(int(url.rpartition(":")[2]))
        self.link = Link(self.store, self.relay.url, site.plant.token("station", self.id))
        self.set_bench(self.id)

    def roll(self, verdict="pass", **keys):
        return super().roll(verdict, station=self.name, zero=None, **keys)

    def close(self):
        for each in (self.link, self.relay, self.store):
            each.close()


@pytest.fixture
def floor(new_site, database, tmp_path):
    site = new_site(database=database).set_up()
    site.plant.account("operator", badge="B-77", pin="2468")
    site.lot = site.plant.lot()

    @contextmanager
    def pc(name):
        with closing(FloorPc(site, url, tmp_path, name)) as made:
            yield made

    with site.served() as url, pc("East") as east, pc("West") as west:
        yield site, east, west


def on_server(site):
    return [entry.doc for entry in site.plant.see(lambda view: view.every(Record))]


def flags(site):
    return [[flag.code for flag in record.flags] for record in on_server(site)]


def test_a_station_inspects_while_the_link_is_cut_and_each_record_arrives_once(floor):
    site, east, _ = floor
    east.relay.mode = "cut"
    assert sign_in_by_badge(east.store, "B-77", "2468", "").doc.login == "operator"
    made = [east.roll(lot="L-1"), east.roll("fail")]
    east.link.sync()
    assert (east.link.waiting(), east.link.problem, on_server(site)) == (
        (3, 0),
        "The server cannot be reached.",
        [],
    )
    east.relay.mode = "drop_replies"
    for _ in range(2):
        east.link.sync()
    assert east.link.waiting() == (3, 0)
    assert len(site.plant.see(lambda view: view.every(Setting))) == 1
    east.relay.mode = "open"
    east.later(seconds=90)
    east.link.sync()
    assert (east.link.waiting(), on_server(site)) == ((0, 0), made)
    assert site.plant.see(station_status, east.id).skew == pytest.approx(90, abs=5)
    assert verify_ledger(site.plant.store).problem is None


def test_two_offline_stations_cannot_overrun_a_lot_and_lose_nothing(floor):
    site, east, west = floor
    for station, verdict in ((east, "pass"), (east, "pass"), (west, "pass"), (west, "fail")):
        station.roll(verdict, lot="L-1")
    for station in (east, west, east):
        station.link.sync()
    assert (flags(site), [record.piece for record in on_server(site)]) == (
        [[], [], ["renumbered"], ["surplus"]],
        [1, 2, 3, None],
    )
    assert east.tally(site.lot).done == 3
    assert "A roll (fail): The sample was already complete" in site.plant.see(summarize, site.lot).history[0]
    site.plant.do(void, ReasonForm(reason="Wrong gear."), on_server(site)[0].id)
    east.link.sync()
    assert east.tally(site.lot).next_piece("") == 1


def test_a_late_or_superseded_record_is_kept_and_flagged(floor):
    site, east, _ = floor
    east.roll(lot="L-1")
    site.plant.decide(site.lot, "scrap", reason="Wrong resin.")
    site.plant.part(PART | {"revision": "B"})
    east.link.sync()
    assert (flags(site), site.plant.tally(site.lot).done) == ([["superseded", "late"]], 0)
    assert east.roll().part.revision == "B"


def test_the_server_checks_each_verdict_and_its_equipment_again(floor, monkeypatch):
    site, east, _ = floor
    sound = recording.evaluate
    with monkeypatch.context() as faulty:
        faulty.setattr(
            recording,
            "evaluate",
            lambda feature, trace, conditions: sound(feature, trace_that("pass"), conditions),
        )
        assert east.roll("fail", lot="L-1").evaluation.verdict == "pass"
    east.link.sync()
    site.plant.calibrate(site.plant.master, "out_of_tolerance")
    east.roll(lot="L-1")
    east.link.sync()
    assert (flags(site), site.plant.tally(site.lot).done) == ([["verdict_differs"], ["unfit_equipment"]], 0)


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
    post = Post(west.store, west.see(lambda view: view.latest(Station, west.id)))
    post.set_job(Job(lot="L-1"))
    post.enter_dial(west.actor, DialForm(lowest=-0.02, highest=0.02, tooth_swing=0.01))
    assert post.state.result.piece == 1
    for station in (east, west, west):
        station.link.sync()
    post.plan()
    assert post.state.result.piece == 2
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
    assert (flags(site), site.plant.tally(lot).done) == ([["verdict_differs"]], 0)
