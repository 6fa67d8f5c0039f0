"""The key that signs issued PDFs: a P-256 key of gearqc's own making, or the plant's PKCS#12.

It is kept in the database, locked with a secret from the ledger's key. So every server has it, and so does a backup.
"""

import base64
from datetime import timedelta
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.models import DocumentKey
from inspect_svc.features.plant.queries import PLANT_ID, plant_of
from inspect_svc.ledger.entries import Actor, Entry, Reader, Writer
from inspect_svc.ledger.signing import PublicKey
from inspect_svc.ledger.store import SYSTEM, Store
from inspect_svc.ledger.uploads import Upload
from inspect_svc.ledger.working_state import WorkingState
from tolerances.errors import InputError
from tolerances.model import Model

_PURPOSE = "documents"
_LIFE = timedelta(days=30 * 365)  # a reader doubts a signature whose certificate has run out
_ENDORSEMENT = "gearqc ledger key: "
_LONGEST_NAME = 64  # bytes, in a certificate
_DOCUMENT_USES = {
    "2.5.29.37.0",  # any
    "1.3.6.1.5.5.7.3.3",  # code signing
    "1.3.6.1.5.5.7.3.4",  # email
    "1.3.6.1.5.5.7.3.36",  # document signing, RFC 9336
    "1.2.840.113583.1.1.5",  # Adobe's
    "1.3.6.1.4.1.311.10.3.12",  # Microsoft's
}
DOCUMENT_KEY: WorkingState[str] = WorkingState("document key", str)  # a locked PKCS#12, in base64


class KeyForm(Model):
    password: str = Field("", max_length=200, description="Of the PKCS#12 file.")


def _statement(certificate_sha256: str) -> bytes:
    return f"gearqc document certificate {certificate_sha256}".encode()


def _self_made(view: Reader) -> tuple[Any, x509.Certificate, list[x509.Certificate]]:
    key = ec.generate_private_key(ec.SECP256R1())
    plant = plant_of(view).name.encode()[:_LONGEST_NAME].decode(errors="ignore") or "gearqc"
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, plant)])
    usage = x509.KeyUsage(True, True, *[False] * 7)  # digital signature and content commitment
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(view.now - timedelta(days=1))
        .not_valid_after(view.now + _LIFE)
        .add_extension(usage, critical=True)
        .sign(key, hashes.SHA256())
    )
    return key, certificate, []


def _is_for_documents(certificate: x509.Certificate) -> bool:
    for use in (each.value for each in certificate.extensions):
        if isinstance(use, x509.KeyUsage) and not (use.digital_signature or use.content_commitment):
            return False
        if isinstance(use, x509.ExtendedKeyUsage) and _DOCUMENT_USES.isdisjoint(
            each.dotted_string for each in use
        ):
            return False
    return True


def _from_file(
    view: Reader, file: Upload, password: str
) -> tuple[Any, x509.Certificate, list[x509.Certificate]]:
    if "\0" in password:
        raise InputError("The password holds a NUL character, which no PKCS#12 file can have. Retype it.")
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(file.content, password.encode() or None)
    except ValueError:
        raise InputError(
            f"{file.name} is not a PKCS#12 file, or its password is another. Check both."
        ) from None
    if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise InputError(
            f"{file.name} holds no RSA or ECDSA key with its certificate, and PDF readers take no other."
        )
    if not certificate.not_valid_before_utc <= view.now < certificate.not_valid_after_utc:
        raise InputError(f"The certificate in {file.name} is not valid today. Get a current one.")
    if not _is_for_documents(certificate):
        raise InputError(
            f"The certificate in {file.name} is not for signing documents, so Acrobat would reject it. It may be a "
            "web server's. Ask your certificate authority for a document-signing one."
        )
    return key, certificate, chain


def _made(store: Store, file: Upload | None, password: str) -> tuple[DocumentKey, str]:
    """Give a key's description, and the key itself under lock. Opening a file may take seconds."""
    with store.read() as view:
        key, certificate, chain = _from_file(view, file, password) if file else _self_made(view)
    lock = serialization.BestAvailableEncryption(store.key.derive(_PURPOSE).encode())
    about = DocumentKey(
        subject=certificate.subject.rfc4514_string(),
        sha256=certificate.fingerprint(hashes.SHA256()).hex(),
        expires=certificate.not_valid_after_utc,
        self_made=file is None,
    )
    return about, base64.b64encode(
        pkcs12.serialize_key_and_certificates(None, key, certificate, chain, lock)
    ).decode()


def _keep(tx: Writer, about: DocumentKey, locked: str) -> Entry[DocumentKey]:
    DOCUMENT_KEY.set(tx, locked)
    return tx.append(about, PLANT_ID)


def set_document_key(store: Store, actor: Actor, form: KeyForm, file: Upload | None) -> Entry[DocumentKey]:
    """Replace the key that signs reports. Without a file, a new key is made. What was issued keeps its signature."""
    made = _made(store, file, form.password)
    with store.write(actor) as tx:
        return _keep(tx, *made)


def require_document_key(store: Store) -> None:
    """Make the key that signs reports, if there is none yet."""
    with store.read() as view:
        if DOCUMENT_KEY.get(view):
            return
    made = _made(store, None, "")
    with store.write(SYSTEM) as tx:
        if not DOCUMENT_KEY.get(tx):
            _keep(tx, *made)


def _signer(store: Store, view: Reader) -> Any:
    from reports.pdf.signatures import signer_of

    return signer_of(base64.b64decode(DOCUMENT_KEY.get(view) or ""), store.key.derive(_PURPOSE))


def certificate_of(store: Store) -> bytes:
    """Give the signing certificate in DER, for a customer's PDF reader to trust."""
    require_document_key(store)
    with store.read() as view:
        return bytes(_signer(store, view).signing_cert.dump())


def sign_document(store: Store, view: Reader, pdf: bytes, actor: Actor) -> bytes:
    from reports.pdf.signatures import signed

    signer = _signer(store, view)
    if signer.signing_cert.not_valid_after <= view.now:
        raise Conflict(
            "The certificate that signs reports has run out. Have an admin replace it, under Settings."
        )
    endorsement = store.key.sign(_statement(signer.signing_cert.sha256.hex()))
    return signed(pdf, signer, actor.name, _ENDORSEMENT + endorsement.hex())


def is_endorsed(key: PublicKey, certificate_sha256: str, endorsement: str) -> bool:
    """Tell whether the ledger that has this key vouched for the certificate."""
    try:
        return key.signed(
            _statement(certificate_sha256), bytes.fromhex(endorsement.removeprefix(_ENDORSEMENT))
        )
    except ValueError:
        return False
