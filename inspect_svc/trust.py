"""Which servers' certificates gearqc believes."""

import hashlib
import ssl
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from tolerances.errors import InputError


class OtherKey(ssl.SSLError):
    """A server showed another key than the one that was pinned."""


def key_fingerprint(certificate: x509.Certificate) -> str:
    """Hash the certificate's key, which outlives a renewal and a change of names."""
    key = certificate.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return hashlib.sha256(key).hexdigest()


def pinning(fingerprint: str) -> ssl.SSLContext:
    """Trust one key, whatever the certificate's names and dates. A floor PC's clock may be wrong."""

    class Pinned(ssl.SSLSocket):
        def do_handshake(self, block: bool = False) -> None:
            super().do_handshake(block)
            try:
                shown = key_fingerprint(x509.load_der_x509_certificate(self.getpeercert(True) or b""))
            except ValueError:
                shown = ""
            if shown != fingerprint:
                raise OtherKey

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode, context.sslsocket_class = False, ssl.CERT_NONE, Pinned
    return context


def trusting(ca_file: Path | None) -> ssl.SSLContext:
    """Trust the system's authorities, and the plant's own."""
    context = ssl.create_default_context()
    if ca_file:
        try:
            context.load_verify_locations(ca_file)
        except OSError:
            raise InputError(f"{ca_file} is not a certificate in PEM form. Check GEARQC_CA_FILE.") from None
        # Python 3.13 demands key identifiers, which a home-made authority often lacks.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def why_not_trusted(error: BaseException | None) -> str:
    """Say what to do if a certificate was at the root of this error. The text is empty if none was."""
    while error:
        if isinstance(error, OtherKey):
            return (
                "The server's certificate is not the one that this station was paired with. "
                "If it was replaced, pair the station again."
            )
        if isinstance(error, ssl.SSLCertVerificationError):
            return (
                f"The server's certificate is not trusted ({error.verify_message}). "
                "If the plant has its own authority, name that one's certificate in GEARQC_CA_FILE."
            )
        error = error.__cause__ or error.__context__
    return ""
