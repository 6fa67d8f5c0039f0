"""A ledger to tamper with."""

from tolerances import Record

RECORDS = ("entries", "readings", "files")


def with_a_failed_roll(plant):
    plant.rolled_lot(verdicts=("pass", "fail", "pass"))
    plant.roll()
    return plant.see(lambda view: view.every(Record))[1].seq


def without_triggers(plant):
    connection = plant.store.engine.connect()
    for table in RECORDS:
        if plant.store.engine.name == "sqlite":
            for action in ("update", "delete", "insert"):
                connection.exec_driver_sql(f"DROP TRIGGER {table}_no_{action}")
        else:
            connection.exec_driver_sql(f"DROP TRIGGER {table}_unchanging ON {table}")
    return connection
