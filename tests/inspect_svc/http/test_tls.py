"""`serve --tls`, over real sockets."""

import base64
import hashlib
import socket
import ssl
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta

import httpx
import pytest
import trustme
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, Encoding, pkcs12

from inspect_svc.ledger.store import Store
from inspect_svc.web.certificate import OWN_FILE, own_certificate, plants_certificate
from tests.support.plant import PASSWORD, Plant
from tests.support.processes import Process, client
from tolerances import InputError

NOW = datetime(2026, 3, 2, tzinfo=UTC)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tls") / "data"
    with closing(Store(folder)) as store:
        plant = Plant(store)
        plant.account("admin")
        token, lot = plant.token("engineer"), plant.lot()
    with Process("serve", folder, "--tls") as server:
        server.folder, server.token, server.lot = folder, token, lot
        yield server


@pytest.mark.slow
@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_a_strict_client_accepts_the_certificate_once_told_to_trust_it(served, name):
    strict = ssl.create_default_context(cafile=served.folder / OWN_FILE)
    strict.verify_flags |= ssl.VERIFY_X509_STRICT
    reply = httpx.get(f"https://{name}:{served.port}/healthz", verify=strict, trust_env=False)
    assert reply.json()["status"] == "ok"
    assert [each.name for each in served.folder.glob("*.pem")] == ["signing-key.pem"]


@pytest.mark.slow
def test_large_bodies_cross_whole_in_both_directions(served):
    content = hashlib.shake_256(b"seed").digest(6_000_000)
    with client(served.url, served.token) as http:
        file = {"name": "scan.bin", "base64": base64.b64encode(content).decode()}
        saved = http.post(
            "/api/v1/attachments", json={"of": str(served.lot.subject), "title": "Scan", "file": file}
        )
        assert saved.status_code == 200, saved.text
        assert http.get(f"/api/v1/attachments/{saved.json()['entry']}").content == content


@pytest.mark.slow
def test_silent_slow_and_wrong_callers_stall_nobody(served):
    with ExitStack() as stack:
        for start in (b"", b"\x16", b"\x16\x03\x01\x02\x00\x01", b"\x16" + bytes(range(200))):
            for _ in range(30):
                stack.enter_context(socket.create_connection(("127.0.0.1", served.port))).sendall(start)
        with client(served.url) as http:
            assert http.get("/healthz").status_code == 200
    with client(served.url) as http:
        assert http.get("/healthz").status_code == 200
    assert '"level": "error"' not in served.log.read_text()


@pytest.mark.slow
def test_plain_http_is_told_to_use_https(served):
    reply = httpx.get(f"http://127.0.0.1:{served.port}/", trust_env=False)
    assert (reply.status_code, "https://" in reply.text) == (400, True)


def test_a_browser_signs_in_over_tls_and_its_cookie_stays_there(served, browser):
    with browser.new_context(ignore_https_errors=True) as context:
        page = context.new_page()
        page.goto(f"{served.url}/lots")
        page.fill("[name=login]", "admin")
        page.fill("[name=password]", PASSWORD)
        page.press("[name=password]", "Enter")
        page.get_by_text("L-1").wait_for()
        assert [each["secure"] for each in context.cookies()] == [True]


def test_the_own_certificate_is_kept_until_it_lacks_a_name_or_runs_out_and_keeps_its_key(
    small_plant, tmp_path
):
    def shown(hosts, days=0):
        return own_certificate(tmp_path, small_plant.store.key, hosts, NOW + timedelta(days))

    first = shown(["qc", "10.0.0.5"])
    assert shown(["qc"], days=3000).chain == first.chain
    later = [shown(["qc_pc2"]), shown(["qc_pc2"], days=3640), shown(["qc_pc2"], days=-10)]
    assert len({each.chain[0].serial_number for each in (first, *later)}) == 4
    assert {each.fingerprint for each in later} == {first.fingerprint}
    with closing(Store(tmp_path / "other")) as other:
        assert own_certificate(tmp_path, other.key, ["qc_pc2"], NOW).fingerprint != first.fingerprint


@pytest.fixture
def issued(tmp_path):
    """One certificate of a plant's authority, in the files that people are handed."""
    leaf = trustme.CA().create_child_ca().issue_cert("qc.example")
    own, middle = (x509.load_pem_x509_certificate(each.bytes()) for each in leaf.cert_chain_pems)
    key, locked = (
        serialization.load_pem_private_key(leaf.private_key_pem.bytes(), None),
        BestAvailableEncryption(b"pw"),
    )
    files = {
        "key.pem": leaf.private_key_pem.bytes(),
        "locked.pem": key.private_bytes(Encoding.PEM, serialization.PrivateFormat.PKCS8, locked),
        "both.pem": leaf.private_key_and_cert_chain_pem.bytes().replace(b"\n", b"\r\n"),
        "backward.crt": middle.public_bytes(Encoding.PEM) + own.public_bytes(Encoding.PEM),
        "binary.cer": own.public_bytes(Encoding.DER),
        "server.pfx": pkcs12.serialize_key_and_certificates(b"qc", key, own, [middle], locked),
        "other.pem": trustme.CA().private_key_pem.bytes(),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    return own


@pytest.mark.parametrize(
    ("name", "key"),
    [("both.pem", None), ("server.pfx", None), ("backward.crt", "key.pem"), ("binary.cer", "locked.pem")],
)
def test_the_plants_certificate_is_read_in_each_usual_form(issued, tmp_path, name, key):
    found = plants_certificate(tmp_path / name, key and tmp_path / key, "pw")
    assert found.chain[0] == issued
    assert found.context(tmp_path).minimum_version >= ssl.TLSVersion.TLSv1_2


@pytest.mark.parametrize(
    ("name", "key", "remedy"),
    [
        ("server.pfx", None, "GEARQC_TLS_PASSWORD"),
        ("backward.crt", "locked.pem", "GEARQC_TLS_PASSWORD"),
        ("backward.crt", None, "--tls-key"),
        ("key.pem", "backward.crt", "--tls-key"),
        ("backward.crt", "other.pem", "for another key"),
        ("missing.pem", None, "Check its name"),
    ],
)
def test_a_certificate_that_cannot_serve_is_refused_with_the_remedy(issued, tmp_path, name, key, remedy):
    with pytest.raises(InputError, match=remedy):
        plants_certificate(tmp_path / name, key and tmp_path / key, "")
