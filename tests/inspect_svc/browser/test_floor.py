"""A shift at a small touch screen, and a new plant's first verdict, in Chromium."""

import time
from datetime import date, timedelta

from playwright.sync_api import expect

from tests.support.browsing import click, fill, roll, scan, set_bench, sign_in
from tests.support.listeners import turn_on
from tests.support.plant import PART, PASSWORD


def test_a_shift(page, desk, hook):
    desk.plant.part(PART | {"revision": "B", "mold": {"cavities": 2}, "control": {"check_hours": 4}})
    desk.plant.account("operator")
    desk.put("/plant", name="Works", timezone="UTC", lock_minutes=0)
    turn_on(desk, webhook=hook.url, overdue_check=False)
    station, state = desk.plant.station(), page.locator(".result")
    with desk.site.served() as url:
        sign_in(page, url, "operator")
        page.goto(f"{url}/stations/{station}/choose")
        click(page, "New run")
        fill(page, "Save", press="Press 4", mold="M-1", number="R-1")
        set_bench(page)
        roll(page, "Good", "PASS")
        expect(page.locator("#prompt")).to_contain_text("cavity 2")
        click(page, "Good")
        expect(state).to_contain_text("The first shot is good")
        click(page, "Sign off")
        expect(state).to_contain_text("RUNNING")

        desk.plant.later(hours=4.1)
        click(page, "Choose")
        expect(page.locator(".offers").first).to_contain_text("Check due")
        click(page, "Back")
        expect(page.locator("#job")).to_contain_text("Press 4")
        scan(page, "R-1")
        roll(page, "Good", "PASS")
        expect(page.locator("body")).to_have_attribute("data-phase", "ready")
        click(page, "Eccentric")
        expect(state).to_contain_text("ON HOLD")
        expect(page.locator(".shot .fail")).to_have_text("2✕")
        expect(page.locator(".fails").last).to_contain_text("Cavity 2: Total error")
        assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
        end = time.monotonic() + 30
        while not hook.got and time.monotonic() < end:
            time.sleep(0.1)
        assert hook.titles == ["Press 4: a check failed, and run R-1 is on hold"]

        click(page, "Record what was done")
        fill(page, "Save", kind="blocked")
        expect(page.locator(".shot")).to_be_visible()
        click(page, "Check")
        expect(page.locator("#prompt")).to_contain_text("Piece 1 of 1")
        click(page, "Good")
        expect(state).to_contain_text("RUNNING")
        expect(page.locator(".shot .blocked")).to_have_text("2⊘")

        page.clock.install()
        page.goto(f"{url}/wall")
        expect(page.locator(".tile")).to_contain_text("Running")
        desk.plant.later(hours=4.1)
        page.clock.run_for(10_000)
        expect(page.locator(".tile")).to_contain_text("Check due")
    page.context.set_offline(True)
    page.clock.run_for(10_000)
    expect(page.locator("#stale")).to_be_visible()


def test_a_new_plant_has_its_first_verdict_after_five_forms(page, new_site):
    forms, today = [], date.today()  # noqa: DTZ011 - any recent day will do
    page.on(
        "request",
        lambda sent: sent.method == "POST" and sent.is_navigation_request() and forms.append(sent.url),
    )
    with new_site().served() as url:
        page.goto(url)
        fill(page, "Create the admin", name="Works", login="a", full_name="A", password=PASSWORD)
        click(page, "Guided set-up")
        gear = {"teeth": 32, "module": 1, "tooth_thickness__min": 1.5, "tooth_thickness__max": 1.56}
        part = {f"gear__{key}": value for key, value in gear.items()}
        part |= {"master__teeth": 48, "master__tooth_thickness": 1.5708, "quality__total_composite": 0.08}
        fill(page, "Go on", number="P-1", **{f"feature__0__{key}": value for key, value in part.items()})
        expect(page.locator("main")).to_contain_text("max 0.080 mm")
        for kind in ("master", "gauge", "blocks"):
            given = {"name": kind, "on": today - timedelta(30), "due": today + timedelta(300)}
            fill(page, **{f"{kind}__{key}": value for key, value in given.items()})
        page.get_by_label("I have checked").check()
        fill(
            page,
            "Approve the part, and set the bench",
            by="Lab",
            protocol="angle-line",
            port="virtual",
            units="mm",
        )
        fill(page, "Read the first stack", gear_arbor=10, master_arbor=10, first_stack=30, second_stack=30.5)
        click(page, "Read the second stack")
        roll(page, "Good", "PASS")
    assert len(forms) == 5


def test_a_draft_part_is_enough_to_try_a_gear(desk):
    draft = desk.post("/parts", **PART | {"number": "NEW"})["id"]
    tried = desk.site.post(desk.web, f"/parts/{draft}/try", sample="eccentric").text
    assert "FAIL" in tried
    assert "accepts no gear" in tried
    assert "Give one of these" in desk.site.post(desk.web, f"/parts/{draft}/try").text
    assert desk.get("/inspections")["items"] == []
