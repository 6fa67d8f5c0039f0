"""An enrolled browser at a bench, worked by touch, with two operators who have badges."""

from playwright.sync_api import expect

from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling
from tests.support.browsing import click, scan, scan_job, sign_in
from tests.support.processes import wait_for
from tolerances.record import PieceRecord

PINS = {"Ana": "1111", "Ben": "2222"}


class TouchStation:
    def __init__(self, page, desk, url, **keys):
        self.page, self.desk, self.plant = page, desk, desk.plant
        for name, pin in PINS.items():
            self.plant.account("operator", login=name, name=name, badge=f"B-{pin}", pin=pin)
        self.id = self.plant.station(**keys)
        self.url = f"{url}/stations/{self.id}"
        self.word = page.locator("#word")
        sign_in(page, url, "admin")
        page.goto(self.url)
        click(page, "Enroll this browser")
        self.console, self.bench = desk.site.service.benches.of(self.id)
        self.plant.set_bench(self.id)
        page.goto(f"{url}/badge")

    def touch(self, name):
        page = self.page
        page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.tap()

    def badge_in(self, name):
        expect(self.page.locator("#badge")).to_be_focused()
        scan(self.page, f"B-{PINS[name]}")
        scan(self.page, PINS[name])
        expect(self.page.locator("#operator")).to_have_text(name)
        expect(self.word).not_to_be_empty()
        return self

    def take(self, number, shown=None):
        scan_job(self.page, number, shown)

    def type_dial(self, total):
        for name, value in (("lowest", -0.01), ("highest", round(total - 0.01, 4)), ("tooth_swing", 0.01)):
            self.page.locator(f"[name={name}]").fill(str(value))

    def dial(self, total, word):
        self.type_dial(total)
        self.touch("Judge")
        expect(self.word).to_have_text(word)

    def turn(self, eccentricity=0.01, **keys):
        """Roll a gear on the virtual bench, whatever the browser shows."""
        usual = {"turns": 1.1, "tooth_time": 0.04, "rest": 0.2, "pull_back": 2.5}
        self.bench.virtual.roll(MoldedGear(32, eccentricity=eccentricity), Handling(**usual | keys))

    def wait_until_unloaded(self):
        wait_for(
            lambda: not self.bench.virtual.busy and self.console.state.phase not in ("rolling", "unload")
        )

    def records(self):
        return [each.doc for each in self.plant.see(lambda view: view.every(PieceRecord))]
