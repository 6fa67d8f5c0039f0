"""Each column of each table is changed in turn, so that a new one cannot be left out of verify."""

from contextlib import contextmanager

import pytest
import sqlalchemy as sa

from inspect_svc.features.runs.actions import RunForm, start_run
from inspect_svc.ledger.tables import WORKING_STATE, Id, metadata
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.tampering import with_a_failed_roll, without_triggers

CHECKED = [table for table in metadata.tables.values() if table.info != WORKING_STATE]


def other_values(column, value, database):
    """Stored forms that differ from `value`. Some of them parse to the same thing."""
    if isinstance(column.type, sa.Boolean):
        return [not value, 2] if database == "sqlite" else [not value]
    if isinstance(column.type, Id):
        return ["f" * 32, value.upper()] if value else ["f" * 32]
    if isinstance(column.type, sa.LargeBinary):
        return [bytes(value) + b"\0", bytes(value[:-1]) + bytes([value[-1] ^ 1])]
    if isinstance(column.type, sa.Text):
        return [f"{value or ''} "]
    return [(value or 0) + 1000]


def untyped(table):
    return sa.table(table.name, *(sa.column(column.name) for column in table.columns))


def the_row(table, row):
    return sa.and_(*(sa.column(key.name) == row[key.name] for key in table.primary_key))


@contextmanager
def with_rows(plant):
    with_a_failed_roll(plant)
    plant.roll("invalid")
    plant.account("admin")
    plant.do(start_run, RunForm(part="T-1", press="Press 1", mold="M-1", number="R-1"))
    plant.roll(run="R-1")
    with without_triggers(plant) as connection:
        connection.commit()
        yield connection


def last_row(connection, table):
    return (
        connection.execute(
            sa.select(untyped(table)).order_by(*(sa.column(k.name) for k in table.primary_key))
        )
        .all()[-1]
        ._asdict()
    )


@pytest.mark.slow
def test_a_change_to_any_column_is_named(plant):
    missed = []
    with with_rows(plant) as connection:
        for table in CHECKED:
            row, raw = last_row(connection, table), untyped(table)
            for column in table.columns:
                for value in other_values(column, row[column.name], plant.store.engine.name):
                    connection.execute(raw.update().where(the_row(table, row)).values({column.name: value}))
                    connection.commit()
                    if not verify_ledger(plant.store).problem:
                        missed.append((table.name, column.name, value))
                    connection.execute(
                        raw.update().where(the_row(table, row | {column.name: value})).values(row)
                    )
                    connection.commit()
                    assert verify_ledger(plant.store).problem is None
    assert missed == []


def test_a_row_removed_from_any_table_or_added_to_it_is_named(plant):
    with with_rows(plant) as connection:
        for table in CHECKED:
            row, raw = last_row(connection, table), untyped(table)
            unique = [column for column in table.columns if column.primary_key or column.name == "id"]
            invented = row | {column.name: other_values(column, row[column.name], "")[0] for column in unique}
            for change, undo in (
                (raw.delete().where(the_row(table, row)), raw.insert().values(row)),
                (raw.insert().values(invented), raw.delete().where(the_row(table, invented))),
            ):
                connection.execute(change)
                connection.commit()
                assert verify_ledger(plant.store).problem, str(change)
                connection.execute(undo)
                connection.commit()
        assert verify_ledger(plant.store).problem is None


def test_the_database_has_no_table_that_is_not_declared(plant):
    assert set(sa.inspect(plant.store.engine).get_table_names()) == {*metadata.tables, "alembic_version"}
