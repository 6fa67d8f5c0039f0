"""Signatures as Poppler sees them, and barcodes as a reader does."""

import io
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
import zxingcpp
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from PIL import Image
from pypdf import PdfWriter

from tests.support.desk import Desk, file_of
from tests.support.press import BAD, Press
from tests.support.reference import ROOT, pages_of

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


def read_barcode(pdf):
    picture = subprocess.run(
        ["pdftoppm", "-r", "203", "-l", "1", "-gray"], input=pdf, capture_output=True, check=True
    )
    (found,) = zxingcpp.read_barcodes(
        Image.open(io.BytesIO(picture.stdout)), formats=zxingcpp.BarcodeFormat.Code128
    )
    return found.text


@pytest.mark.parametrize("number", ["A-7", "W" * 24, "4471", "L 7 Ñ", "批次七", "LONG-" * 24])
def test_the_station_takes_what_is_read_from_a_label_and_a_run_card(desk, number):
    screen = f"/stations/{desk.plant.station(port=None)}/screen"

    def scanned(pdf):
        assert (
            desk.site.post(desk.web, f"{screen}/touch", action="scan", text=read_barcode(pdf)).status_code
            == 200
        )
        return desk.web.get(f"{screen}/state").json["job"]

    assert scanned(desk.get(f"/lots/{desk.lot(number)}/label")).startswith(number)
    assert scanned(desk.get(f"/runs/{Press(desk, f'9{number[1:]}').id}/card")).startswith("Press 4")


def test_a_label_says_only_what_is_so(desk):
    def word(lot):
        return pages_of(desk.get(f"/lots/{lot}/label"))[0].split()[0]

    good, bad = desk.lot("A", [0.04] * 3), desk.lot("B", [BAD])
    assert [word(good), word(bad)] == ["HOLD", "HOLD"]
    desk.release(good)
    desk.post(f"/lots/{bad}/decision", ruling="rejected", reason="Runout.")
    assert [word(good), word(bad)] == ["RELEASED", "REJECTED"]
    desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    assert word(good) == "HOLD"
