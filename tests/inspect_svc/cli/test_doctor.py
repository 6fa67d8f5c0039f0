"""Each fault is planted, and must be named with its remedy. A sound installation has none."""

import json
import shutil
import socket
import sys
from contextlib import closing
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
import trustme

from inspect_svc.features.alerts.actions import AlertSettings, set_alerts
from inspect_svc.jobs.daily_backups import back_up
from inspect_svc.pairing import Pairing
from inspect_svc.settings import load_settings
from inspect_svc.sync.connection import save_pairing
from tests.support.floor_pc import FloorPc
from tests.support.listeners import Mail
from tests.support.plant import PART
from tests.support.processes import Process, free_port, wait_for


@pytest.fixture
def doctor(gearqc, small_plant):
    def examine(folder=small_plant.store.folder, **settings):
        if folder.is_dir():
            lines = {"listen": f"127.0.0.1:{free_port()}"} | settings
            (folder / "settings.txt").write_text(
                "".join(f"GEARQC_{name}={value}\n" for name, value in lines.items())
            )
        result = gearqc("doctor", "--data", folder, "--json")
        findings = json.loads(result.stdout)["findings"]
        assert result.exit_code == any(each["level"] == "fault" for each in findings)
        return "\n".join("{level} {check}: {message}".format(**each) for each in findings)

    return examine


@pytest.mark.slow
def test_a_sound_server_is_checked_as_it_was_started_and_no_record_changes(small_plant, gearqc, tmp_path):
    folder, head = small_plant.store.folder, small_plant.see(lambda view: view.head())
    with Process("serve", folder, "--tls", "--backup-to", "backups") as server:
        wait_for(lambda: list(tmp_path.glob("backups/*.zip")))
        with Process("serve", folder):
            (folder / "settings.txt").write_text("GEARQC_LISTEN=127.0.0.1:1")
        result = gearqc("doctor", "--data", folder)
    assert "has changed since gearqc last started" in result.output
    assert result.exit_code == 0, result.output
    assert f"answers at {server.url}" in result.output
    assert "on the data's own disk" in result.output
    assert small_plant.see(lambda view: view.head()) == head
    assert "Nothing answers" in gearqc("doctor", "--data", folder).output


def test_a_wrong_folder_or_setting_is_named_and_nothing_is_made(doctor, tmp_path):
    assert "--data" in doctor(tmp_path / "typo")
    assert not (tmp_path / "typo").exists()
    assert "fault settings" in doctor(bakup_to="x")


def test_a_port_that_another_program_or_plant_has(doctor, new_site, tmp_path):
    with new_site(tmp_path / "other").served() as url:
        assert "fault port: Another program" in doctor(listen=url.removeprefix("http://"))


def test_a_service_that_cannot_start_gives_its_last_failure(doctor, small_plant):
    (small_plant.store.folder / "service.log").write_text("earlier\nThe database cannot be reached.\n")
    assert "Its last failure: The database cannot be reached." in doctor()


def test_gauges_that_are_gone(doctor, small_plant):
    with socket.create_server(("127.0.0.1", 0)) as there:
        ports = {
            "A": "COM77",
            "B": f"socket://127.0.0.1:{free_port()}",
            "C": f"socket://127.0.0.1:{there.getsockname()[1]}",
        }
        for name, port in ports.items():
            small_plant.station(name, port=port)
        small_plant.station("Elsewhere", port="COM78", remote=True)
        said = doctor()
    assert "fault gauges: COM77, of A, is not on this PC" in said
    assert "of B, does not answer" in said
    assert "of C, is there" in said
    assert "COM78" not in said
    assert "warning floor PCs: Elsewhere has never called" in said


@pytest.mark.parametrize(("days", "expected"), [(-1, "fault clock"), (400, "warning clock"), (0, "ok clock")])
def test_the_clock_against_the_last_entry(doctor, small_plant, monkeypatch, days, expected):
    now = small_plant.store.clock() + timedelta(days)
    monkeypatch.setattr("inspect_svc.clock.now", lambda: now)
    assert expected in doctor()


@pytest.mark.parametrize(
    ("free", "expected"), [(1e6, "fault disk"), (5e8, "warning disk"), (5e10, "ok disk")]
)
def test_the_disk(doctor, monkeypatch, free, expected):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=free))
    assert expected in doctor()


