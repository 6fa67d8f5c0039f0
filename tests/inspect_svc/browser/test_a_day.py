"""A day for each kind of user, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from inspect_svc.errors import StoreError
from inspect_svc.features.studies.actions import StudyForm, start_study
from inspect_svc.features.studies.queries import study_state
from inspect_svc.ledger.store import Store
from instruments.virtual.gear import MoldedGear
from tests.support.browsing import click, fill, roll, scan, scan_job, set_bench, sign_in
from tests.support.plant import PASSWORD, Plant
from tests.support.processes import Process
from tests.support.reference import pages_of
from tests.support.rolls import even_roll
from tolerances import Record


def test_an_operators_shift(page, site):
    plant = site.plant
    plant.account("operator", badge="B-77", pin="2468")
    station, good, bad = (
        plant.station(protocol="mitutoyo-mux"),
        plant.lot("GOOD", sample_size=2),
        plant.lot("BAD"),
    )
    with site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/stations/{station}")
        click(page, "Enroll this browser")
        click(page, "Sign out")
        expect(page.locator("#badge")).to_be_focused()
        scan(page, "B-77")
        for key in "2468":
            click(page, key)
        click(page, "Sign in")
        expect(page.locator("#operator")).to_have_text("Test operator")
        scan(page, "good")
        expect(page.locator("#notices")).to_contain_text("The bench is not set")
        set_bench(page)
        expect(page.locator("#prompt")).to_contain_text("Piece 1 of 2, cavity 1")
        roll(page, "Half a turn", "ROLL AGAIN")
        expect(page.locator("#lines")).to_contain_text("Not a full turn")
        roll(page, "Good", "PASS")
        expect(page.locator("#prompt")).to_contain_text("Piece 2 of 2, cavity 3")
        click(page, "4")
        expect(page.locator("#prompt")).to_contain_text("cavity 4")
        click(page, "Cable")
        expect(page.locator("#word")).to_have_text("NO GAUGE")
        click(page, "Cable")
        expect(page.locator("#word")).to_have_text("NOT READY")
        expect(page.locator("#notices")).to_contain_text("The bench is not set")
        set_bench(page)
        roll(page, "Good", "SAMPLE MEETS PLAN")
        expect(page.locator("#prompt")).to_have_text("The sample is complete.")
        scan(page, "BAD")
        roll(page, "Eccentric", "FAIL")
        expect(page.locator("#lines")).to_contain_text(re.compile(r"Total error 0\.\d+ mm is over 0\.\d+"))
        expect(page.locator("#lines")).to_contain_text("Likely cause: off center.")
        expect(page.locator("#recent li")).to_have_count(1)
        assert page.evaluate(
            "document.documentElement.scrollHeight <= innerHeight && document.documentElement.scrollWidth <= innerWidth"
        )
        click(page, "Español")
        expect(page.locator("#word")).to_have_text("NO PASA")
        click(page, "English")
        assert [roll.cavity for roll in plant.tally(good).counted.values()] == [1, 4]

        sign_in(page, url, "admin")
        for lot, reason, state in ((good, "", "RELEASED"), (bad, "Core pin is off center.", "REJECTED")):
            click(page, "gearqc")
            click(page, lot.doc.number)
            click(page, "Decide")
            fill(page, "Record the decision", reason=reason)
            expect(page.locator(".banner strong")).to_have_text(state)


def at_the_screen(page, url, station):
    sign_in(page, url, "admin")
    page.goto(f"{url}/stations/{station}/screen")
    expect(page.locator("#operator")).to_have_text("Test admin")
    scan(page, "T-1")


def test_an_uneven_gear_rolled_by_hand_passes_and_a_very_even_one_takes_the_operators_word(page, site):
    station = site.plant.station(protocol="mitutoyo-mux")
    site.plant.set_bench(station)
    with site.served() as url:
        at_the_screen(page, url, station)
        expect(page.locator("#reading")).to_have_text(re.compile(r"\d\.\d{4} mm"))
        roll(page, "Uneven", "PASS")
        expect(page.locator("#about")).not_to_contain_text("word")
        assert float(page.locator("#tooth").get_attribute("height")) > 0
        roll(page, "Very even", "ONE WAY?")
        click(page, "No")
        expect(page.locator("#word")).to_have_text("ROLL AGAIN")
        roll(page, "Very even", "ONE WAY?")
        page.keyboard.press("Enter")  # the pedal
        expect(page.locator("#word")).to_have_text("PASS")
        expect(page.locator("#about")).to_contain_text("on the operator's word")
    with site.service.store.read() as view:
        records = [entry.doc for entry in view.every(Record)]
    assert [record.evaluation.coverage for record in records] == ["trace", None, "operator"]
    assert [record.conditions.one_way for record in records] == [False, False, True]


def test_an_admin_lets_a_station_take_one_way_as_given(page, site):
    station = site.plant.station(protocol="mitutoyo-mux")
    site.plant.set_bench(station)
    with site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/stations/{station}/edit")
        page.get_by_label("Take the operator's word").check()
        click(page, "Save")
        expect(page.locator("main")).to_contain_text("the operator's word is taken as given")
        page.context.clear_cookies()
        at_the_screen(page, url, station)
        roll(page, "Very even", "PASS")
        expect(page.locator("#about")).to_contain_text("on the operator's word")


def test_a_testers_file_is_uploaded_with_its_turns(page, site, tmp_path):
    gear = MoldedGear(32, unevenness=0.002)
    (path := tmp_path / "roll.txt").write_text(
        "\n".join(f"{1000 * each:.1f}" for each in even_roll(gear).values)
    )
    with site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/inspections/upload")
        page.locator("#file").set_input_files(path)
        page.locator("#judge_size").uncheck()
        fill(page, "Judge and save", units="um", part="T-1", turns=1)
        expect(page.locator(".banner strong")).to_have_text("PASS")
        expect(page.locator("main")).to_contain_text("the operator's word")


def test_an_engineer_sets_up_from_an_empty_database(page, new_site, tmp_path):
    with new_site().served() as url:
        page.goto(url)
        fill(page, "Create the admin", name="Works", login="a", full_name="An admin", password=PASSWORD)
        click(page, "Enter a part from its drawing, and approve it")
        gear = {
            "teeth": 80,
            "diametral_pitch": 32,
            "tooth_thickness__min": ".0445",
            "tooth_thickness__max": ".0460",
        }
        keys = {f"gear__{name}": value for name, value in gear.items()} | {
            "master__teeth": 64,
            "master__tooth_thickness": ".0491",
        }
        keys |= {"quality__standard": "agma-2000", "quality__grade": "q7"}
        fill(
            page, number="PG-1", units="in", **{f"feature__0__{name}": value for name, value in keys.items()}
        )
        expect(page.locator("#limits")).to_contain_text("1.2418 to 1.2475 in")
        click(page, "Save as a draft")
        click(page, "Approve")
        page.check("#confirmed")
        click(page, "Approve")
        click(page, "Add it")
        for name, link in (("Master", None), ("Gauge", "Add the gauge"), ("Blocks", "Add the gauge blocks")):
            if link:
                click(page, "gearqc")
                click(page, f"{link}, and {'their' if 'blocks' in link else 'its'} calibration")
            fill(page, "Save", name=name)
            click(page, "Record a calibration")
            fill(page, "Save", due="2199-01-01", by="Lab", result="in_tolerance")
            expect(page.locator(".notice")).to_contain_text("is due on 2199-01-01")
        page.goto(f"{url}/stations/new")
        fill(page, "Save", name="Bench", connection__protocol="starrett", connection__port="virtual")
        click(page, "Test the connection")
        expect(page.locator(".notice")).to_contain_text("The gauge reads")

        trace = even_roll(MoldedGear(80))
        (tmp_path / "roll.csv").write_text(
            "Lage;Taster\n" + "".join(f"{a};{v}\n" for a, v in zip(trace.angles, trace.values, strict=True))
        )
        for _ in range(2):
            page.goto(f"{url}/inspections/upload")
            page.set_input_files("#file", tmp_path / "roll.csv")
            fill(page, "Judge and save", value="2", angle="1", part="PG-1", zero=2.2447)
            expect(page.locator("[data-problem]")).to_contain_text("unit")
            fill(page, "Judge and save", units="mm")
            expect(page.locator(".banner strong")).to_have_text("PASS")
        click(page, "Void")
        fill(page, "Void it", reason="Uploaded twice.")
        expect(page.locator(".banner strong")).to_have_text("VOID")
        click(page, "Inspections")
        for number in range(2):
            page.get_by_label("Overlay").nth(number).check()
        click(page, "Overlay the ticked traces")
        expect(page.get_by_alt_text("The traces over one another")).to_be_visible()


def test_an_auditor_gets_from_a_lot_number_to_a_trace_and_a_certificate_in_four_clicks(page, demo):
    with demo.served() as url:
        sign_in(page, url, "auditor", demo.logins["auditor"])
        page.get_by_label("Find a lot").fill("A-105")
        click(page, "Find")
        click(page, "Piece 1")
        expect(page.get_by_alt_text("The trace", exact=True)).to_be_visible()
        assert (
            page.request.get(url + page.get_by_text("Raw readings").get_attribute("href")).text().count("\n")
            > 2000
        )
        page.get_by_role("link", name="Master 32-64").click()
        with page.expect_download() as download:
            page.get_by_role("link", name="certificate-").click()
        assert "certificate of Master 32-64" in download.value.path().read_text()


def test_from_a_rejected_lot_through_a_review_to_a_deviation(page, site):
    lot = site.plant.rolled_lot(verdicts=("pass", "fail", "pass"))
    site.plant.decide(lot, "rejected", reason="Over on total error.")
    with site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/lots/{lot.id}")
        click(page, "Fitness review")
        keys = {
            "mate__teeth": 20,
            "mate__tooth_thickness__min": 1.45,
            "mate__tooth_thickness__max": 1.5,
            "mate__expansion": 11.5,
        }
        keys |= {
            "center_distance__min": 26.05,
            "center_distance__max": 26.1,
            "torque": 0.5,
            "speed": 300,
            "face_width": 6,
            "resin": "acetal",
        }
        fill(page, "Work it out", **{f"application__{name}": value for name, value in keys.items()})
        expect(page.locator("main")).to_contain_text("the gears do not bind")
        click(page, "Record a deviation with this review")
        fill(page, "Record the decision", reason="Backlash to spare.")
        expect(page.locator(".banner strong")).to_have_text("USE AS IS")

        assert "Least backlash" in " ".join(
            pages_of(page.request.get(f"{url}/drafts/lot/{lot.id}.pdf").body())
        )


def test_a_dial_station_guides_a_gauge_study_by_keyboard_alone(page, site):
    station = site.plant.station(port=None)
    site.plant.set_bench(station)
    form = StudyForm(name="Dial study", gauge="G-1", part="T-1", gears=2, appraisers="Day", trials=2)
    study = site.plant.do(start_study, form)
    with site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/stations/{station}/choose")
        page.get_by_role("button", name="Dial study").press("Enter")
        for done, step in enumerate(study.doc.steps):
            expect(page.locator("#prompt")).to_have_text(f"Next: gear {step.gear}. Day")
            expect(page.get_by_label("Lowest")).to_be_focused()
            for value in ("-0.01", f"{0.02 * int(step.gear) + 0.001 * step.trial}", "0.01"):
                scan(page, value)
            expect(page.locator("#recent li")).to_have_count(done + 1)
    assert site.plant.see(study_state, study.id).result.repeatability == pytest.approx(0.001 / 2**0.5)


def test_a_dial_station_tells_a_scan_from_a_reading(page, site):
    station = site.plant.station(port=None)
    site.plant.set_bench(station)
    site.plant.lot("4711")
    site.plant.lot("B-2")
    with site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/stations/{station}/screen")
        expect(page.locator("#word")).to_have_text("WAITING")
        for lot in ("4711", "B-2"):
            scan_job(page, lot)
        for value in ("-0.01", "0.02", "0.01"):
            scan(page, value)
        expect(page.locator("#word")).to_have_text("PASS")


def test_a_failed_save_shows_no_verdict_until_it_is_saved(page, site, monkeypatch):
    def full(*_):
        raise StoreError("The disk is full.")

    station = site.plant.station()
    site.plant.set_bench(station)
    with site.served() as url:
        sign_in(page, url, "admin")
        click(page, "Bench 1")
        expect(page.locator("#operator")).to_have_text("Test admin")
        scan(page, "T-1")
        with monkeypatch.context() as broken:
            broken.setattr(Store, "write", full)
            roll(page, "Good", "NOT SAVED")
        expect(page.locator("#word")).to_have_text("PASS")
    assert len(site.plant.see(lambda view: view.every(Record))) == 1


def test_a_lost_server_takes_the_verdict_down_and_the_screen_comes_back_by_itself(page, tmp_path):
    plant = Plant(Store(tmp_path / "data"))
    plant.account("admin")
    plant.set_bench(plant.station(keeps_zero=True))
    with Process("serve", tmp_path / "data") as server:
        sign_in(page, server.url, "admin")
        click(page, "Bench 1")
        expect(page.locator("#operator")).to_have_text("Test admin")
        scan(page, "T-1")
        roll(page, "Good", "PASS")
        server.kill()
        expect(page.locator("#word")).to_have_text("NO SERVER")
        server.start()
        expect(page.locator("#job")).to_have_text("T-1 rev. A")
        expect(page.locator("#word")).to_have_text("READY")
    plant.store.close()
