"""Redraw the README's images from the demo. Needs Chromium and Poppler's pdftoppm."""

import json
import shutil
import subprocess
import sys
import tempfile
from itertools import takewhile

from playwright.sync_api import expect, sync_playwright

from tests.processes import free_port
from tests.reference import ROOT

IMAGES = ROOT / "docs/images"


def draw(page, url, password):
    page.goto(f"{url}/login?password")
    page.fill("#login", "operator")
    page.fill("#password", password)
    page.keyboard.press("Enter")
    page.locator(".offers a").first.click()
    expect(page.locator("#operator")).to_contain_text("operator")
    page.keyboard.type("A-109\n")
    expect(page.locator("#prompt")).to_contain_text("Piece")
    page.get_by_role("button", name="Good").click()
    expect(page.locator("#word")).to_have_text("PASS")
    page.screenshot(path=IMAGES / "station.png")
    page.goto(f"{url}/inspections")
    record = page.locator('tbody a[href^="/inspections/"]').first.get_attribute("href").rpartition("/")[2]
    pdf = page.request.get(f"{url}/drafts/inspection/{record}.pdf").body()
    subprocess.run(
        ["pdftoppm", "-png", "-singlefile", "-r", "70", "-", IMAGES / "report"], input=pdf, check=True
    )


def main():
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as data, sync_playwright() as playwright:
        command = [
            sys.executable,
            "-m",
            "inspect_svc",
            "demo",
            "--json",
            "--data",
            data,
            "--port",
            str(free_port()),
        ]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as demo:
            try:
                started = json.loads(b"".join(takewhile(b"}\n".__ne__, demo.stdout)) + b"}")
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 800, "height": 480})
                draw(page, started["url"], started["logins"]["operator"])
            finally:
                demo.terminate()


if __name__ == "__main__":
    main()