def test_a_key_that_others_can_read(doctor, small_plant):
    key = small_plant.store.folder / "signing-key.pem"
    assert "Other users can read" not in doctor()
    if sys.platform == "win32":
        from inspect_svc.rights import set_rights

        set_rights(key, "D:P(A;;FA;;;WD)")
    else:
        key.chmod(0o644)
    assert f"fault rights: Other users can read {key}" in doctor()


def test_a_database_that_was_swapped_for_an_older_one(doctor, small_plant, gearqc, tmp_path):
    gearqc("backup", "b.zip", "--data", "data")
    gearqc("restore", "b.zip", "--data", "older")
    for _ in range(3):
        small_plant.token("auditor")
    for path in small_plant.store.folder.glob("checkpoint*"):
        shutil.copy(path, tmp_path / "older")
    assert "fault ledger: The ledger no longer holds" in doctor(tmp_path / "older")


def test_backups_that_are_off_unwritable_or_old(doctor, small_plant, tmp_path):
    assert "warning backups: No daily backup" in doctor()
    assert "fault backups: Backups cannot be written" in doctor(backup_to=tmp_path / "unplugged")
    then = datetime.now(UTC) - timedelta(3)
    back_up(load_settings(small_plant.store.folder), tmp_path / "b", then, lambda share: None)
    assert f"fault backups: The last good backup is of {then:%Y-%m-%d}" in doctor(backup_to=tmp_path / "b")


def test_tls_that_is_missing_or_has_run_out(doctor, tmp_path):
    assert "warning tls: Passwords" in doctor(listen=f"0.0.0.0:{free_port()}")
    old = trustme.CA().issue_cert("qc.example", not_after=datetime(2020, 5, 4, tzinfo=UTC))
    old.private_key_and_cert_chain_pem.write_to_path(tmp_path / "old.pem")
    assert "fault tls: The server's certificate has its last day on 2020-05-04" in doctor(
        tls_cert=tmp_path / "old.pem"
    )


def test_a_certificate_for_another_name_and_an_authority_that_is_not_there(doctor, tmp_path):
    trustme.CA().issue_cert("*.works.example").private_key_and_cert_chain_pem.write_to_path(
        tmp_path / "c.pem"
    )
    assert "ok tls" in doctor(tls_cert=tmp_path / "c.pem", public_url="https://qc.works.example")
    assert "fault tls: The certificate is not for qc" in doctor(
        tls_cert=tmp_path / "c.pem", public_url="https://qc"
    )
    assert "Check GEARQC_CA_FILE" in doctor(ca_file="nope.pem")


def test_a_name_that_no_font_can_print(doctor, small_plant):
    assert "ok fonts" in doctor()
    small_plant.part(PART | {"number": "X-1", "name": "\U00020bb7"})
    assert "warning fonts" in doctor()


def test_the_mail_server_is_tried_but_sent_nothing(doctor, small_plant):
    with closing(Mail()) as mail:
        small_plant.do(set_alerts, AlertSettings(email=mail.settings))
        assert "ok mail: The mail server" in doctor()
    assert mail.got == []
    assert "fault mail: 127.0.0.1 cannot be reached" in doctor()


@pytest.mark.slow
def test_a_floor_pc_with_a_wrong_clock_a_cut_link_or_a_wrong_token(gearqc, site, tmp_path):
    site.plant.account("operator", badge="B-77", pin="2468")
    with site.served() as url, closing(FloorPc(site, url, tmp_path, "East")) as pc:

        def doctor():
            return gearqc("doctor", "--data", pc.store.folder).output

        site.service.store.clock = lambda: datetime.now(UTC) + timedelta(hours=2)
        assert "knows this PC as East" in doctor()
        assert "This PC's clock is 120 minutes behind the server's" in doctor()
        pc.relay.mode = "cut"
        pc.roll("fail")
        assert "cannot be reached" in doctor()
        assert "wait for the server" in doctor()
        assert "gearqc station" in gearqc("serve", "--data", pc.store.folder, "--port", 0).output
        save_pairing(pc.store.folder, Pairing(url, "gq_revoked"))
        assert "does not accept this station's token" in doctor()
