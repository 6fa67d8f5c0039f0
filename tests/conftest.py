import gc
import os
import shutil
from contextlib import closing

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from inspect_svc.cli import main
from inspect_svc.demo import prepare_demo
from inspect_svc.ledger.store import Store
from reports.fonts import font_runs
from tests.support import shortcuts
from tests.support.plant import Plant
from tests.support.processes import Postgres

pytest_plugins = ["tests.support.fixtures"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
shortcuts.take()

# What a test may name in `pytest.mark.needs`, and how to tell that it is here.
NEEDS = {
    "git": lambda: shutil.which("git"),
    "Poppler": lambda: shutil.which("pdfsig") and shutil.which("pdftoppm"),
    "a CJK font": lambda: all(font for font, _ in font_runs("齿轮歯車ギア기어")),
}
NOT_INSTALLABLE = ("no git history", "no IPv6")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        if {"browser", "postgres", "demo_folder"} & fixtures or item.get_closest_marker("needs"):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """The collector need not look through every imported module again and again."""
    gc.freeze()


def pytest_runtest_setup(item):
    for mark in item.iter_markers("needs"):
        if not NEEDS[mark.args[0]]():
            pytest.skip(f"{mark.args[0]} is not installed")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI installs what the tests need, so a skip there hides a test."""
    report = yield
    if (
        report.skipped
        and os.environ.get("CI")
        and not any(why in str(report.longrepr) for why in NOT_INSTALLABLE)
    ):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def postgres():
    if not Postgres.programs():
        pytest.skip("PostgreSQL is not installed")
    with closing(Postgres()) as cluster:
        yield cluster


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.slow)])
def database(request):
    """The URL of an empty database; None is SQLite in the data folder."""
    return request.getfixturevalue("postgres").new_database() if request.param == "postgres" else None


@pytest.fixture
def plant(tmp_path, database):
    """On each kind of database in turn."""
    with closing(Store(tmp_path / "data", database)) as store:
        yield Plant(store)


@pytest.fixture
def small_plant(tmp_path):
    """On SQLite alone."""
    with closing(Store(tmp_path / "data")) as store:
        yield Plant(store)


@pytest.fixture
def gearqc(tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GEARQC_DATABASE_URL", raising=False)
    return lambda *words, **options: CliRunner().invoke(
        main, list(map(str, words)), catch_exceptions=False, **options
    )


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    """The demo's data and its logins. A test that changes it works on a copy."""
    folder = tmp_path_factory.mktemp("demo") / "data"
    return folder, prepare_demo(folder)
