"""From a roll's last reading to its saved verdict in Chromium."""

import logging
import shutil
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import expect, sync_playwright

from instruments.capture import Capture
from tests.benchmarks import line
from tests.support.browsing import click, roll, scan, sign_in
from tests.support.site import Site

NOTE_THE_FRAME = """() => {
  let was = "";
  const look = () => {
    const word = document.getElementById("word").textContent;
    if (word === "PASS" && was !== word) window.shown = Date.now() / 1000;
    was = word;
    requestAnimationFrame(look);
  };
  look();
}"""


def delays(page, url, station):
    last, advance = [0.0], Capture.advance

    def timed(capture):
        if (trace := advance(capture)) is not None:
            last[0] = time.time() - (time.perf_counter() - capture.latest.time)
        return trace

    page.goto(url)
    click(page, station)
    expect(page.locator("#operator")).to_have_text("Test admin")
    scan(page, "T-1")
    page.evaluate(NOTE_THE_FRAME)
    with patch.object(Capture, "advance", timed):
        for _ in range(8):
            roll(page, "Good", "PASS")
            page.wait_for_timeout(100)
            yield 1000 * (page.evaluate("window.shown") - last[0])


def main():
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    expect.set_options(timeout=40_000)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        site = Site(Path(folder)).set_up()
        benches = {"with an encoder": "angle-line", "without an encoder": "mitutoyo-mux"}
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        with closing(site.service), site.served() as url:
            sign_in(page, url, "admin")
            for name, protocol in benches.items():
                site.plant.set_bench(site.plant.station(name, protocol))
                found = list(delays(page, url, name))
                median, worst = f"{statistics.median(found):.0f} ms", f"worst of 8: {max(found):.0f} ms"
                line(f"last reading to verdict on screen, {name}", median, worst, "300 ms")
