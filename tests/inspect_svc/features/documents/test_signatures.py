"""Signatures, as Poppler sees them."""

import io
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pypdf import PdfWriter

from tests.support.desk import Desk, file_of
from tests.support.reference import ROOT

pytestmark = pytest.mark.needs("Poppler")


def pdfsig(path):
    return subprocess.run(["pdfsig", "-nocert", path], capture_output=True, text=True, check=False).stdout


def issued(desk, folder, number="A"):
    desk.certified(number)
    (path := folder / f"{number}.pdf").write_bytes(desk.get(f"/reports/{desk.number}"))
    return path


def test_a_certificate_verifies_and_an_edited_one_does_not(desk, gearqc, tmp_path):
    path, key = issued(desk, tmp_path), tmp_path / "key.pem"
    key.write_bytes(desk.plant.store.key.public.pem)
    for words in ("Signature is Valid", "Total document signed", "ETSI.CAdES.detached", "Test Works"):
        assert words in pdfsig(path)
    assert "That is this plant's" in gearqc("verify", path, "--key", key).stdout
    assert gearqc("verify", path).exit_code == 0
    assert gearqc("verify", path, "--key", ROOT / "tests/releases/1.0.0/public-key.pem").exit_code == 1

    whole = path.read_bytes()
    path.write_bytes(whole.replace(b"Certificate of conformance", b"Certificate of conformancy"))
    assert "Digest Mismatch" in pdfsig(path)
    assert "was changed" in gearqc("verify", path).stdout
    added = PdfWriter(io.BytesIO(whole), incremental=True)
    added.add_blank_page()
    added.write(path)
    assert "Not total document signed" in pdfsig(path)
    for content in (path.read_bytes(), whole[:5000], desk.get("/draft", kind="lot", of=desk.lot("B"))):
        path.write_bytes(content)
        assert gearqc("verify", path).exit_code == 1


def test_the_plants_own_key_signs_and_is_in_its_backup(desk, new_site, gearqc, tmp_path):
    key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Quality Office")])
    certificate = x509.CertificateBuilder(
        name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(9)
    )
    lock = serialization.BestAvailableEncryption(b"secret")
    file = file_of(
        pkcs12.serialize_key_and_certificates(None, key, certificate.sign(key, hashes.SHA256()), [], lock)
    )
    assert (
        "password" in desk.api.put("/api/v1/plant/document-key", json={"file": file, "password": "typo"}).text
    )
    assert (
        desk.api.put("/api/v1/plant/document-key", json={"file": file, "password": "secret"}).status_code
        == 200
    )
    assert gearqc("backup", "copy.zip", "--data", desk.plant.store.folder).exit_code == 0
    assert gearqc("restore", "copy.zip", "--data", tmp_path / "restored").exit_code == 0
    restored = new_site(tmp_path / "restored")
    restored.plant, desk.plant.store = desk.plant, restored.service.store
    desk = Desk(restored)
    said = pdfsig(issued(desk, tmp_path))
    assert "Quality Office" in said
    assert "Signature is Valid" in said
    desk.plant.later(days=10)
    assert "has run out" in desk.refusal("/reports", kind="lot", of=desk.lot("B"))


@pytest.mark.parametrize(
    ("use", "status"),
    [
        (x509.ExtendedKeyUsage([x509.OID_SERVER_AUTH, x509.OID_CLIENT_AUTH]), 422),
        (x509.KeyUsage(False, False, True, *[False] * 6), 422),
        (x509.ExtendedKeyUsage([x509.OID_CLIENT_AUTH, x509.OID_EMAIL_PROTECTION]), 200),
    ],
    ids=["web server", "encryption", "person"],
)
def test_only_a_certificate_for_documents_is_taken(desk, use, status):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "qc.example")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(9))
    certificate = builder.add_extension(use, critical=False).sign(key, hashes.SHA256())
    file = pkcs12.serialize_key_and_certificates(None, key, certificate, [], serialization.NoEncryption())
    reply = desk.api.put("/api/v1/plant/document-key", json={"file": file_of(file)})
    assert (reply.status_code, "not for signing documents" in reply.text) == (status, status == 422)
