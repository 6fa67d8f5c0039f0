"""An engineer answers a complaint in Chromium, from the packing slip to the closed report."""

from playwright.sync_api import expect

from tests.support.browsing import click, fill, sign_in


def test_from_a_packing_slip_to_a_closed_report(desk, page):
    lot = desk.certified("A", resin_lot="R-1", customer="Motors")
    certificate = desk.number
    desk.ship("SLIP-7731", "A")
    desk.lot("B", resin_lot="R-1")
    main = page.locator("main")
    with desk.site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/lots")
        click(page, "Complaints")
        fill(page, "Find", q="7731")
        found = page.url
        click(page, "Resin lot R-1")
        fill(page, "Put them on hold", reason="Noisy gears.")
        expect(main).to_contain_text(f"{certificate}")
        expect(main).to_contain_text("Not valid")
        quarantine = page.url

        page.goto(found)
        click(page, "Raise a report")
        fill(page, "Save", problem="Noisy.", complaint="Motors 4471", containment="Both lots are on hold.")
        click(page, "Add to it")
        fill(page, "Save", cause="Dry bearings, at theirs.", action="None of ours.", state="closed")
        expect(main).to_contain_text("a check that the action worked")
        fill(page, "Save", verification="Quiet once greased.")
        expect(main).to_contain_text("CLOSED")

        page.goto(f"{url}/lots/{lot}")
        click(page, "Record that they were told")
        fill(page, "Record it", reason="Phoned their quality desk.")
        expect(main).to_contain_text("Motors was told")

        page.goto(quarantine)
        click(page, "Lift it")
        fill(page, "Lift it", reason="The gears were good.")
        expect(main).to_contain_text("LIFTED")
    assert desk.standing(certificate) == ""
