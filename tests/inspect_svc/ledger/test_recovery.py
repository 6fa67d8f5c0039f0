"""A database that was edited, cut, replaced or damaged: what is refused, and the way back."""

import shutil
import sqlite3
from contextlib import closing

import pytest
import sqlalchemy as sa

from inspect_svc.errors import Damaged
from inspect_svc.features.accounts.actions import (
    actor_of_token,
    issue_token,
    revoke_token,
    set_password,
    sign_in,
)
from inspect_svc.features.accounts.models import TokenForm
from inspect_svc.features.documents import actions
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.lots.models import Decision
from inspect_svc.ledger import store as store_module
from inspect_svc.ledger import verifying
from inspect_svc.ledger.entries import Writer
from inspect_svc.ledger.models import Upgrade
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import PASSWORD
from tests.support.tampering import without_triggers
from tolerances import InputError


def edit(plant, *statements):
    with without_triggers(plant) as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)
        connection.commit()


def issue(plant, kind, lot):
    return actions.issue(plant.store, plant.actor, actions.IssueForm(), kind, lot.id, "")


def test_a_hidden_fail_does_not_release_the_lot(plant):
    lot = plant.rolled_lot(verdicts=("pass", "fail", "pass"))
    edit(plant, "UPDATE inspections SET verdict = 'pass'", "UPDATE lots SET state = 'accepted', failed = 0")
    with pytest.raises(Damaged, match="reindex"):
        plant.decide(lot)
    assert plant.store.reindex("a test")[0].startswith("Lot L-1 was accepted (3 inspected, 0 failed")
    assert verify_ledger(plant.store).problem is None
    with pytest.raises(InputError):
        plant.decide(lot)


def test_a_hidden_scrap_decision_gets_no_certificate(plant):
    lot = plant.rolled_lot()
    plant.decide(lot, "scrap", reason="Cracks.")
    edit(
        plant,
        "UPDATE entries SET subject = upper(subject) WHERE kind = 'decision'",
        "UPDATE lots SET state = 'released'",
    )
    with pytest.raises(Damaged):
        issue(plant, "certificate", lot)


def test_a_hidden_revocation_lets_no_token_in(plant):
    token, secret = plant.do(issue_token, TokenForm(name="old", role="engineer"))
    plant.do(revoke_token, token.subject)
    edit(plant, "UPDATE entries SET subject = upper(subject) WHERE why = 'revoked'")
    with pytest.raises(Damaged):
        plant.see(actor_of_token, secret)


def test_a_copied_password_lets_no_one_in_until_it_is_set_again(plant):
    admin, _ = plant.account("admin", password="only the admin knows"), plant.account("operator")
    theirs = f"SELECT hash FROM secrets WHERE owner != '{admin.subject.hex}'"
    edit(plant, f"UPDATE secrets SET hash = ({theirs})")
    with pytest.raises(InputError):
        sign_in(plant.store, "admin", PASSWORD, "")
    plant.store.reindex("a test")
    assert "password of admin" in verify_ledger(plant.store).problem
    plant.do(set_password, "admin", "a new one altogether")
    assert verify_ledger(plant.store).problem is None


