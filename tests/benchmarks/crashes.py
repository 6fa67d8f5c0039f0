"""200 kills under load, with cut links, dropped replies and database crashes between them."""

import os
import tempfile
from contextlib import closing
from pathlib import Path

from tests.benchmarks import line
from tests.support.crashing import survive
from tests.support.processes import Postgres

KILLS = int(os.environ.get("KILLS", "200"))


def main():
    round_of_ten = ["server", "station"] * 5 + ["cut", "drop_replies"]
    with (
        tempfile.TemporaryDirectory() as first,
        tempfile.TemporaryDirectory() as second,
        closing(Postgres()) as cluster,
    ):
        for name, folder, database in (("SQLite", first, None), ("PostgreSQL, two servers", second, cluster)):
            count = survive(
                Path(folder),
                ([*round_of_ten, "database"] if database else round_of_ten) * (KILLS // 20),
                database,
            )
            line(
                f"{KILLS // 2} kills on {name}",
                f"{count:,} acknowledged",
                "each there once; the ledger verifies",
            )
