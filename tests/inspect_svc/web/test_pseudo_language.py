"""In a language without Latin letters, the station shows none but in the plant's own data."""

import re

import pytest

from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.web import language
from inspect_svc.web.language import FloorPages
from instruments.protocols.protocol import Frame, GaugeProtocol
from instruments.protocols.scale import unit_conflict
from instruments.settings import GaugeSettings
from tests.support.forms import OpenForm
from tests.support.plant import PART, WHOLE_DRAWING
from tests.support.press import BAD, CONTROL, GOOD, Press
from tests.support.processes import wait_for
from tests.support.pseudo_language import pseudo_catalog, untranslated
from tolerances import Record
from tolerances.measurement import Measurement

# The plant's own data, what the tests type, and what is the same in any language.
NAMES = (
    "Test admin", "Test engineer", "Test operator", "Bench", "Acme", "Press 4", "RL", "Bore", "Weight", "No flash",
    "flash", "short shot", "abc", "socket", "gearqc", "English", "Español", "rev", "mm", "in", "ANSI/ASQ", "II", "III",
)  # fmt: skip
TYPED = ("", "abc", "-1", "9" * 200, "5%")


class Tour:
    """Goes through a station's pages in the pseudo-language, and keeps all that was not translated."""

    def __init__(self, site, **keys):
        self.site, self.station = site, site.plant.station(**keys)
        self.client, self.root = site.signed_in("admin"), f"/stations/{self.station}"
        self.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = "es"
        self.console, self.bench = site.service.benches.of(self.station)
        self.english = {}

    def read(self, reply):
        if reply.status_code not in (302, 303):
            assert reply.status_code < 500, reply.request.path
            for text in untranslated(reply, NAMES):
                self.english.setdefault(text, reply.request.path.removeprefix(self.root))
        return reply

    def start(self, **job):
        self.console.set_job(Job(**job))
        self.post("touch", action="take_over")

    def look(self):
        return self.read(self.client.get(f"{self.root}/screen/state")).json

    def pages(self, run_id=None):
        """Open every page that a floor PC serves, and send each form with bad input in each of its fields."""
        for rule in self.site.app.url_map.iter_rules():
            is_floor = isinstance(self.site.app.blueprints.get(rule.endpoint.rpartition(".")[0]), FloorPages)
            if is_floor and "GET" in rule.methods and rule.arguments <= {"station_id", "run_id"}:
                # Without a run, its pages give the error page.
                path = rule.build({"station_id": self.station, "run_id": run_id or self.station}, False)[1]
                reply = self.read(self.client.get(path))
                if reply.status_code == 200 and "POST" in rule.methods and path.startswith(self.root):
                    self.mistype(path, reply)

    def mistype(self, path, reply):
        fields = re.findall(
            r'<(?:input(?![^>]*type="(?:hidden|checkbox)")|textarea)[^>]* name="(\w+)"', reply.text
        )
        # With another field too long, no form is saved, and so the situation stays as it is.
        for typed in TYPED if fields else ():
            values = dict.fromkeys(fields, typed) | {fields[0]: typed if len(fields) == 1 else "9" * 2001}
            self.send(path, **values)

    def send(self, path, **typed):
        form = OpenForm(self.client, path)
        reply = self.read(form.send(**typed))
        return self.read(self.client.get(reply.location)) if reply.location else reply

    def post(self, path, **form):
        """As the screen's script does."""
        token = re.search(r'data-csrf="(.*?)"', self.client.get(f"{self.root}/screen").text)[1]
        headers = {"X-Requested-With": "fetch", "X-CSRFToken": token}
        return self.read(self.client.post(f"{self.root}/screen/{path}", data=form, headers=headers))


@pytest.fixture
def pseudo(monkeypatch):
    catalog = pseudo_catalog()
    monkeypatch.setattr(language, "catalog_of", lambda _: catalog)


