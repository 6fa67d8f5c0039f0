"""The app, a desk and a browser, for any test that asks."""

import shutil
from contextlib import closing

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.desk import Desk
from tests.support.listeners import Hook
from tests.support.site import Site

# Any property of a form may one day be a field's name, so a page's script that reads one directly is in error.
WATCH_FORM_PROPERTIES = """
document.addEventListener("readystatechange", () => {
  for (const form of document.forms) for (const name in HTMLFormElement.prototype) {
    const watched = (reach) => (...value) => {
      const error = new Error(`A field could hide form.${name}. Use own(form, "${name}").`);
      if (error.stack.includes("/static/")) reportError(error);
      return reach(HTMLFormElement.prototype, name, ...value, form);
    };
    if (Object.hasOwn(form, name)) continue;
    Object.defineProperty(form, name, { get: watched(Reflect.get), set: watched(Reflect.set) });
  }
}, { once: true });
"""


@pytest.fixture
def new_site(tmp_path):
    sites = []

    def make(folder=tmp_path / "data", database=None, **settings):
        sites.append(Site(folder, database, **settings))
        return sites[-1]

    yield make
    for site in sites:
        site.service.close()


@pytest.fixture
def site(new_site):
    return new_site().set_up()


@pytest.fixture
def demo(new_site, demo_folder, tmp_path):
    site = new_site(shutil.copytree(demo_folder[0], tmp_path / "demo"))
    site.logins = demo_folder[1]
    return site


@pytest.fixture
def hook(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1,::1")
    monkeypatch.setenv("no_proxy", "127.0.0.1,::1")
    with closing(Hook()) as server:
        yield server


@pytest.fixture
def desk(site):
    return Desk(site)


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if program is None:
        pytest.skip("Chromium is not on the PATH")
    expect.set_options(timeout=40_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    """A small touch screen. Any script error, or breach of the content security policy, fails the test."""
    context, errors = browser.new_context(viewport={"width": 800, "height": 480}, has_touch=True), []
    context.add_init_script(WATCH_FORM_PROPERTIES)
    page = context.new_page()
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on(
        "console", lambda message: errors.append(message.text) if "Content Security" in message.text else None
    )
    yield page
    context.close()
    assert errors == []
