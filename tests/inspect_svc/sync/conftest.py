"""A server with its floor PCs."""

from contextlib import ExitStack, closing, contextmanager

import pytest

from tests.support.floor_pc import FloorPc
from tests.support.works import Works


@pytest.fixture
def floor(new_site, database, tmp_path):
    site = new_site(database=database).set_up()
    site.plant.account("operator", badge="B-77", pin="2468")
    site.lot = site.plant.lot()

    @contextmanager
    def pc(name):
        with closing(FloorPc(site, url, tmp_path, name)) as made:
            yield made

    with site.served() as url, pc("East") as east, pc("West") as west:
        yield site, east, west


@pytest.fixture
def works(site, new_site, tmp_path):
    with ExitStack() as stack:
        yield Works(site, new_site, tmp_path, stack)
