"""Migrations, backups, moving, and a full disk."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.accounts.actions import sign_in
from inspect_svc.jobs.backups import move, restore
from inspect_svc.ledger import migrations
from inspect_svc.ledger.archive import KEY_FILE, write_backup
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.tables import metadata
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import PASSWORD, Plant
from tolerances import InputError, Record


def test_the_migrations_make_the_tables_that_the_code_uses(plant):
    scripts = ScriptDirectory(migrations.__path__[0])
    assert [each.revision for each in scripts.walk_revisions()][::-1] == migrations.VERSIONS
    with plant.store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_sqlite_commits_are_durable(small_plant):
    with small_plant.store.engine.connect() as connection:
        assert [
            connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("journal_mode", "synchronous")
        ] == ["wal", 2]


def test_a_database_from_a_newer_version_is_refused_untouched(plant, database):
    with plant.store.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    plant.store.close()
    before = {path: path.read_bytes() for path in plant.store.folder.glob("*.sqlite")}
    with pytest.raises(InputError, match="newer gearqc"):
        Store(plant.store.folder, database)
    assert before == {path: path.read_bytes() for path in before}


@pytest.mark.parametrize("works", [True, False])
def test_an_upgrade_backs_up_first_and_is_whole_or_not_at_all(plant, database, tmp_path, monkeypatch, works):
    record, newest = plant.roll(), migrations.VERSIONS[-1]
    later = shutil.copytree(migrations.__path__[0], tmp_path / "migrations")
    (later / "versions/next.py").write_text(
        f"from alembic import op\nrevision, down_revision = 'next', '{newest}'\n"
        f"def upgrade():\n    op.execute('CREATE TABLE later (x INTEGER)')\n    assert {works}\n"
    )
    with monkeypatch.context() as newer:
        newer.setattr(migrations, "__file__", str(later / "__init__.py"))
        newer.setattr(migrations, "VERSIONS", [*migrations.VERSIONS, "next"])
        if works:
            Store(plant.store.folder, database).close()
        else:
            with pytest.raises(AssertionError):
                Store(plant.store.folder, database)
    assert sa.inspect(plant.store.engine).has_table("later") is works
    (backup,) = (plant.store.folder / "backups").iterdir()
    assert restore(backup, tmp_path / "old").problem is None
    with closing(Store(tmp_path / "old")) as old, old.read() as view:
        assert view.get(Record, record.id).doc == record


def test_a_backup_taken_while_gears_are_rolled_restores_whole(plant, database, tmp_path, request):
    plant.account("admin")
    with ThreadPoolExecutor(1) as pool:
        first, rolling = plant.roll(), pool.map(lambda _: plant.roll(), range(20))
        write_backup(plant.store.engine, plant.store.folder, tmp_path / "backup.zip")
        list(rolling)
    url = database and request.getfixturevalue("postgres").new_database()
    assert restore(tmp_path / "backup.zip", tmp_path / "new", url).problem is None
    with closing(Store(tmp_path / "new", url)) as store:
        assert sign_in(store, "admin", PASSWORD, "").doc.role == "admin"
        assert verify_ledger(store, plant.store.key.public).problem is None
        with store.read() as view:
            assert view.get(Record, first.id).doc == first
    with pytest.raises(Conflict, match="untouched"):
        restore(tmp_path / "backup.zip", tmp_path / "new")


def test_a_damaged_backup_restores_nothing(small_plant, tmp_path):
    write_backup(small_plant.store.engine, small_plant.store.folder, path := tmp_path / "backup.zip")
    content = path.read_bytes()
    path.write_bytes(content[:2000] + bytes(50) + content[2050:])
    with pytest.raises(InputError, match="cannot be read"):
        restore(path, tmp_path / "new")
    assert list((tmp_path / "new").iterdir()) == []


def test_moving_to_postgres_is_whole_and_closes_the_old_ledger(small_plant, postgres):
    lot, url = small_plant.rolled_lot(), postgres.new_database()
    before = verify_ledger(small_plant.store)
    assert move(small_plant.store.folder, url) == before
    with pytest.raises(StoreError, match="has moved"):
        small_plant.roll()
    with closing(Store(small_plant.store.folder, url)) as small_plant.store:
        assert small_plant.decide(lot).seq == before.entries + 1
    with pytest.raises(InputError, match="not empty"):
        move(small_plant.store.folder, url)


def test_a_second_server_needs_the_plants_key(postgres, tmp_path):
    url = postgres.new_database()
    Plant(first := Store(tmp_path / "first", url))
    with pytest.raises(InputError, match="Copy it from"):
        Store(tmp_path / "second", url)
    shutil.copy(tmp_path / "first" / KEY_FILE, tmp_path / "second")
    with closing(first), closing(Store(tmp_path / "second", url)) as second:
        assert second.key.derive("sessions") == first.key.derive("sessions")


def test_a_full_disk_gives_a_clear_error_and_no_record(small_plant):
    store = small_plant.store
    store.engine.dispose()

    def full(connection: sqlite3.Connection, _):
        connection.execute("PRAGMA max_page_count = 1")

    sa.event.listen(store.engine, "connect", full)
    saved = []
    with pytest.raises(StoreError, match="disk is full"):
        saved.extend(small_plant.roll() for _ in range(50))
    assert small_plant.see(lambda view: [entry.doc for entry in view.every(Record)]) == saved
    assert verify_ledger(store).problem is None
