"""Redraw the manual's images, by doing the guide's examples. Needs Chromium and Poppler's pdftoppm."""

import json
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.support import guide
from tests.support.browsing import sign_in
from tests.support.processes import free_port
from tests.support.reference import ROOT

IMAGES = ROOT / "docs/images"
DESK, STATION = {"width": 1100, "height": 700}, {"width": 800, "height": 480}


@contextmanager
def started(command, folder):
    words = [sys.executable, "-m", "inspect_svc", command, "--json", "--data", folder, "--port", free_port()]
    with subprocess.Popen(
        list(map(str, words)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield json.loads(b"".join(takewhile(b"}\n".__ne__, process.stdout)) + b"}")
        finally:
            process.terminate()


def draw_a_report(page):
    guide.menu(page, "Inspections")
    record = page.locator('tbody a[href^="/inspections/"]').first.get_attribute("href").rpartition("/")[2]
    pdf = page.request.get(page.url.replace("/inspections", f"/drafts/inspection/{record}.pdf")).body()
    subprocess.run(
        ["pdftoppm", "-png", "-singlefile", "-r", "70", "-", IMAGES / "report"], input=pdf, check=True
    )


def main():
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(scratch)
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(viewport=DESK)

        def picture(name):
            page.wait_for_load_state()
            page.set_viewport_size(STATION if name == "station" else DESK)
            page.wait_for_timeout(300)  # the station's chart redraws
            page.screenshot(path=IMAGES / f"{name}.png")
            page.set_viewport_size(DESK)

        with started("serve", folder / "practice") as plant:
            guide.set_up_a_bench(page, plant["url"], picture)
        with started("demo", folder / "demo") as demo:
            sign_in(page, demo["url"], "engineer", demo["logins"]["engineer"])
            guide.menu(page, "Charts")
            page.get_by_role("row", name="PG-3280").get_by_role("link", name="Control charts").click()
            picture("process")
            for job in guide.IN_THE_DEMO:
                job(page, picture)
            guide.host_an_audit(page, picture, folder)
            draw_a_report(page)


if __name__ == "__main__":
    main()
