"""One clock, which a test can set."""

import re
from datetime import UTC, datetime

from inspect_svc import clock
from tests.support.reference import ROOT


def test_nothing_else_reads_the_time_of_day():
    sources = (
        path
        for name in ("inspect_svc", "instruments", "reports", "tolerances")
        for path in (ROOT / name).rglob("*.py")
    )
    readers = [
        path.name
        for path in sources
        if re.search(r"datetime\.(utc)?now\(|date\.today\(|time\.time\(", path.read_text("utf-8"))
    ]
    assert readers == ["clock.py"]


def test_setting_it_dates_the_records_and_runs_out_a_calibration(small_plant, monkeypatch):
    later = datetime(2190, 1, 5, 6, 0, tzinfo=UTC)
    monkeypatch.setattr(clock, "datetime", type("Set", (), {"now": staticmethod(lambda zone: later)}))
    record = small_plant.roll()
    assert record.at == later
    assert {reason.code for reason in record.evaluation.reasons} == {"unfit_equipment"}
