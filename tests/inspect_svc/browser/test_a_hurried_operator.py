"""What a hurried operator does at a small touch screen, in Chromium."""

import time

import pytest
from playwright.sync_api import expect

from instruments.virtual.samples import VIRTUAL_RATE
from tests.support.browsing import click, fill, scan, sign_in, tap
from tests.support.plant import BORE, FLASH, PART
from tests.support.press import Press
from tests.support.processes import wait_for
from tests.support.touch_station import TouchStation

GOOD, BAD = 0.04, 0.1


@pytest.fixture
def url(desk):
    with desk.site.served() as url:
        yield url


@pytest.fixture
def dial(page, desk, url):
    return TouchStation(page, desk, url, port=None).badge_in("Ana")


@pytest.fixture
def cabled(page, desk, url):
    return TouchStation(page, desk, url).badge_in("Ana")


def lose_the_reply(route):
    route.fetch()
    route.abort()


def fits(page):
    return page.evaluate(
        "document.documentElement.scrollHeight <= innerHeight && document.documentElement.scrollWidth <= innerWidth"
    )


def test_back_after_signing_out_asks_for_a_badge(page, dial):
    dial.take("T-1")
    dial.touch("Ana")
    expect(page.locator("#badge")).to_be_visible()
    page.go_back()
    expect(page.locator("#badge")).to_be_visible()
    assert dial.console.state.operator is None


@pytest.mark.parametrize("where", ["screen", "options", "after a restart"])
def test_an_idle_station_locks_after_the_plants_time(page, desk, dial, where):
    desk.put("/plant", name="Works", timezone="UTC", lock_minutes=40)
    desk.put("/plant", name="Gear Works", timezone="UTC")
    dial.take("T-1")
    desk.plant.later(minutes=39)
    dial.dial(GOOD, "PASS")
    desk.plant.later(minutes=39)
    dial.touch("Options")
    expect(page.locator("h1")).to_have_text("Options")
    if where != "options":
        dial.touch("Back")
        expect(dial.word).to_have_text("READY")
    if where == "after a restart":
        page.goto("about:blank")
        desk.site.service.benches.close()
    desk.plant.later(minutes=41)
    if where == "after a restart":
        page.goto(f"{dial.url}/screen")
    expect(page.locator("#badge")).to_be_visible()
    dial.badge_in("Ben").dial(GOOD, "PASS")
    assert [each.operator.name for each in dial.records()] == ["Ana", "Ben"]


def test_a_desk_user_only_watches(browser, url, desk, cabled):
    cabled.take("T-1")
    with browser.new_context() as context:
        watcher = context.new_page()
        sign_in(watcher, url, "admin")
        watcher.goto(f"{cabled.url}/options")
        expect(watcher.locator("#watching")).to_contain_text("only watching")
        watcher.keyboard.press("Enter")
        expect(watcher.locator("#notices")).to_contain_text("only watching")
        cabled.turn()
        expect(watcher.locator("#word")).to_have_text("PASS")
        cabled.touch("Sign out")
        expect(watcher.locator("#word")).to_have_text("NOT MEASURING")
        reply = desk.site.post(desk.web, f"/stations/{cabled.id}/screen/touch", "/lots", action="take_over")
    assert reply.status_code == 409
    assert [each.operator.name for each in cabled.records()] == ["Ana"]


def test_a_station_with_no_browser_of_its_own_is_taken_over_only_on_purpose(page, url, desk):
    desk.plant.account("operator")
    station = desk.plant.station(port=None)
    console = desk.site.service.benches.of(station)[0]
    sign_in(page, url, "operator")
    page.goto(f"{url}/stations/{station}/screen")
    expect(page.locator("#word")).to_have_text("WAITING")
    assert console.state.operator is None
    desk.site.post(desk.web, f"/stations/{station}/screen/touch", "/lots", action="scan", text="T-1")
    expect(page.locator("#watching")).to_contain_text("Test admin")
    click(page, "Take over")
    expect(page.locator("#watching")).to_be_hidden()
    assert console.state.operator.name == "Test operator"
    click(page, "Desk")
    expect(page.locator("h1")).to_have_text("Today")
    assert console.state.operator is None