def test_a_cut_tail_does_not_heal_and_resuming_is_on_record(plant, gearqc, database):
    first = issue(plant, "lot", plant.lot()).seq
    for _ in range(5):
        plant.roll("fail")
    seq = plant.see(lambda view: view.head()).seq
    with plant.store.engine.begin() as connection:
        sqlite = plant.store.engine.name == "sqlite"
        connection.exec_driver_sql(
            "DROP TRIGGER " + ("entries_no_delete" if sqlite else "entries_unchanging ON entries")
        )
        connection.exec_driver_sql(f"DELETE FROM entries WHERE seq >= {first}")
    with pytest.raises(Damaged, match="gearqc resume"):
        plant.roll()

    def run(*words):
        return gearqc(*words, "--data", plant.store.folder, env={"GEARQC_DATABASE_URL": database})

    assert run("verify").exit_code == 1
    assert run("reindex").exit_code == 2
    assert run("resume", "--reason", "The disk failed.").exit_code == 0
    verified = run("verify")
    assert verified.exit_code == 0
    assert f"The disk failed. A ledger that reached entry {seq} was given up" in " ".join(
        verified.output.split()
    )
    assert "nothing to resume" in run("resume", "--reason", "Once more.").output
    with closing(Store(plant.store.folder, database)) as plant.store:
        assert plant.roll().evaluation.verdict == "pass"
        assert verify_ledger(plant.store).problem is None
        with (
            pytest.raises(sa.exc.DBAPIError, match="never changes"),
            plant.store.engine.begin() as connection,
        ):
            connection.exec_driver_sql("DELETE FROM readings")


@pytest.mark.parametrize("change", ["who = 'x'", "body = x'00'"])
def test_an_altered_entry_is_never_taken_as_it_is(small_plant, gearqc, change):
    edit(small_plant, f"UPDATE entries SET {change} WHERE seq = 3")
    for command in (["resume", "--reason", "A typo."], ["reindex"]):
        refused = gearqc(*command, "--data", "data")
        assert refused.exit_code == 2
        assert "altered at or before entry 3" in refused.output
    assert gearqc("export", "out.csv", "--data", "data").exit_code == 0


def test_a_mistyped_checkpoint_is_named_and_stops_no_work(small_plant, tmp_path):
    file = tmp_path / "data" / "checkpoint.txt"
    file.write_text("9" + file.read_text().strip())
    assert "checkpoint.txt" in verify_ledger(small_plant.store).problem
    with closing(Store(tmp_path / "data")) as small_plant.store:
        assert small_plant.decide(small_plant.rolled_lot()).doc.ruling == "released"


@pytest.mark.parametrize("change", ["DROP TABLE sessions", "UPDATE alembic_version SET version_num = '0001'"])
def test_a_missing_table_or_a_false_version_is_named(plant, change):
    edit(plant, change)
    with closing(Store(plant.store.folder, plant.store.engine.url, read_only=True)) as store:
        assert "is not as gearqc made it" in verify_ledger(store).problem


def test_an_invented_secret_is_named_and_reindex_removes_it(plant):
    plant.account("admin")
    edit(plant, f"INSERT INTO secrets VALUES ('{'f' * 32}', 'token', 'x')")
    assert "gearqc reindex" in verify_ledger(plant.store).problem
    plant.store.reindex("a test")
    assert verify_ledger(plant.store).problem is None


def test_an_older_database_put_in_place_saves_nothing_and_is_not_healthy(site, new_site, tmp_path):
    lot, file = site.plant.rolled_lot(), tmp_path / "data" / "gearqc.sqlite"
    site.plant.decide(lot)
    with closing(sqlite3.connect(file)) as now, closing(sqlite3.connect(tmp_path / "old")) as old:
        now.backup(old)
    site.plant.calibrate(site.plant.master, "out_of_tolerance")
    site.service.close()
    shutil.copy(tmp_path / "old", file)
    again = new_site()
    site.plant.store = again.service.store
    with pytest.raises(Damaged, match="Restore the latest backup"):
        issue(site.plant, "certificate", lot)
    assert again.app.test_client().get("/healthz").status_code >= 500


def zero_an_index(file):
    with closing(sqlite3.connect(file)) as database:
        (page,) = database.execute(
            "SELECT rootpage FROM sqlite_master WHERE name = 'entries_by_label'"
        ).fetchone()
        (size,) = database.execute("PRAGMA page_size").fetchone()
    with file.open("r+b") as stored:
        stored.seek((page - 1) * size)
        stored.write(bytes(size))


def cut_short(file):
    file.write_bytes(file.read_bytes()[:20_000])


