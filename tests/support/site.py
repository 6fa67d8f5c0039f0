"""The whole app in the tests' own process."""

import re
import shutil
import threading
from contextlib import contextmanager

import pytest
from jinja2 import MemcachedBytecodeCache
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from inspect_svc import Settings, create_app
from tests.support.plant import PASSWORD, Plant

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


class CompiledTemplates(dict):
    """Shared by the tests' apps, which would each compile them all again."""

    set = dict.__setitem__


TEMPLATES = MemcachedBytecodeCache(CompiledTemplates())


class Site:
    """An app in this process, with its plant."""

    def __init__(self, folder, database=None, **settings):
        self.app = create_app(Settings(data=folder, database_url=database, **settings))
        self.app.jinja_env.bytecode_cache = TEMPLATES
        self.service = self.app.extensions["gearqc"]

    def set_up(self):
        self.plant = Plant(self.service.store)
        self.plant.account("admin")
        return self

    @staticmethod
    def post(client, url, page="/login?password", **form):
        token = re.search(r'name="csrf_token" value="(.*?)"', client.get(page).text)[1]
        return client.post(url, data=form | {"csrf_token": token})

    def signed_in(self, login, password=PASSWORD):
        client = self.app.test_client()
        assert self.post(client, "/login", login=login, password=password).status_code == 303
        return client

    def with_token(self, token):
        client = self.app.test_client()
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
        return client

    @contextmanager
    def served(self):
        server = make_server("127.0.0.1", 0, self.app, threaded=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.port}"
        finally:
            server.shutdown()
            server.server_close()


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
    """Any script error, or breach of the content security policy, fails the test."""
    context, errors = browser.new_context(viewport={"width": 800, "height": 480}), []
    context.add_init_script(WATCH_FORM_PROPERTIES)
    page = context.new_page()
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on(
        "console", lambda message: errors.append(message.text) if "Content Security" in message.text else None
    )
    yield page
    context.close()
    assert errors == []
