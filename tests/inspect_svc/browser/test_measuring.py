"""A lot with a roll, a bore from a serial caliper, a weight and a visual check, in Chromium."""

import socket
import time
from contextlib import closing

from playwright.sync_api import expect

from tests.support.browsing import click, fill, roll, scan, set_bench, sign_in, tap
from tests.support.plant import BORE, FLASH, PART, WEIGHT


class Caliper:
    """Behind a serial device server. It sends a frame at the press of its button."""

    def __init__(self):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(30)
        self.port, self._line = f"socket://127.0.0.1:{self._listener.getsockname()[1]}", None

    def press(self, value):
        self._line = self._line or self._listener.accept()[0]
        time.sleep(1.5)  # as long as a hand takes: frames that follow each other are a stream
        self._line.sendall(f"{value:+08.3f}\r".encode())

    def close(self):
        for each in filter(None, (self._line, self._listener)):
            each.close()


def test_one_lot_reaches_its_certificate_and_one_with_an_oversize_bore_is_rejected(page, desk):
    desk.plant.equipment("gauge", "Caliper 2")
    desk.plant.part(
        PART | {"revision": "B", "characteristic": [BORE | {"equipment": "Caliper 2"}, WEIGHT, FLASH]}
    )
    station, result = desk.plant.station(), page.locator(".result").first
    lots = {number: desk.lot(number, sample_size=1) for number in ("GOOD", "BAD")}
    with desk.site.served() as url, closing(Caliper()) as caliper:
        sign_in(page, url, "admin")
        page.goto(f"{url}/stations/{station}/hand-gauge")
        page.get_by_text("Line and protocol settings").click()
        connection = {"protocol": "opto-rs232", "port": caliper.port, "units": "mm", "mode": "stream"}
        fill(
            page,
            "Save",
            gauge="Caliper 2",
            **{f"connection__{key}": value for key, value in connection.items()},
        )
        expect(page.locator("main")).to_contain_text("Caliper 2: opto-rs232")
        page.goto(f"{url}/stations/{station}/screen")
        scan(page, "GOOD")
        expect(page.locator("#job")).to_contain_text("GOOD")
        set_bench(page)
        roll(page, "Good", "NOT YET WHOLE")

        click(page, "Measure")
        expect(page.locator("#live")).to_contain_text("data button")
        caliper.press(0.237)
        expect(page.get_by_role("alert").last).to_contain_text("far from the limits")
        click(page, "Correct it")
        expect(page.locator("#live")).to_contain_text("data button")
        caliper.press(6.02)
        expect(result).to_contain_text("GOOD SO FAR piece 1, Bore: 6.0200 mm")
        fill(page, gauge="G-1")
        tap(page, "value", "2.45↵")
        expect(result).to_contain_text("Weight: 2.450 g")
        click(page, "Good")
        expect(page.locator("#done")).to_contain_text("1 of 1 inspected, 0 failed")
        click(page, "Rolling")
        expect(page.locator("#word")).to_have_text("SAMPLE MEETS PLAN")

        scan(page, "BAD")
        expect(page.locator("#job")).to_contain_text("BAD")
        click(page, "Measure")
        expect(page.locator("#live")).to_contain_text("data button")
        caliper.press(6.08)
        expect(result).to_contain_text("FAIL")
        expect(page.locator("#gauge")).to_have_value("G-1")
        scan(page, "+2,51 g")
        expect(result).to_contain_text("Weight: 2.510 g")
        click(page, "short shot")
        expect(result).to_contain_text("No flash: short shot")

        for number, word in (("GOOD", "RELEASED"), ("BAD", "REJECTED")):
            page.goto(f"{url}/lots/{lots[number]}/decide")
            fill(page, "Record the decision", reason="As measured.")
            expect(page.locator(".banner")).to_contain_text(word)
    assert "Bore (balloon 3) 6.0200 mm" in desk.issue(lots["GOOD"])
    assert desk.get("/measurements", q="GOOD")["items"][-1]["origin"] == "gauge"
