"""The certificate that the server shows: the plant's, or one of its own."""

import ssl
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from ipaddress import ip_address
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12

from inspect_svc.files import write_private
from inspect_svc.ledger.signing import SigningKey
from inspect_svc.settings import Settings
from inspect_svc.trust import key_fingerprint
from tolerances.errors import InputError

OWN_FILE = "tls-certificate.crt"
RENEW_WITHIN = timedelta(days=30)
_LIFE = timedelta(days=3650)
_SLACK = timedelta(days=2)  # for a browser whose clock is behind


@dataclass(frozen=True)
class ServerCertificate:
    key: PrivateKeyTypes
    chain: list[x509.Certificate]  # the server's own comes first

    @property
    def fingerprint(self) -> str:
        return key_fingerprint(self.chain[0])

    @property
    def ends(self) -> datetime:
        return self.chain[0].not_valid_after_utc

    def trouble(self, now: datetime) -> str:
        if self.ends - now > RENEW_WITHIN:
            return ""
        return f"The server's certificate has its last day on {self.ends:%Y-%m-%d}. Replace it, and restart gearqc."

    def is_for(self, host: str) -> bool:
        with suppress(x509.ExtensionNotFound):
            names = self.chain[0].extensions.get_extension_for_class(x509.SubjectAlternativeName).value
            return bool({host, f"*.{host.partition('.')[2]}"} & {str(each.value).lower() for each in names})
        return False

    def context(self, folder: Path) -> ssl.SSLContext:
        """`ssl` reads keys only from files, so one is written for a moment."""
        pem = self.key.private_bytes(
            Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        path, context = folder / "tls-loading.pem", ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        try:
            write_private(path, pem + b"".join(each.public_bytes(Encoding.PEM) for each in self.chain))
            context.load_cert_chain(path)
        except ssl.SSLError as error:
            raise InputError(
                f"The certificate cannot be used for TLS ({error.reason}). Ask for a new one."
            ) from None
        finally:
            path.unlink(missing_ok=True)
        return context


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its name and rights.") from None


def _certificates(content: bytes) -> list[x509.Certificate]:
    if b"-----BEGIN" in content:
        return x509.load_pem_x509_certificates(content)
    return [x509.load_der_x509_certificate(content)]


def plants_certificate(path: Path, key_path: Path | None, password: str) -> ServerCertificate:
    """Read a PKCS#12 file, or a certificate with its PEM key in the same file or another."""
    content, secret = _read(path), password.encode() or None
    pem_key = _read(key_path) if key_path else content
    try:
        if key_path or b"-----BEGIN" in content:
            key: PrivateKeyTypes | None = serialization.load_pem_private_key(
                pem_key, secret if b"ENCRYPTED" in pem_key else None
            )
            chain = _certificates(content)
        else:
            key, own, others = pkcs12.load_key_and_certificates(content, secret)
            chain = [own, *others] if own else others
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key, chain = None, []
    if key is None:
        raise InputError(
            f"{path}: no certificate and key could be read. If the key has a password, put it in GEARQC_TLS_PASSWORD. "
            "If it is in a file of its own, name that with --tls-key."
        )
    chain.sort(key=lambda each: each.public_key() != key.public_key())
    if not chain or chain[0].public_key() != key.public_key():
        raise InputError(f"{path}: this certificate is for another key. Give the key that was made with it.")
    return ServerCertificate(key, chain)


def _named(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ip_address(host))
    except ValueError:
        return x509.DNSName(f"*{host}" if host.startswith(".") else host)


def _self_signed(
    key: ec.EllipticCurvePrivateKey, names: x509.SubjectAlternativeName, now: datetime
) -> x509.Certificate:
    public = key.public_key()
    identifier = x509.SubjectKeyIdentifier.from_public_key(public)
    subject = x509.Name.from_rfc4514_string(f"CN=gearqc {identifier.digest.hex()[:8]}")
    return (
        x509.CertificateBuilder(
            subject, subject, public, x509.random_serial_number(), now - _SLACK, now + _LIFE
        )
        .add_extension(names, critical=False)
        # A browser that is told to trust it must not believe it about any other site.
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([x509.oid.ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(identifier, critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(public), critical=False)
        .sign(key, hashes.SHA256())
    )


def own_certificate(
    folder: Path, signing: SigningKey, hosts: Iterable[str], now: datetime
) -> ServerCertificate:
    """Keep the last certificate while it serves, since browsers were told to trust it.

    Its key follows from the plant's, so floor PCs stay paired after a restore, and with each of several servers.
    """
    # 248 bits are always below the curve's order.
    key = ec.derive_private_key(int(signing.derive("tls")[:62], 16) + 1, ec.SECP256R1())
    names = x509.SubjectAlternativeName(map(_named, sorted(set(hosts))))
    with suppress(OSError, ValueError, x509.ExtensionNotFound):
        last = x509.load_pem_x509_certificate((folder / OWN_FILE).read_bytes())
        if (
            last.public_key() == key.public_key()
            and set(names) <= set(last.extensions.get_extension_for_class(x509.SubjectAlternativeName).value)
            and last.not_valid_before_utc <= now < last.not_valid_after_utc - RENEW_WITHIN
        ):
            return ServerCertificate(key, [last])
    made = _self_signed(key, names, now)
    # A full disk must not keep the server from starting and saying so.
    with suppress(OSError):
        (folder / OWN_FILE).write_bytes(made.public_bytes(Encoding.PEM))
    return ServerCertificate(key, [made])


def certificate_for(
    settings: Settings, signing: SigningKey, hosts: Callable[[], Iterable[str]], now: datetime
) -> ServerCertificate | None:
    if settings.tls_cert:
        return plants_certificate(
            settings.tls_cert, settings.tls_key, settings.tls_password.get_secret_value()
        )
    if settings.tls_key:
        raise InputError("A TLS key needs its certificate. Give that with --tls-cert.")
    return own_certificate(settings.data, signing, hosts(), now) if settings.tls else None
