"""The server among other programs, proxies, authorities and operating systems."""

import errno
import json
import mimetypes
import ssl
import subprocess
import sys
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path
from uuid import uuid4

import pytest
import serial
import sqlalchemy as sa
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from werkzeug.serving import make_server

from inspect_svc.errors import StoreError, Throttled
from inspect_svc.features.accounts.actions import AccountForm, save_account, sign_in_by_badge
from inspect_svc.features.stations.actions import StationForm, save_station
from inspect_svc.ledger.store import Store
from inspect_svc.sync.link import Link
from instruments.port import _why_not
from tests.support.plant import Plant
from tests.support.processes import Process, free_port
from tolerances import InputError


def test_signing_out_ends_the_sign_in_for_every_copy_of_its_cookie(site):
    client, elsewhere, copy = site.signed_in("admin"), site.signed_in("admin"), site.app.test_client()
    name = site.app.config["SESSION_COOKIE_NAME"]
    copy.set_cookie(name, client.get_cookie(name).value)
    assert copy.get("/lots").status_code == 200
    site.post(client, "/logout", "/lots")
    assert [each.get("/lots").status_code == 200 for each in (client, copy, elsewhere)] == [
        False,
        False,
        True,
    ]


def test_a_retired_station_loses_its_pins(site, tmp_path):
    site.plant.account("operator", badge="B-77", pin="2468")
    station = site.plant.station(remote=True)
    with site.served() as url, closing(Store(tmp_path / "pc", replica=True)) as store:
        with closing(Link(store, url, site.plant.token("station", station))) as link:
            assert sign_in_by_badge(store, "B-77", "2468", "")
            form = StationForm(name="Bench 1", gauge_id=site.plant.gauge, remote=True, active=False)
            site.plant.do(save_station, form, station)
            link.sync()
        with store.read() as view:
            assert view.connection.exec_driver_sql("SELECT count(*) FROM secrets").scalar() == 0


def test_a_new_pin_lifts_the_lockout(small_plant):
    small_plant.account("admin")
    operator = small_plant.account("operator", badge="B-77", pin="2468")
    for _ in range(5):
        with pytest.raises(InputError):
            sign_in_by_badge(small_plant.store, "B-77", "0000", "")
    with pytest.raises(Throttled):
        sign_in_by_badge(small_plant.store, "B-77", "2468", "")
    form = AccountForm(login="operator", name="Test operator", role="operator", badge="B-77", pin="1357")
    small_plant.do(save_account, form, operator.subject)
    assert sign_in_by_badge(small_plant.store, "B-77", "1357", "").subject == operator.subject


def test_too_many_readings_are_refused_unparsed(site):
    """The body is not JSON to its end, which a parser would have said."""
    body = b'{"part": "T-1", "readings": {"values": [' + b"0," * 20_000_000
    reply = site.with_token(site.plant.token("engineer")).post(
        "/api/v1/inspections", data=body, content_type="application/json"
    )
    assert reply.status_code == 422
    assert "readings at most" in reply.text


@pytest.mark.slow
def test_a_second_start_leaves_the_first_alone_and_the_log_is_kept(small_plant):
    station = small_plant.station(port=f"socket://127.0.0.1:{free_port()}")
    with Process("serve", small_plant.store.folder) as first:
        small_plant.set_bench(station)
        head = small_plant.see(lambda view: view.head())
        command = [sys.executable, "-m", "inspect_svc", "serve", "--data", small_plant.store.folder]
        second = subprocess.run(
            [*command, "--port", first.url.rpartition(":")[2]], capture_output=True, text=True
        )
    assert second.returncode == 2
    assert "running already" in second.stderr
    assert small_plant.see(lambda view: view.head()) == head
    assert json.loads((small_plant.store.folder / "gearqc.log").read_text().splitlines()[0])["level"]


