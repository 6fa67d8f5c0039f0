"""Which servers' certificates gearqc believes."""

import ssl
from pathlib import Path

from tolerances.errors import InputError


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
        if isinstance(error, ssl.SSLCertVerificationError):
            return (
                f"The server's certificate is not trusted ({error.verify_message}). "
                "If the plant has its own authority, name that one's certificate in GEARQC_CA_FILE."
            )
        error = error.__cause__ or error.__context__
    return ""
