"""What people do in a browser."""

import json

from playwright.sync_api import expect

from tests.support.plant import PASSWORD


def fill(page, button=None, **fields):
    for name, value in fields.items():
        control = page.locator(f'[id="{name.replace("__", ".")}"]')
        control.select_option(value) if control.evaluate(
            "each => each.tagName"
        ) == "SELECT" else control.fill(str(value))
    if button:
        click(page, button)


def click(page, name):
    """Open the fold that hides it first, as a person would."""
    page.wait_for_load_state()
    folded = page.locator(
        "details:not([open])", has=page.locator(f"a:text-is({json.dumps(name, ensure_ascii=False)})")
    )
    if folded.count():
        folded.first.locator("summary").click()
    page.get_by_role("button", name=name, exact=True).or_(
        page.get_by_role("link", name=name, exact=True)
    ).first.click()


def sign_in(page, url, login, password=PASSWORD):
    page.goto(f"{url}/login?password")
    fill(page, "Sign in", login=login, password=password)
    expect(page.locator("h1")).to_have_text("Today")


def scan(page, text):
    page.keyboard.type(text, delay=5)
    page.keyboard.press("Enter")


def scan_job(page, number, shown=None):
    scan(page, number)
    expect(page.locator("#job")).to_contain_text(shown or number)
    # The job may show before the scan is answered, and the dial's fields take no keys until then.
    expect(page.locator("#dial[inert]")).to_have_count(0)


def roll(page, sample, word):
    expect(page.locator("body")).to_have_attribute("data-phase", "ready")
    click(page, sample)
    expect(page.locator("body")).to_have_attribute("data-phase", "rolling")
    expect(page.locator("#word")).to_have_text(word)


def set_bench(page):
    click(page, "Set bench")
    fill(page, "Read the first stack", gear_arbor=10, master_arbor=10, first_stack=30, second_stack="30,5")
    click(page, "Read the second stack")
    expect(page.locator("#word")).to_have_text("READY")


def tap(page, field, keys):
    page.locator(f'[name="{field}"]').click()
    for key in keys:
        page.locator("#keys button").get_by_text(key, exact=True).click()
