import os
from contextlib import closing

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from inspect_svc.cli import main
from inspect_svc.demo import prepare_demo
from inspect_svc.store.store import Store
from tests.plant import Plant
from tests.processes import Postgres

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "postgres"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI installs the browser and the database, so a skip there hides a test. It cannot install git history."""
    report = yield
    if report.skipped and os.environ.get("CI") and "no git history" not in str(report.longrepr):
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
