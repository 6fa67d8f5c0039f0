"""The examples of docs/guide.md, step by step in a browser. Each calls `picture` where the guide has one."""

import re
from datetime import date, timedelta

from playwright.sync_api import expect

from tests.support.browsing import click, fill, scan
from tests.support.plant import PASSWORD

IN_INCHES = (0.25, 1.99, 2.01)


def menu(page, entry):
    page.locator("nav").get_by_role("link", name=entry, exact=True).click()
    page.wait_for_load_state()


def issue(page, report):
    page.locator(".report", has_text=report).get_by_role("link", name="Issue").click()
    says(page, "It is kept as issued")
    click(page, "Issue")
    says(page, "This report is valid")


def says(page, words):
    expect(page.locator("body")).to_contain_text(words)


def roll(page, gear, word):
    """A busy PC can stall the readings. Then, as an operator would, roll the gear again."""
    body, said = page.locator("body"), page.locator("#word")
    for _ in range(4):
        expect(body).to_have_attribute("data-phase", "ready")
        click(page, gear)
        expect(body).to_have_attribute("data-phase", "rolling")
        expect(said).to_have_text(re.compile(rf"^({word}|ROLL AGAIN|ONE WAY\?)$"), timeout=60_000)
        if said.inner_text() == "ONE WAY?":
            page.locator("[data-action=yes]").click()
            expect(said).to_have_text(word)
        if said.inner_text() == word:
            return
    expect(said).to_have_text(word)


def read_the_stacks(page, arbors, first, second):
    stacks = {"first_stack": first, "second_stack": second}
    fill(page, "Read the first stack", gear_arbor=arbors, master_arbor=arbors, **stacks)
    click(page, "Read the second stack")


def to_the_station(page, job=None):
    menu(page, "Today")
    click(page, "Virtual bench")
    if job:
        page.locator("#job").click()
        page.get_by_text(job).first.click()


def open_lot(page, number):
    menu(page, "Lots")
    click(page, number)


def roll_a_shot(page, cavities, picture=lambda name: None):
    for _ in range(cavities - 1):
        roll(page, "Good", "PASS")
        picture("station")
    roll(page, "Good", "SHOT IS GOOD")


def set_up_a_bench(page, url, picture):
    page.goto(url)
    fill(page, "Create the admin", name="Works", login="admin", full_name="Admin", password=PASSWORD)
    click(page, "Guided set-up")
    gear = {"teeth": 32, "module": 1, "tooth_thickness__min": 1.5, "tooth_thickness__max": 1.56}
    part = {f"gear__{key}": value for key, value in gear.items()}
    part |= {"master__teeth": 48, "master__tooth_thickness": 1.5708}
    part |= {"quality__standard": "ISO 1328-2:1997", "quality__grade": 10}
    fill(page, "Go on", number="P-1", **{f"feature__0__{key}": value for key, value in part.items()})
    page.get_by_label("I have checked").check()
    picture("set-up")
    today = date.today()  # noqa: DTZ011 - any recent day will do
    for kind in ("master", "gauge", "blocks"):
        given = {"name": kind, "on": today - timedelta(30), "due": today + timedelta(300)}
        fill(page, **{f"{kind}__{key}": value for key, value in given.items()})
    gauge = {"protocol": "angle-line", "port": "virtual", "units": "mm"}
    fill(page, "Approve the part, and set the bench", by="Lab", **gauge)
    read_the_stacks(page, 10, 30, 30.5)
    for gear, word in (("Good", "PASS"), ("Eccentric", "FAIL"), ("Half a turn", "ROLL AGAIN")):
        roll(page, gear, word)


def approve_a_mold(page, picture):
    menu(page, "Runs")
    click(page, "New run")
    page.get_by_label("A mold trial").check()
    fill(page, "Start the run", part="PG-3280", press="Press 5", mold="M-NEW")
    run = page.url
    to_the_station(page, "Press 5")
    click(page, "Check")
    roll_a_shot(page, 4)
    click(page, "Sign off")
    page.goto(run)
    issue(page, "First-article")
    page.goto(run)
    click(page, "Initial process study")
    says(page, "TOO FEW PIECES")
    click(page, "Submission")
    menu(page, "Charts")
    page.get_by_role("row", name="PG-3280").get_by_role("link", name="Cavities").click()
    fill(page, "Show", mold="M-3280")
    expect(page.get_by_role("row", name=re.compile("^3 ")).first).to_be_visible()
    says(page, "core")
    picture("cavities")