def test_postgres_keeps_the_urls_options_and_ends_a_frozen_writer(postgres, tmp_path):
    url = postgres.new_database() + "?options=-c%20idle_in_transaction_session_timeout%3D1500"
    with closing(Store(tmp_path / "data", url)) as frozen, closing(Store(tmp_path / "data", url)) as other:
        with pytest.raises(StoreError), frozen.write():
            plant = Plant(other)  # waits for the lock that the frozen one holds
        assert plant.roll().evaluation.verdict == "pass"


def test_postgres_is_sent_no_options_at_start_up_and_limits_an_idle_writer(postgres, tmp_path):
    with closing(Store(tmp_path / "data", postgres.new_database())) as store, store.write() as tx:
        assert not tx.connection.connection.driver_connection.info.options
        assert tx.connection.exec_driver_sql("SHOW idle_in_transaction_session_timeout").scalar() == "20s"


def test_a_role_that_may_not_create_tables_is_told_so(postgres, gearqc):
    url, role = postgres.new_database(), f"role_{uuid4().hex}"
    with sa.create_engine(url.replace(":", "+psycopg:", 1), poolclass=sa.NullPool).begin() as connection:
        connection.exec_driver_sql(f"CREATE ROLE {role} LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC")
    Store(Path("data")).close()
    result = gearqc("move", "--to", url.replace("gearqc@", f"{role}@"), "--data", "data")
    assert result.exit_code == 2
    assert "may not create" in result.output


def own_authority(folder):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Test Works")
    now, day = datetime.now(UTC), timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
        .sign(key, hashes.SHA256())
    )
    pem, private = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    (folder / "ca.pem").write_bytes(certificate.public_bytes(pem))
    (folder / "ca.key").write_bytes(key.private_bytes(pem, private, serialization.NoEncryption()))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "ca.pem", folder / "ca.key")
    return context


def test_a_private_authority_is_named_as_the_cause_and_can_be_trusted(site, tmp_path):
    station = site.plant.station(remote=True)
    token = site.plant.token("station", station)
    server = make_server("127.0.0.1", 0, site.app, threaded=True, ssl_context=own_authority(tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"https://127.0.0.1:{server.port}"
    try:
        with closing(Store(tmp_path / "pc", replica=True)) as store:
            with pytest.raises(InputError, match=r"not trusted.*GEARQC_CA_FILE"):
                Link(store, url, token)
            with closing(Link(store, url, token, ca_file=tmp_path / "ca.pem")) as link:
                assert link.station_id == station
    finally:
        server.shutdown()
        server.server_close()


def test_host_names_as_plants_have_them(new_site):
    client = new_site(allowed_hosts="QC_PC1").app.test_client()
    expected = {"qc_pc1:8000": 200, "[::1]:8000": 200, "localhost": 200, "qc_pc2": 400, "qc_pc1/x": 400}
    assert {host: client.get("/healthz", headers={"Host": host}).status_code for host in expected} == expected


def test_a_401_says_how_to_sign_in(site):
    reply = site.app.test_client().get("/api/v1/lots")
    assert reply.status_code == 401
    assert reply.headers["WWW-Authenticate"].split()[0] == "Bearer"


def test_scripts_are_scripts_whatever_the_registry_says(new_site):
    mimetypes.add_type("text/plain", ".js")
    site = new_site()
    script = next(Path(site.app.static_folder).glob("*.js"))
    with site.app.test_client().get(f"/static/{script.name}") as reply:
        assert reply.mimetype == "text/javascript"


@pytest.mark.parametrize(
    ("error", "says"),
    [
        (serial.SerialException(errno.EBUSY, "Das Gerät ist belegt"), "another program"),
        (serial.SerialException(errno.EACCES, "Permiso denegado"), "no permission"),
        (
            serial.SerialException("'COM3': PermissionError(13, 'Zugriff verweigert', None, 5)"),
            "another program",
        ),
    ],
)
def test_a_ports_error_is_understood_in_any_language(error, says):
    assert _why_not(error).startswith(says)


@pytest.mark.slow
def test_the_demo_starts_in_a_new_folder(tmp_path):
    with Process("demo", tmp_path / "demo"):
        assert (tmp_path / "demo" / "gearqc.log").exists()
