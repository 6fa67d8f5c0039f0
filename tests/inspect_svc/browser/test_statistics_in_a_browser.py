"""A mold's approval, the comparisons and the review, from Chromium."""

from playwright.sync_api import expect

from tests.support.browsing import click, sign_in
from tests.support.plant import FLASH, PART, PASSWORD
from tests.support.press import Press


def attach(page, text):
    page.set_input_files("#file", {"name": "sheet.csv", "mimeType": "text/csv", "buffer": text.encode()})


def test_a_selection_reaches_its_report_and_each_study_takes_its_file(desk, page):
    revision = desk.plant.part(PART | {"revision": "B", "characteristic": [FLASH]})
    Press(desk).shot()
    with desk.site.served() as url:
        sign_in(page, url, "admin", PASSWORD)
        page.goto(f"{url}/parts/{revision.id}/process")
        page.select_option("#run", "R-1")
        click(page, "Show")
        page.get_by_role("link", name="Issue").click()
        click(page, "Issue")
        assert desk.get("/reports", of=revision.id)["items"][0]["document"]["selection"] == {"run": "R-1"}

        page.goto(f"{url}/studies/comparisons/new")
        page.fill("#name", "With Acme")
        page.fill("#other", "Acme")
        page.uncheck("#guided")
        click(page, "Save")
        for side, last in (("first", 3), ("second", 4)):
            page.get_by_role("link", name="Upload a bench's values").click()
            page.select_option("#side", side)
            attach(page, f"Piece,TCE\n1,0.03{last}\n2,0.05{last}\n3,0.04{last}\n")
            click(page, "Save")
        expect(page.locator(".banner")).to_contain_text("THEY AGREE")

        page.goto(f"{url}/studies/attributes/new")
        page.fill("#name", "Flash")
        page.fill("#characteristic", FLASH["name"])
        attach(page, "Part,A-1,A-2,Reference\n1,OK,OK,OK\n2,NG,NG,NG\n")
        click(page, "Save")
        expect(page.locator(".banner")).to_contain_text("INCONCLUSIVE")

        page.goto(f"{url}/plant/shifts")
        page.fill("#shifts", "All day 00:00")
        click(page, "Save")
        expect(page.get_by_role("cell", name="All day")).to_be_visible()
