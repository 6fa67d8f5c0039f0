import json
import signal

import pytest

from tests.support.crashing import survive
from tests.support.processes import Process


@pytest.mark.slow
def test_nothing_acknowledged_is_lost_on_sqlite(tmp_path):
    assert survive(tmp_path, ["server", "station", "cut"]) > 10


def test_nothing_acknowledged_is_lost_with_two_servers_on_postgres(tmp_path, postgres):
    assert survive(tmp_path, ["database", "server", "drop_replies", "station"], postgres) > 10


@pytest.mark.slow
def test_a_stop_is_clean_and_the_log_is_json(tmp_path):
    with Process("serve", tmp_path / "data") as server:
        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait(20) == 0
    lines = [
        json.loads(line)["message"] for line in server.log.read_text().splitlines() if line.startswith("{")
    ]
    assert lines == ["started", "stopped"]
    assert not list((tmp_path / "data").glob("*-wal"))
