"""The user guide's examples work as written."""

from inspect_svc.demo.floor import STATION, Floor
from inspect_svc.features.stations.actions import StationForm, save_station
from inspect_svc.features.stations.queries import station_named
from tests.support import guide
from tests.support.browsing import sign_in
from tests.support.reference import ROOT


def fit_an_encoder(store):
    """Without one, each pause of a busy test machine is a gap in the roll."""
    floor = Floor(store)
    with store.read() as view:
        station = station_named(view, STATION)
    connection = station.doc.connection.model_copy(update={"protocol": "angle-line"})
    form = StationForm(name=STATION, gauge_id=station.doc.gauge_id, keeps_zero=True, connection=connection)
    floor.do("admin", save_station, form, station.subject)
    floor.set_bench("PG-3280")


def test_each_job_in_turn_with_its_pictures(page, new_site, demo, gearqc, tmp_path):
    pictures = []
    with new_site().served() as url:
        guide.set_up_a_bench(page, url, pictures.append)
    fit_an_encoder(demo.service.store)
    with demo.served() as url:
        sign_in(page, url, "engineer", demo.logins["engineer"])
        for job in guide.IN_THE_DEMO:
            job(page, pictures.append)
        guide.host_an_audit(page, pictures.append, tmp_path)
    assert "INTACT" in gearqc("verify", "pack.zip", "--key", "public-key.pem").output
    text = (ROOT / "docs/guide.md").read_text("utf-8")
    assert [name for name in pictures if f"(images/{name}.png)" not in text] == []
