"""Each kind of page of the demo passes axe-core, fits 1024 px, and can be worked by keyboard."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.browsing import sign_in
from tests.support.crawling import crawl

OPEN_THE_FOLDS = "() => document.querySelectorAll('details').forEach((each) => (each.open = true))"
# What reacts to a click must be something that Tab reaches.
MOUSE_ONLY = """() => [...document.querySelectorAll("body *:not([aria-hidden])")].filter((each) => {
  const controls = "a[href], button, summary, label, input, select, textarea";
  const looksClickable = getComputedStyle(each).cursor === "pointer" && !each.closest(controls);
  const isSkipped = each.matches(controls) && each.getAttribute("tabindex") === "-1";
  return each.checkVisibility() && (looksClickable || isSkipped);
}).map((each) => each.outerHTML.slice(0, 80))"""


def faults_of(page):
    page.evaluate(OPEN_THE_FOLDS)
    for each in Axe().run(page).response["violations"]:
        yield f"{each['id']}: {each['nodes'][0]['html'][:120]}"
    if page.evaluate("document.documentElement.scrollWidth") > 1024:
        yield "wider than 1024 px"
    yield from (f"mouse only: {each}" for each in page.evaluate(MOUSE_ONLY))


def test_every_kind_of_page(demo, page):
    password, kinds = demo.logins["admin"], {}
    for url, reply in crawl(demo.signed_in("admin", password)):
        if reply.mimetype == "text/html":
            kinds.setdefault(re.sub(r"[0-9a-f-]{36}|[A-Z]+-[\d-]+|\?.*", "", url), url)
    assert len(kinds) > 80
    page.set_viewport_size({"width": 1024, "height": 768})
    with demo.served() as url:
        page.goto(f"{url}/login")
        faults = [f"/login: {each}" for each in faults_of(page)]
        sign_in(page, url, "admin", password)
        for kind, path in kinds.items():
            page.goto(url + path)
            faults += [f"{kind}: {each}" for each in faults_of(page)]
    assert not faults, "\n".join(faults)


def test_a_lot_is_released_and_certified_by_keyboard_alone(desk, site, page):
    lot = desk.lot("L-1", [0.03] * 3)

    def tab_to(text, then="Enter"):
        page.wait_for_load_state()
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.innerText") == text:
                return page.keyboard.press(then)
        raise AssertionError(f"Tab does not reach {text}")

    with site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/lots/{lot}")
        tab_to("Skip the menu")
        for text, leads_to in (
            ("Decide", "Decide lot L-1"),
            ("Record the decision", "Lot L-1"),
            ("Issue the certificate", "Issue: Certificate of conformance"),
            ("Issue", "Certificate of conformance COC-"),
        ):
            tab_to(text)
            expect(page.locator("h1")).to_contain_text(leads_to)