def test_two_taps_on_good_pass_one_piece(page, desk, dial):
    desk.plant.part(PART | {"revision": "B", "characteristic": [FLASH]})
    desk.lot("A")
    dial.take("A")
    dial.touch("Measure")
    good = page.get_by_role("button", name="Good")
    good.tap()
    expect(page.locator("#which")).to_contain_text("Piece 2 of 3")
    good.tap(trial=True)
    box = good.bounding_box()
    for _ in range(2):
        page.touchscreen.tap(box["x"] + 20, box["y"] + 20)
        time.sleep(0.25)
    expect(page.locator("#which")).to_contain_text("Piece 3 of 3")
    assert len(dial.records()) == 2


@pytest.mark.parametrize("end", ["Cancel", "Sign out", "time"])
def test_a_redo_shows_and_the_next_gear_replaces_no_fail_once_it_has_ended(page, desk, dial, end):
    lot = desk.lot("A")
    dial.take("A")
    dial.dial(BAD, "FAIL")
    expect(page.locator("#todo")).to_have_text("Set this piece aside.")
    dial.touch("Redo a piece")
    fill(page, "Save", reason="Dirt.")
    expect(page.locator("#redo")).to_contain_text("Redo of piece 1")
    assert fits(page)
    if end == "time":
        desk.plant.later(minutes=6)
        expect(page.locator("#notices")).to_contain_text("The redo has lapsed")
    else:
        dial.touch(end)
    if end == "Sign out":
        dial.badge_in("Ben")
    expect(page.locator("#prompt")).to_contain_text("Piece 2 of 3")
    dial.dial(GOOD, "PASS")
    assert desk.get(f"/lots/{lot}")["state"] == "failed"


def test_a_redo_of_a_value_asks_for_its_reason_first_and_measure_ends_on_the_lots_result(page, desk, dial):
    desk.plant.part(PART | {"revision": "B", "characteristic": [BORE | {"equipment": "G-1"}]})
    desk.lot("A", [GOOD], sample_size=1)
    desk.lot("NEXT")
    dial.take("A")
    dial.touch("Measure")
    tap(page, "value", "6.08↵")
    expect(page.locator("#outcome")).to_have_text("LOT FAILS")
    expect(page.get_by_role("status")).to_contain_text("Set this piece aside.")
    dial.touch("Redo a piece")
    dial.touch("Save")
    expect(page.get_by_role("alert")).to_contain_text("Give the reason")
    fill(page, "Save", reason="A burr on the jaw.")
    expect(page.locator(".redo")).to_contain_text("Redo of piece 1")
    dial.touch("Cancel")
    expect(page.locator("#outcome")).to_have_text("LOT FAILS")
    dial.touch("Redo a piece")
    fill(page, "Save", piece=1, reason="A burr on the jaw.")
    tap(page, "value", "6.02↵")
    expect(page.locator("#outcome")).to_have_text("SAMPLE MEETS PLAN")
    assert fits(page)
    dial.take("NEXT")
    dial.touch("Measure")
    expect(page.locator("[name=value]")).to_be_focused()
    dial.take("T-1")


def test_a_lost_request_shows_and_a_lost_reply_makes_one_piece(page, desk, dial):
    desk.lot("A", sample_size=9)
    dial.take("A")
    dial.dial(0.041, "PASS")
    page.route("**/dial", lambda route: route.abort(), times=1)
    dial.type_dial(BAD)
    expect(dial.word).to_have_text("NEW GEAR")
    dial.touch("Judge")
    expect(dial.word).to_have_text("NO VERDICT")
    page.route("**/dial", lose_the_reply, times=1)
    with page.expect_event("requestfailed"):
        dial.touch("Judge")
    expect(page.locator("#dial")).not_to_have_attribute("aria-busy", "true")
    dial.touch("Judge")
    expect(dial.word).to_have_text("FAIL")

    page.route("**/dial", lose_the_reply, times=1)
    dial.dial(0.042, "NO VERDICT")
    dial.dial(0.043, "NOT SAVED")
    expect(page.locator("#lines")).to_contain_text("were saved after all")
    dial.touch("Judge")
    assert [round(each.dial.highest - each.dial.lowest, 3) for each in dial.records()] == [0.041, 0.1, 0.042]

    page.route("**/touch", lambda route: route.abort(), times=1)
    page.locator("#cavities button").last.tap()
    expect(page.locator("#notices")).to_contain_text("did not answer")