def run_a_shift(page, picture):
    menu(page, "Today")
    picture("home")
    to_the_station(page, "Press 2")
    says(page, "NOT READY")
    click(page, "Set bench")
    says(page, "31.107")
    read_the_stacks(page, 10, 21.1, 21.6)
    roll_a_shot(page, 2, picture)
    click(page, "Desk")
    expect(page.locator(".tile", has_text="Press 2")).to_contain_text("Running")
    page.locator(".tile", has_text="Press 1").click()
    says(page, "ON HOLD")
    says(page, "SIMULATED")
    picture("run")
    run = page.url
    click(page, "Record what was done")
    fill(page, "Save", kind="Adjusted the process", reason="Core pin replaced.")
    to_the_station(page, "Press 1")
    click(page, "Check")
    click(page, "Set bench")
    read_the_stacks(page, *IN_INCHES)
    roll_a_shot(page, 4)
    page.goto(run)
    says(page, "RUNNING")
    click(page, "Record what was done")
    fill(page, "Save", kind="Sorted the suspect parts", reason="All boxes since the last good check.")
    expect(page.locator("main")).not_to_contain_text("Suspect:")


def accept_a_lot(page, picture):
    to_the_station(page)
    expect(page.locator("#operator")).to_contain_text("Demo")
    scan(page, "A-109")
    says(page, "Piece 7")
    roll(page, "Good", "PASS")
    roll(page, "Good", "SAMPLE MEETS PLAN")
    click(page, "Desk")
    open_lot(page, "A-109")
    picture("lot")
    page.locator(".next").get_by_role("link", name="Decide").click()
    fill(page, "Record the decision", ruling="Release")
    issue(page, "Certificate of conformance")
    open_lot(page, "A-109")
    click(page, "Ship")
    fill(page, "Record the shipment", number="7731", **{"0__quantity": 1000})
    says(page, "1,000")


def answer_a_complaint(page, picture):
    menu(page, "Complaints")
    fill(page, "Find", q="7731")
    says(page, "Sister lots")
    picture("complaint")
    click(page, "The lots found")
    fill(page, "Put them on hold", reason="Noisy gears.")
    quarantine = page.url
    open_lot(page, "A-109")
    says(page, "suspended")
    click(page, "Record that they were told")
    fill(page, "Record it", reason="Phoned their quality desk.")
    click(page, "Raise a report")
    fill(page, "Save", problem="Noisy.", complaint="Their 4471", containment="The lot is on hold.")
    report = page.url
    to_the_station(page, "A-109")
    roll(page, "Good", "PASS")
    page.goto(report)
    says(page, "Within its limits")
    click(page, "Add to it")
    found = {"cause": "Dry bearings.", "action": "None of ours.", "verification": "Quiet once greased."}
    fill(page, "Save", **found, state="closed")
    says(page, "CLOSED")
    page.goto(quarantine)
    click(page, "Lift it")
    fill(page, "Lift it", reason="The gears were good.")
    open_lot(page, "A-109")
    says(page, "The release is valid")


def host_an_audit(page, picture, folder):
    """Leaves the pack and the key in `folder`."""
    menu(page, "Today")
    page.locator("[name=q]").fill("A-107")
    click(page, "Find")
    page.get_by_text("Every piece").click()
    click(page, "Piece 1")
    page.get_by_role("link", name="Master 32-64").click()
    says(page, "certificate-")
    menu(page, "Ledger")
    click(page, "Verify the ledger")
    says(page, "INTACT")
    picture("ledger")
    with page.expect_download() as key:
        click(page, "Public key")
    key.value.save_as(folder / "public-key.pem")
    click(page, "Audit pack")
    with page.expect_download() as pack:
        fill(page, "Download the pack", part="PG-3280")
    pack.value.save_as(folder / "pack.zip")


IN_THE_DEMO = (approve_a_mold, run_a_shift, accept_a_lot, answer_a_complaint)
