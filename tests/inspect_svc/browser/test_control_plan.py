"""An engineer changes a control plan at the desk, in Chromium."""

from playwright.sync_api import expect

from tests.support.browsing import click, fill, sign_in
from tests.support.plant import BORE, PART


def test_a_characteristic_gets_an_interval_of_its_own(page, desk):
    revision = desk.plant.part(PART | {"revision": "B", "characteristic": [BORE | {"name": "Hub dia. 2"}]})
    with desk.site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/parts/{revision.id}")
        click(page, "Change the control plan")
        page.get_by_label("Hub dia. 2").fill("0")
        fill(page, "Put the plan in force", check_hours=4, cavities_per_check=2, reason="A proven mold.")
        expect(page.get_by_role("alert")).to_contain_text("Hub dia. 2")
        page.get_by_label("Hub dia. 2").fill("8")
        click(page, "Put the plan in force")
        expect(page.locator("main")).to_contain_text("Hub dia. 2 every 8 h; 2 cavities a check")
        click(page, "Change the control plan")
        expect(page.get_by_label("Hub dia. 2")).to_have_value("8")