def test_the_big_word_is_about_the_piece(page, desk, dial):
    desk.plant.part(PART | {"revision": "B", "characteristic": [BORE]})
    desk.lot("A", sample_size=4, accept=2)
    desk.measure("A", "Bore", 6.08, cavity=2)
    desk.measure("A", "Bore", 6.02, cavity=3)
    dial.take("A")
    expect(page.locator("#prompt")).to_contain_text("Piece 1 of 4, cavity 2")
    dial.dial(GOOD, "FAIL")
    expect(page.locator("#lines")).to_contain_text("This piece has failed: Bore.")
    expect(page.locator("#recent .fail")).to_have_count(1)
    page.locator("#cavities").get_by_role("button", name="1").tap()
    expect(page.locator("#prompt")).to_contain_text("Piece 3 of 4, cavity 1")
    dial.dial(GOOD, "GOOD SO FAR")
    dial.dial(GOOD, "PASS")
    assert {(each.piece, each.cavity) for each in dial.records()} == {(1, 2), (2, 3), (3, 1)}


def test_no_gear_is_saved_unseen_and_no_page_opens_during_a_roll(page, desk, cabled):
    cabled.take("T-1")
    cabled.touch("Options")
    expect(page.locator("h1")).to_have_text("Options")
    cabled.turn()
    cabled.wait_until_unloaded()
    assert cabled.records() == []
    page.goto(f"{cabled.url}/runs/new")
    fill(page, press="Press 4", mold="M-1")

    screen = page.context.new_page()
    screen.goto(f"{cabled.url}/screen")
    expect(screen.locator("#word")).to_have_text("READY")
    cabled.turn(tooth_time=0.15)
    expect(screen.locator("body")).to_have_attribute("data-phase", "rolling")
    click(screen, "Options")
    click(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("A gear is being rolled")
    expect(screen.locator("#word")).to_have_text("PASS")
    assert desk.get("/runs")["items"] == []

    cabled.wait_until_unloaded()
    screen.close()
    wait_for(lambda: cabled.console.state.away)


def test_a_badge_is_corrected_on_the_keypad_in_any_case_on_an_overnight_page(page, desk, url):
    def keys(text):
        for key in text:
            page.locator(f'[data-key="{key}"]').tap()

    station = TouchStation(page, desk, url, port=None)
    desk.plant.account("operator", login="cy", name="Cy", badge="4711", pin="2468")
    keys("4712↵24⌫⌫⌫1↵2468")
    assert fits(page)
    page.context.clear_cookies(name=desk.site.app.config["SESSION_COOKIE_NAME"])
    keys("↵")
    expect(page.locator("#operator")).to_have_text("Cy")
    expect(station.word).to_have_text("WAITING")
    scan(page, "b-2222")
    expect(page.locator("#pin")).to_be_focused()
    scan(page, "2222")
    expect(page.locator("#operator")).to_have_text("Ben")


def test_a_scanned_badge_is_kept_while_the_sign_in_page_is_slow_to_come(page, dial):
    def late(route):
        reply = route.fetch()
        # Ana is signed out by now. The screen, which asks every two seconds, hears of that first.
        time.sleep(3)
        route.fulfill(response=reply)

    page.route("**/badge", late, times=1)
    scan(page, "B-2222")
    expect(page.locator("#badge")).to_have_value("B-2222")
    scan(page, "2222")
    expect(page.locator("#operator")).to_have_text("Ben")


def test_the_screens_poll_leaves_the_cookie_alone(page, dial):
    assert "set-cookie" in page.request.get(f"{dial.url}/screen").headers
    reply = page.request.get(f"{dial.url}/screen/state?after=-1")
    assert reply.ok
    assert "set-cookie" not in reply.headers


def test_the_run_in_hand_comes_due_and_a_scan_works_on_its_summary(page, desk, dial):
    desk.put("/plant", name="Works", timezone="UTC", lock_minutes=0)
    desk.plant.part(PART | {"revision": "B", "mold": {"cavities": 1}, "control": {"check_hours": 2}})
    run = Press(desk)
    run.shot(GOOD)
    run.did("signed_off")
    desk.lot("A")
    dial.take("R-1", shown="Press 4")
    dial.type_dial(GOOD)
    dial.touch("Judge")
    expect(page.locator(".result")).to_contain_text("RUNNING")
    dial.touch("Back")
    desk.plant.later(hours=2.1)
    expect(dial.word).to_have_text("CHECK DUE")
    page.locator("#check").tap()
    expect(page.locator("#prompt")).to_contain_text("Piece 1 of 1")
    dial.type_dial(GOOD)
    dial.touch("Judge")
    expect(page.locator(".result")).to_contain_text("RUNNING")
    scan(page, "nothing")
    expect(page.get_by_role("alert")).to_contain_text("No lot or approved part")
    dial.take("A")


def test_a_far_too_fast_roll_is_told_to_slow_down(page, desk, url):
    station = TouchStation(page, desk, url, protocol="starrett").badge_in("Ana")
    station.take("T-1")
    expect(station.word).to_have_text("READY")
    station.turn(turns=4, tooth_time=3 / VIRTUAL_RATE, rest=1)
    expect(station.word).to_have_text("ROLL AGAIN")
    expect(page.locator("#lines")).to_have_text("Too fast. Roll slower.")


def test_a_badge_of_digits_alone_is_no_dial_reading(page, desk, dial):
    desk.plant.account("operator", login="Cy", name="Cy", badge="4711", pin="2468")
    dial.take("T-1")
    page.locator("[name=lowest]").focus()
    scan(page, "4711")
    expect(page.locator("#pin")).to_be_focused()
    scan(page, "2468")
    expect(page.locator("#operator")).to_have_text("Cy")


def test_a_typo_at_a_dial_is_named_and_kept(page, dial):
    dial.take("T-1")
    dial.type_dial(GOOD)
    page.locator("[name=highest]").fill("0.0-3")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text("neither a reading")
    expect(page.locator("[name=highest]")).to_have_value("0.0-3")


@pytest.mark.parametrize("ends", ["lapses", "is canceled"])
def test_readings_for_a_redo_never_become_a_new_piece(page, desk, dial, ends):
    desk.lot("A", sample_size=9, accept=8)
    dial.take("A")
    dial.dial(BAD, "FAIL")
    dial.touch("Redo a piece")
    fill(page, "Save", piece=1, reason="Dirt.")
    expect(dial.word).to_have_text("REDO")
    dial.type_dial(GOOD)
    if ends == "lapses":
        desk.plant.later(minutes=6)
    dial.touch("Judge" if ends == "lapses" else "Cancel")
    expect(page.locator("#redo")).to_be_hidden()
    expect(page.locator("[name=highest]")).to_be_empty()
    assert len(dial.records()) == 1


def test_on_measure_a_scan_is_no_defect_and_a_lost_reply_makes_one_piece(page, desk, dial):
    desk.plant.part(PART | {"revision": "B", "characteristic": [FLASH]})
    desk.lot("A")
    desk.lot("NEXT")
    dial.take("A")
    dial.touch("Measure")
    page.route("**/measure", lose_the_reply, times=1)
    dial.touch("Good")
    expect(page.locator("[data-problem]")).to_contain_text("did not answer")
    dial.touch("Good")
    expect(page.locator(".result")).to_contain_text("GOOD SO FAR piece 1")
    page.locator("#other").focus()
    dial.take("NEXT")
    assert [each.verdict for each in dial.records()] == ["pass"]


def test_a_check_of_two_cavities_counts_to_two(page, desk, dial):
    desk.plant.part(PART | {"revision": "B", "control": {"check_hours": 4, "cavities_per_check": 2}})
    Press(desk).going()
    scan(page, "R-1")
    expect(page.locator("#prompt")).to_contain_text("Piece 1 of 2")


def test_on_measure_a_fail_whose_reply_was_lost_still_shows_and_a_lot_of_digits_is_scanned(page, desk, dial):
    desk.plant.part(PART | {"revision": "B", "characteristic": [BORE | {"equipment": "G-1"}, FLASH]})
    desk.lot("A")
    desk.lot("20261225")
    dial.take("A")
    dial.touch("Measure")
    page.route("**/measure", lose_the_reply, times=1)
    for value in ("6.07", "6.001"):
        page.locator("[name=value]").fill(value)
        dial.touch("Judge")
        expect(page.locator("[data-problem]")).to_be_visible()
    expect(page.locator("[data-problem]")).to_contain_text("saved after all")
    expect(page.locator(".result")).to_contain_text("FAIL piece 1, Bore: 6.07")
    expect(page.locator("#which")).to_contain_text("Finish that same piece")
    dial.touch("Good")
    expect(page.locator("[name=value]")).to_be_focused()
    dial.take("20261225")
    assert [each.verdict for each in dial.records()] == ["fail", "pass"]
