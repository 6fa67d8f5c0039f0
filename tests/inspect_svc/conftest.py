import shutil
from contextlib import closing

import pytest

from tests.support.desk import Desk
from tests.support.listeners import Hook
from tests.support.site import Site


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
