"""A server that backs itself up."""

import shutil
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from types import SimpleNamespace

import pytest

from inspect_svc.errors import Damaged
from inspect_svc.jobs.backups import restore
from inspect_svc.jobs.daily_backups import back_up, surplus
from inspect_svc.ledger.signing import Checkpoint
from tests.support.desk import Desk
from tests.support.processes import wait_for


@pytest.mark.slow
def test_it_backs_up_at_its_start_and_daily_and_says_when_it_cannot(site, new_site, tmp_path):
    site.plant.rolled_lot()
    again = new_site(backup_to=(folder := tmp_path / "nas"))
    again.plant, site.plant.store = site.plant, again.service.store
    [first] = wait_for(lambda: again.service.backups._last and list(folder.glob("*.zip")))
    checkpoint = Checkpoint.parse(first.with_suffix(".checkpoint.txt").read_text())
    assert (
        restore(first, tmp_path / "restored").entries
        == checkpoint.seq
        == site.plant.see(lambda view: view.last_seq)
    )
    site.plant.later(hours=40)
    assert "The last good backup is of" in Desk(again).page("/")
    shutil.rmtree(folder)
    folder.write_text("no folder")
    again.service.backups.look()
    wait_for(lambda: "could not be written" in again.service.backups.trouble)
    folder.unlink()
    site.plant.later(hours=1)
    again.service.backups.look()
    wait_for(lambda: list(folder.glob("*.zip")) and not again.service.backups.trouble)


def test_a_backup_that_does_not_verify_is_not_kept(site, tmp_path):
    with site.plant.store.engine.begin() as connection:
        connection.exec_driver_sql("DELETE FROM secrets")
    with pytest.raises(Damaged, match="does not verify"):
        back_up(site.service.settings, tmp_path / "nas", site.plant.store.clock(), lambda share: None)
    assert list((tmp_path / "nas").iterdir()) == []


def test_backups_thin_out_with_age():
    kept = []
    for now in (datetime(2020, 1, 1, tzinfo=UTC) + timedelta(day) for day in range(1500)):
        kept.append(now)
        kept = sorted(set(kept) - set(surplus(kept, now)))
    ages = [(now - each).days for each in reversed(kept)]
    assert ages[:14] == list(range(14))
    assert (44 <= len(kept) <= 50, kept[0].year) == (True, 2020)
    assert max(older - newer for newer, older in pairwise(ages) if older < 730) <= 38
    assert len(kept) - len(surplus(kept, now + timedelta(36500))) >= 7


def test_the_home_page_warns_of_a_nearly_full_disk(desk, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=200e6))
    assert "has only 200 MB free" in desk.page("/")
