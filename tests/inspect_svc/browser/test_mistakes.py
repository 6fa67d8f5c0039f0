"""People make each mistake, in Chromium, and find the way back."""

from playwright.sync_api import expect

from tests.support.browsing import click, fill, sign_in, tap
from tests.support.plant import PART


def test_an_engineers_mistakes(page, desk):
    banner, main = page.locator(".banner"), page.locator("main")
    others = [desk.certified(number) for number in ("B", "C")]
    with desk.site.served() as url:
        sign_in(page, url, "admin")
        lot = {"part": "T-1", "supplier": "Acme", "scheme": "fixed", "sample_size": 2, "customer": "Exampel"}
        page.goto(f"{url}/lots/new")
        fill(page, "Open the lot", number="A-7O", size="2.000", **lot)
        expect(main).to_contain_text("2 of 2,000")
        click(page, "Cancel lot")
        fill(page, "Cancel the lot", reason="The number has an O for a zero.")
        expect(banner).to_contain_text("CANCELED")

        page.goto(f"{url}/lots/new")
        fill(page, "Open the lot", number="A-70", size="50,000", order="PO-9", **lot)
        expect(banner).to_contain_text("OPEN")
        for _ in range(2):
            desk.roll("A-70")
        click(page, "Decide")
        fill(page, "Record the decision", ruling="scrap", reason="Cracks.")
        click(page, "Reopen")
        fill(page, "Reopen the lot", reason="That was another lot.")
        click(page, "Decide")
        expect(main).to_contain_text("Earlier decision: Scrap")
        fill(page, "Record the decision", reason="It is sound.")
        expect(banner).to_contain_text("RELEASED")
        click(page, "Amend")
        fill(page, "Amend the lot", customer="Example", order="", reason="A typo.")
        expect(main).to_contain_text("customer from Exampel to Example; order from PO-9 to none")

        click(page, "T-1 rev. A")
        click(page, "Correct the name")
        fill(page, "Save", name="Idler", reason="It had none.")
        expect(main).to_contain_text("Its name was corrected from none")

        for result in ("out_of_tolerance", "out_and_adjusted"):
            page.goto(f"{url}/equipment/{desk.plant.gauge}/calibrate")
            fill(page, "Save", due="2199-01-01", by="Lab", result=result)
            expect(main).to_contain_text("Lots still to decide: 3")
            if result == "out_of_tolerance":
                click(page, "G-1")
                click(page, "Void")
                fill(page, "Void it", reason="It was adjusted.")
                expect(main).to_contain_text("It was adjusted.")
        click(page, "gearqc")
        expect(main).to_contain_text(f"Certificates that went out: {desk.number}")
        click(page, "G-1")
        fill(page, "Decide the ticked lots", action="no_effect", reason="Within 1 µm.")
        expect(page.locator("[data-problem]")).to_contain_text("Tick 1 to")
        click(page, "Tick the undecided")
        click(page, "Decide the ticked lots")
        expect(main).to_contain_text("Lots still to decide: 0")
        click(page, "gearqc")
        expect(main).not_to_contain_text("Suspended")
        page.get_by_label("Find a lot").fill("example")
        click(page, "Find")
        expect(page.locator("tbody tr")).to_have_count(1)
    assert [desk.get(f"/lots/{each}")["holds"] for each in others] == [True, True]


def test_an_operators_mistakes_at_a_station_with_no_keyboard(page, desk):
    desk.plant.part(PART | {"revision": "B", "mold": {"cavities": 32}})
    station, word = desk.plant.station(port=None), page.locator("#word")
    desk.plant.set_bench(station)
    with desk.site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/stations/{station}/choose")
        click(page, "New lot")
        tap(page, "number", "L-9")
        tap(page, "size", "5000⌫")
        tap(page, "sample_size", "1✕")
        fill(page, "Save", scheme="fixed")
        expect(page.locator("#job")).to_contain_text("L-9")

        click(page, "Options")
        tap(page, "room_temperature", "77✕")
        click(page, "Save")
        expect(page.locator("[data-problem]")).to_contain_text("If that is °F")
        fill(page, "Save", temperature_unit="F")
        expect(page.locator("#notices")).to_contain_text("room 25 °C (77 °F)")

        click(page, "All cavities")
        page.locator("#all-cavities").get_by_role("button", name="29").click()
        expect(page.locator("#prompt")).to_contain_text("cavity 29")
        assert page.evaluate("document.getElementById('cavities').scrollWidth <= innerWidth")

        tap(page, "lowest", "-.02↵21↵.01↵")
        expect(page.locator("#query")).to_contain_text("Highest (mm) 21")
        click(page, "Correct them")
        expect(word).to_have_text("NEW GEAR")
        tap(page, "highest", "⌫⌫.021↵↵")
        expect(word).to_have_text("SAMPLE MEETS PLAN")
    (roll,) = desk.get("/inspections")["items"]
    assert roll["total_composite"]["value"] == 0.041
    assert roll["cavity"] == 29
