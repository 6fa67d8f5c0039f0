"""Set-up that hundreds of tests would each pay for. The processes that the tests start take none of these."""

import gc
from functools import cache

from werkzeug.routing import Rule
from werkzeug.security import generate_password_hash

from inspect_svc.ledger import migrations


def take():
    gc.set_threshold(20_000)  # at the usual 700, imports and apps set it off all the time
    _hash_cheaply()
    _migrate_once()
    _compile_urls_when_used()


def _hash_cheaply():
    """A hash names its method, so those of the released data folders are still checked by scrypt."""
    _, salt_length = generate_password_hash.__defaults__
    generate_password_hash.__defaults__ = ("pbkdf2:sha256:1", salt_length)


def _migrate_once():
    """The first empty SQLite database is migrated, and later ones get its dump. Upgrades are always real."""
    migrate, dump = migrations.migrate, []

    def from_the_dump(connection, version=None):
        if version or connection.engine.name != "sqlite":
            return migrate(connection, version)
        sqlite = connection.connection.driver_connection
        if sqlite.execute("SELECT 1 FROM sqlite_master").fetchall():
            return migrate(connection)
        if dump:
            for statement in dump:
                connection.exec_driver_sql(statement)
        else:
            migrate(connection)
            dump[:] = [each for each in sqlite.iterdump() if each not in ("BEGIN TRANSACTION;", "COMMIT;")]
        return None

    migrations.migrate = from_the_dump


def _compile_urls_when_used():
    """Werkzeug compiles two functions for each route, which is half of an app's start. A test uses few."""
    compile_builder = Rule._compile_builder

    def when_used(rule, append_unknown=True):
        builder = cache(lambda: compile_builder(rule, append_unknown))
        return lambda rule, /, *values, **keys: builder()(rule, *values, **keys)

    Rule._compile_builder = when_used
