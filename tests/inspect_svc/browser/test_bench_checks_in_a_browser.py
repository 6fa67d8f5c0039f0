"""A bench check and a check gear, from the desk to the station and back, in Chromium."""

import pytest
from playwright.sync_api import expect

from instruments.virtual.motion import simulate
from instruments.virtual.probe import SHOP_PROBE
from instruments.virtual.samples import VIRTUAL_RATE, sample_check
from tests.support.bench_checks import trace_data
from tests.support.browsing import click, fill, sign_in
from tests.support.processes import wait_for
from tests.support.touch_station import TouchStation


@pytest.fixture
def url(desk):
    with desk.site.served() as url:
        yield url


@pytest.fixture
def office(page, desk, url):
    other = page.context.browser.new_context(viewport={"width": 1280, "height": 900})
    sign_in(office := other.new_page(), url, "admin")
    yield office
    other.close()


def roll(station, sample="Good"):
    before = len(station.records())
    expect(station.page.locator("body")).to_have_attribute("data-phase", "ready")
    station.touch(sample)
    wait_for(lambda: len(station.records()) > before, 30)
    station.wait_until_unloaded()


def choose(station, name):
    station.page.locator("#job").tap()
    station.touch(name)


def test_the_station_guides_a_bench_check_and_an_engineer_signs_it(page, office, desk, url):
    station = TouchStation(page, desk, url).badge_in("Ana")
    office.goto(f"{url}/studies")
    click(office, "New bench check")
    fill(office, "Save", station="Bench 1", part="T-1")
    choose(station, "Bench check with master M-48")
    roll(station, "Half a turn")
    expect(page.locator("#prompt")).to_contain_text("That was no whole, sound turn. Roll 1 of 10.")
    path, feature = office.url.removeprefix(url), desk.plant.revision.feature("")
    for number in range(1, 11):
        if number in (1, 7, 10):
            expect(page.locator("#prompt")).to_contain_text(f"Roll {number} of 10.")
            roll(station)
        else:  # each takes a quarter of a minute at the station
            step = desk.get(path)["next_step"]
            gear, handling = sample_check(feature, "good", step["gear"], number)
            trace = simulate(
                gear, handling, per_tooth=VIRTUAL_RATE * handling.tooth_time, probe=SHOP_PROBE, encoder=True
            )
            desk.post("/inspections", station="Bench 1", study=step, trace=trace_data(trace))
    expect(page.locator("#prompt")).to_contain_text("needs no more rolls")
    office.reload()
    click(office, "Sign the budget")
    fill(office, "Sign it", setting="0,002")
    expect(office.locator("main")).to_contain_text("has been in force since")
    runout = desk.get(path)["budget"]["effects"]["master_runout"]
    assert runout["low"] <= 0.002 <= runout["high"]


def test_a_check_gear_that_is_out_stops_the_station(page, office, desk, url):
    station = TouchStation(page, desk, url).badge_in("Ana")
    office.goto(f"{url}/check-gears/new")
    fill(office, "Save", name="CG-1", station="Bench 1", part="T-1")
    gear = office.url.rpartition("/")[2]
    for _ in range(4):
        desk.roll(None, station="Bench 1", zero=None, study={"id": gear, "gear": "-"})
    choose(station, "Check gear CG-1")
    roll(station)
    expect(station.word).to_have_text("RECORDED")
    click(office, "Set the limits")
    fill(office, "Save", total_composite=0.02, tooth_to_tooth=0.009)
    roll(station, "Eccentric")
    expect(station.word).to_have_text("CHECK IS OUT")
    station.take("T-1")
    expect(station.word).to_have_text("NOT READY")
    office.reload()
    click(office, "Look-back")
    expect(office.locator("main")).to_contain_text("check gear CG-1 out of its limits")
    office.go_back()
    click(office, "Edit")
    office.locator("#active").uncheck()
    fill(office, "Save", reason="Dropped.")
    expect(station.word).to_have_text("READY")
