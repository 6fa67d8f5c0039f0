"""Redraw the manual's images from the demo. Needs Chromium and Poppler's pdftoppm."""

import json
import shutil
import subprocess
import sys
import tempfile
from itertools import takewhile

from playwright.sync_api import expect, sync_playwright

from tests.support.processes import free_port
from tests.support.reference import ROOT

IMAGES = ROOT / "docs/images"


def sign_in(page, url, login, passwords):
    page.context.clear_cookies()
    page.goto(f"{url}/login?password")
    page.fill("#login", login)
    page.fill("#password", passwords[login])
    page.keyboard.press("Enter")
    expect(page.locator(".tile").first).to_be_visible()


def draw_the_desk(page, url):
    def picture(name):
        page.wait_for_load_state()
        page.screenshot(path=IMAGES / f"{name}.png")

    page.set_viewport_size({"width": 1100, "height": 640})
    picture("home")
    page.goto(f"{url}/lots?q=A-108")
    picture("lot")
    page.locator(".facts a").first.click()
    picture("part")
    page.goto(f"{page.url}/process")
    picture("process")
    page.goto(f"{url}/ledger")
    page.get_by_role("button", name="Verify the ledger").click()
    expect(page.locator(".banner")).to_contain_text("INTACT")
    picture("ledger")


def draw_the_station(page, url):
    held = page.locator(".tile.fail").first.get_attribute("href")
    page.locator(".offers a").first.click()
    expect(page.locator("#operator")).to_contain_text("operator")
    page.keyboard.type("A-109\n")
    expect(page.locator("#prompt")).to_contain_text("Piece")
    page.get_by_role("button", name="Good").click()
    expect(page.locator("#word")).to_have_text("PASS")
    page.screenshot(path=IMAGES / "station.png")
    page.goto(page.url.removesuffix("/screen") + held)
    page.screenshot(path=IMAGES / "shot.png")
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
                for login, draw in (("operator", draw_the_station), ("admin", draw_the_desk)):
                    sign_in(page, started["url"], login, started["logins"])
                    draw(page, started["url"])
            finally:
                demo.terminate()


if __name__ == "__main__":
    main()
