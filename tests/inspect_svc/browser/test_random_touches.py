"""Seeded random touches, scans, rolls and dropped requests, in Chromium.

No gear may be saved twice or under the wrong person, and no verdict may show but the last gear's.
"""

import random

import pytest
from playwright.sync_api import expect

from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling
from tests.support.browsing import fill, scan
from tests.support.touch_station import TouchStation


class Shift:
    """Does one thing after another, and keeps what really happened at the bench."""

    def __init__(self, station, seed):
        self.station, self.page, self.random = station, station.page, random.Random(seed)
        self.operator = "Ana"
        self.gears = []  # (its own total error in µm, who had it in hand)

    def answered(self, path, act):
        """Lose the request that `act` makes, or its reply, or neither."""
        lost = self.random.choice([None, None, "request", "reply"])

        def is_it(request):
            return request.url.endswith(path) and "typing" not in (request.post_data or "")

        def carry(route):
            if not (lost and is_it(route.request)):
                return route.continue_()
            if lost == "reply":
                route.fetch()
            return route.abort()

        self.page.route(f"**/{path}", carry)
        with self.page.expect_event("requestfailed" if lost else "requestfinished", is_it):
            act()
        self.page.unroute(f"**/{path}")

    def new_gear(self):
        """Each has a total error of its own, 3 µm or more from any other's. The limit is 80."""
        used = {total for total, _ in self.gears}
        total = self.random.choice(
            [each for each in (*range(26, 75, 3), *range(90, 160, 3)) if each not in used]
        )
        self.gears.append((total, self.operator))
        return total

    def scan(self):
        self.answered("touch", lambda: scan(self.page, self.random.choice(["A", "B", "T-1", "nothing"])))

    def cavity(self):
        buttons = self.page.locator("#cavities button")
        expect(buttons).to_have_count(4)
        self.answered("touch", buttons.nth(self.random.randrange(4)).tap)

    def change_operator(self):
        self.station.touch("Sign out")
        expect(self.page.locator("#badge")).to_be_visible()
        self.page.goto(f"{self.station.url}/screen")
        self.operator = self.random.choice(["Ana", "Ben"])
        self.station.badge_in(self.operator)

    def desk_user(self):
        desk, action = self.station.desk, self.random.choice(["next", "attend", "take_over"])
        desk.site.post(desk.web, f"/stations/{self.station.id}/screen/touch", "/lots", action=action)

    def redo(self):
        self.station.touch("Redo a piece")
        fill(self.page, "Save", piece=1, reason="Dirt.")
        self.page.goto(f"{self.station.url}/screen")
        expect(self.station.word).not_to_be_empty()

    def reload(self):
        self.page.reload()
        expect(self.station.word).not_to_be_empty()

    def dial(self):
        self.station.type_dial(self.new_gear() / 1000)
        for _ in range(4):
            self.check()
            self.answered("dial", lambda: self.station.touch("Judge"))
            expect(self.page.locator("#dial")).not_to_have_attribute("aria-busy", "true")
            if not self.page.locator("[name=lowest]").input_value():
                return
        self.reload()

    def turn(self):
        total = self.new_gear()
        gear = MoldedGear(32, eccentricity=total / 2000, tooth_form=0, pitch_scatter=0)
        self.station.bench.virtual.roll(gear, Handling(turns=1.1, tooth_time=0.04, rest=0.4, pull_back=2.5))

    def roll(self):
        expect(self.page.locator("body")).to_have_attribute("data-phase", "ready")
        self.turn()
        expect(self.page.locator("body")).to_have_attribute("data-phase", "rolling")
        self.random.choice([self.desk_user, self.scan, self.reload, lambda: None])()
        self.station.wait_until_unloaded()
        expect(self.page.locator("body")).to_have_attribute("data-phase", "ready")

    def roll_on_another_page(self):
        saved = len(self.station.records())
        self.station.touch(self.random.choice(["Options", "Redo a piece", "Set bench"]))
        expect(self.page.locator("h1")).to_be_visible()
        self.turn()
        self.station.wait_until_unloaded()
        self.station.touch("Back")
        expect(self.station.word).not_to_be_empty()
        assert len(self.station.records()) == saved

    def gear_of(self, record):
        total = record.evaluation.total_composite.value * 1000
        return min(self.gears, key=lambda gear: abs(gear[0] - total))

    def check(self):
        shown = self.page.evaluate("JSON.parse(showPanel.shown)")
        records = [each for each in self.station.records() if each.verdict != "invalid"]
        gears = [self.gear_of(each) for each in records]
        assert len(gears) == len(set(gears)), "a gear was saved twice"
        assert [each.operator.name for each in records] == [who for _, who in gears]
        if shown["tone"] in ("pass", "fail"):
            assert shown["id"] == str(records[-1].id)
            assert gears[-1] == self.gears[-1], "the verdict is of an earlier gear"
            assert shown["tone"] == ("pass" if gears[-1][0] < 80 else "fail")


@pytest.mark.parametrize(("port", "steps", "seed"), [(None, 45, 1), (None, 45, 2), ("virtual", 20, 3)])
def test_a_random_shift(page, desk, port, steps, seed):
    for number in "AB":
        desk.lot(number, sample_size=50, accept=49)
    with desk.site.served() as url:
        station = TouchStation(page, desk, url, port=port).badge_in("Ana")
        station.take("A")
        shift = Shift(station, seed)
        gears = [shift.roll] * 4 + [shift.roll_on_another_page] if port else [shift.dial] * 5
        others = [shift.scan, shift.cavity, shift.change_operator, shift.desk_user, shift.redo, shift.reload]
        for _ in range(steps):
            shift.random.choice(gears + others)()
            shift.check()
    assert len(station.records()) >= steps // 6