@pytest.mark.parametrize("damage", [zero_an_index, cut_short])
def test_a_damaged_file_fails_verify_and_its_backup_says_so(small_plant, gearqc, damage):
    small_plant.store.close()
    damage(small_plant.store.folder / "gearqc.sqlite")
    assert gearqc("verify", "--data", "data").exit_code == 1
    backup = gearqc("backup", "backup.zip", "--data", "data")
    assert backup.exit_code == 1
    assert "DAMAGED" in backup.output
    assert gearqc("restore", "backup.zip", "--data", "new").exit_code != 0


def test_a_server_whose_index_is_damaged_is_not_healthy(site, tmp_path):
    site.service.store.close()
    zero_an_index(tmp_path / "data" / "gearqc.sqlite")
    assert site.app.test_client().get("/healthz").status_code >= 500


def test_no_report_number_comes_twice_however_often_a_backup_is_restored(small_plant, gearqc, tmp_path):
    lot = small_plant.rolled_lot()
    assert gearqc("backup", "backup.zip", "--data", "data").exit_code == 0
    numbers = {issue(small_plant, "lot", lot).doc.number}
    for folder in ("first", "second"):
        assert gearqc("restore", "backup.zip", "--data", folder).exit_code == 0
        with closing(Store(tmp_path / folder)) as small_plant.store:
            numbers.add(issue(small_plant, "lot", lot).doc.number)
            assert "Restored from the backup backup.zip" in verify_ledger(small_plant.store).notes[0]
    assert len(numbers) == 3


def test_verify_and_export_need_no_private_key(small_plant, gearqc, tmp_path):
    small_plant.roll("fail")
    (tmp_path / "public.pem").write_bytes(small_plant.store.key.public.pem)
    (tmp_path / "data" / "signing-key.pem").unlink()
    assert gearqc("verify", "--data", "data", "--key", "public.pem").exit_code == 0
    assert gearqc("export", "out.csv", "--data", "data").exit_code == 0
    assert "fail" in (tmp_path / "out.csv").read_text()
    assert not (tmp_path / "data" / "signing-key.pem").exists()


def test_a_corrected_rule_is_no_tampering_and_the_upgrade_names_the_lot(plant, database, monkeypatch):
    lot = plant.rolled_lot(verdicts=("pass", "fail", "pass"))
    report = issue(plant, "lot", lot)
    files = "SELECT sha256, content FROM files ORDER BY sha256"
    before = plant.see(lambda view: view.connection.exec_driver_sql(files).all())
    edit(plant, "UPDATE lots SET state = 'accepted', failed = 0")  # as a faulty older rule left it
    for module in (store_module, verifying):
        monkeypatch.setattr(module, "CACHE_VERSION", 99)
    assert verify_ledger(plant.store).problem is None
    with closing(Store(plant.store.folder, database)) as upgraded, upgraded.read() as view:
        (change,) = view.every(Upgrade)[-1].doc.changes
        assert change.startswith("Lot L-1 was accepted")
        assert "and is failed (3 inspected, 1 failed" in change
        assert view.connection.exec_driver_sql(files).all() == before
        assert issued(view, lot.id)[0].doc == report.doc
        assert verify_ledger(upgraded).problem is None


def test_the_ledger_page_lists_the_lots_that_a_rebuild_changed(site):
    site.plant.rolled_lot(verdicts=("pass", "fail", "pass"))
    edit(site.plant, "UPDATE lots SET state = 'accepted'")
    site.plant.store.reindex("an upgrade")
    assert "Lot L-1 was accepted" in site.signed_in("admin").get("/ledger").text


def test_code_that_forgets_to_check_a_lot_still_cannot_decide_one_with_a_hidden_fail(small_plant):
    lot = small_plant.rolled_lot(verdicts=("pass", "fail", "pass"))
    edit(small_plant, "UPDATE inspections SET verdict = 'pass'")
    with pytest.raises(Damaged):
        small_plant.do(Writer.append, Decision(ruling="released", review_id=None), lot.id)
