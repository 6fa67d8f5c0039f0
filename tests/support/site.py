"""The whole app in the tests' own process."""

import re
import threading
from contextlib import contextmanager

from jinja2 import MemcachedBytecodeCache
from werkzeug.serving import make_server

from inspect_svc import Settings, create_app
from tests.support.plant import PASSWORD, Plant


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