@pytest.mark.slow
def test_no_english_shows_at_a_dial_with_a_lot(site, pseudo):
    tour = Tour(site, port=None)
    tour.pages()
    site.plant.lot()
    site.plant.set_bench(tour.station)
    tour.start(lot="L-1")
    tour.pages()
    for typed in TYPED:
        assert tour.post("dial", lowest=typed, highest=typed, tooth_swing=typed).status_code == 422
    tour.post("touch", action="scan", text="abc")
    tour.post("touch", action="cavity", cavity=9)
    for highest in (-1, 30, 0.02, 0.09):
        tour.post("dial", lowest=-0.02, highest=highest, tooth_swing=0.01)
        tour.look()
    assert site.plant.see(lambda view: len(view.every(Record))) == 2
    for keys in ({"number": "L-1"}, {"number": "L-2", "molded_at": "2190-01-01T00:00"}):
        assert tour.send(f"{tour.root}/lot", size=500, **keys).status_code in (409, 422)
    assert tour.send(f"{tour.root}/options", room_temperature=900).status_code == 422
    assert tour.read(tour.client.post(f"{tour.root}/options")).status_code == 400
    assert tour.english == {}


@pytest.mark.slow
def test_no_english_shows_in_a_run(desk, pseudo):
    desk.plant.part(PART | {"revision": "B", "control": CONTROL})
    press, tour = Press(desk), Tour(desk.site, port=None)
    tour.post("touch", action="scan", text="R-1")
    tour.pages(press.id)
    press.going().shot(GOOD, BAD, GOOD, GOOD)
    assert press.state == "held"
    tour.pages(press.id)
    assert tour.english == {}


@pytest.mark.slow
def test_no_english_shows_with_further_characteristics(site, pseudo):
    site.plant.part(WHOLE_DRAWING)
    site.plant.lot()
    tour = Tour(site, port=None)
    tour.start(lot="L-1")
    tour.pages()

    def measure(name, piece, **typed):
        tour.send(f"{tour.root}/measure", characteristic=name, piece=piece, **{"gauge": ""} | typed)

    for piece, value in ((1, "60"), (1, "6.02"), (2, "6.07")):
        measure("Bore", piece, value=value, gauge="G-1")
    measure("Weight", 1, value="2.5", gauge="G-1")
    for piece, answer in enumerate(({"good": "true"}, {"good": "false"}, {"defect": "flash"}), 1):
        measure("No flash", piece, **answer)
    site.plant.calibrate(site.plant.gauge, "out_of_tolerance")
    measure("Bore", 3, value="6.02", gauge="G-1")
    tour.look()
    assert site.plant.see(lambda view: len(view.every(Measurement))) == 7
    assert tour.english == {}


@pytest.mark.slow
def test_no_english_shows_when_the_gauge_warns_or_is_lost(site, pseudo, monkeypatch):
    warnings = unit_conflict(Frame(1, "in"), GaugeSettings(protocol="line", port="COM1", units="mm"))
    monkeypatch.setattr(GaugeProtocol, "prepare", lambda self, link: list(warnings))
    tour = Tour(site)
    site.plant.set_bench(tour.station)
    tour.start(part="T-1")
    wait_for(lambda: tour.console.state.phase == "ready")
    tour.read(tour.client.get(f"{tour.root}/screen"))
    wait_for(lambda: tour.console.state.gauge_warnings)
    tour.look()
    tour.bench.virtual.fault = "unplugged"
    wait_for(lambda: tour.look()["phase"] == "no_gauge")
    assert tour.english == {}


@pytest.mark.slow
def test_no_english_shows_when_signing_in(site, pseudo):
    tour = Tour(site, port=None)
    site.post(tour.client, f"{tour.root}/enroll")
    for typed in TYPED:
        assert tour.send("/badge", badge=typed, pin=typed).status_code >= 400
        assert tour.send("/login?password", login=typed, password=typed).status_code >= 400
    assert tour.english == {}
