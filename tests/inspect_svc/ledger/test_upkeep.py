"""Disks, cut restores, the writers' lock and a long ledger's start."""

import io
import shutil
import sqlite3
import sys
import threading
from types import SimpleNamespace

import pytest
from filelock import FileLock, Timeout
from PIL import Image, PngImagePlugin

from inspect_svc.errors import Damaged, StoreError
from inspect_svc.features.accounts.models import Account
from inspect_svc.jobs.backups import restore
from inspect_svc.ledger import disks, store
from inspect_svc.ledger.archive import KEY_FILE, RESTORING, write_backup
from inspect_svc.ledger.chain_index import ChainIndex
from inspect_svc.ledger.store import Store
from tests.support.desk import Desk, file_of
from tolerances import InputError


@pytest.mark.skipif(sys.platform != "linux", reason="the list of mounts is Linux's")
def test_a_data_folder_on_a_share_is_refused(tmp_path, monkeypatch):
    mounts = f"/dev/a / ext4 rw 0 0\n//nas/qc {tmp_path}/the\\040nas cifs rw 0 0\n"
    (listed := tmp_path / "mounts").write_text(mounts)
    monkeypatch.setattr(disks, "_MOUNTS", listed)
    with pytest.raises(StoreError, match="network share"):
        Store(tmp_path / "the nas" / "data")
    assert not disks.is_on_a_share(tmp_path / "the nas 2")


def test_a_writer_on_an_old_sqlite_keeps_other_processes_out(site, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 45, 1))
    other = FileLock(site.plant.store.folder / "gearqc.sqlite.lock")
    with site.plant.store.write(), pytest.raises(Timeout):
        other.acquire(0)
    with other.acquire(0):
        assert other.is_locked


def test_health_fails_on_a_full_disk_and_metrics_show_the_longest_write(desk, monkeypatch):
    assert desk.api.get("/healthz").status_code == 200
    held = next(
        line for line in desk.api.get("/metrics").text.splitlines() if line.startswith("gearqc_longest")
    )
    assert float(held.split()[1]) > 0
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=4096))
    assert desk.api.get("/healthz").status_code == 503


def test_nothing_starts_where_a_restore_was_killed_and_the_next_clears_its_key_away(site, tmp_path):
    own, folder = site.plant.store, tmp_path / "restored"
    write_backup(own.engine, own.folder, tmp_path / "backup.zip")
    (folder / RESTORING).mkdir(parents=True)
    for place in (folder, folder / RESTORING):
        shutil.copy(own.folder / KEY_FILE, place)
    with pytest.raises(InputError, match="cut short"):
        Store(folder)
    assert restore(tmp_path / "backup.zip", folder).problem is None
    assert list(folder.rglob(KEY_FILE)) == [folder / KEY_FILE]


def test_a_long_ledger_serves_at_once_and_releases_once_it_is_checked(site, new_site, monkeypatch):
    lot, go, catch_up = site.plant.rolled_lot(), threading.Event(), ChainIndex.catch_up
    monkeypatch.setattr(store, "FOLLOWED_AT_ONCE", 5)
    monkeypatch.setattr(ChainIndex, "catch_up", lambda *args: go.wait(30) and catch_up(*args))
    again = new_site()
    again.plant, site.plant.store = site.plant, again.service.store
    desk = Desk(again)
    assert desk.roll(None)["verdict"] == "pass"
    assert (
        "has checked 0 percent of its ledger" in desk.send(f"/lots/{lot.id}/decision", ruling="released").text
    )
    with site.plant.store.engine.begin() as connection:
        connection.exec_driver_sql("DROP TRIGGER entries_no_update")
        connection.exec_driver_sql("UPDATE entries SET who = who || 'x' WHERE kind = 'account'")
    with pytest.raises(Damaged, match="altered or forged"):
        site.plant.see(lambda view: view.signed(Account))
    with site.plant.store.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE entries SET who = rtrim(who, 'x') WHERE kind = 'account'")
    go.set()
    site.plant.store._filler.join()
    assert desk.release(lot.id)["state"] == "released"


def png(size, text=""):
    info, output = PngImagePlugin.PngInfo(), io.BytesIO()
    info.add_itxt("XML:com.adobe.xmp", text, zip=True)
    Image.new("1", size).save(output, "PNG", pnginfo=info)
    return file_of(output.getvalue(), "logo.png")


def test_odd_logos_and_passwords_get_a_clear_refusal(desk):
    assert "too much metadata" in desk.put("/plant/documents", logo=png((60, 15), "x" * 2_000_000)).text
    assert "16 million pixels" in desk.put("/plant/documents", logo=png((6000, 4000))).text
    assert "NUL" in desk.put("/plant/document-key", password="a\0b", file=file_of("x")).text
