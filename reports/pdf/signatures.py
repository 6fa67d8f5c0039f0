"""PAdES signatures, by pyHanko: a reader shows any change to a signed PDF, with no gearqc installed."""

import io
import logging
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

# pyHanko imports DSA, which we never use, and cryptography would warn each user of that.
with warnings.catch_warnings(action="ignore"):
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import PdfSignatureMetadata, SimpleSigner, fields, sign_pdf
    from pyhanko.sign.validation import validate_pdf_signature
    from pyhanko.sign.validation.status import SignatureCoverageLevel
    from pyhanko_certvalidator import ValidationContext

_SIGNATURE_ROOM = 2048  # bytes, besides the certificates


@dataclass(frozen=True)
class PdfCheck:
    """`problem` is None if the file is just as it was signed."""

    problem: str | None
    signer: str = ""
    certificate_sha256: str = ""
    endorsement: str = ""


@lru_cache(maxsize=4)
def signer_of(pkcs12: bytes, password: str) -> SimpleSigner:
    signer: SimpleSigner = SimpleSigner.load_pkcs12_data(pkcs12, other_certs=(), passphrase=password.encode())
    return signer


def _apart(function: Callable[..., Any], *given: Any, **named: Any) -> Any:
    """pyHanko starts an event loop, which fails in a thread that has one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function, *given, **named).result()


def signed(pdf: bytes, signer: SimpleSigner, name: str, endorsement: str) -> bytes:
    """`endorsement` ties the signer's certificate to the ledger's key."""
    about = PdfSignatureMetadata(
        field_name="Issued",
        name=name,
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
        contact_info=endorsement,
    )
    certificates = (signer.signing_cert, *signer.cert_registry)
    # Given the room, pyHanko need not sign twice to find it. It is counted in hex digits.
    room = 2 * (_SIGNATURE_ROOM + sum(len(each.dump()) for each in certificates if each))
    output = io.BytesIO(pdf)
    _apart(sign_pdf, IncrementalPdfFileWriter(output), about, signer, bytes_reserved=room, in_place=True)
    return output.getvalue()


def check_pdf(pdf: bytes) -> PdfCheck:
    # They log each certificate that is no authority's.
    for library in ("pyhanko", "pyhanko_certvalidator"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    try:
        signatures = PdfFileReader(io.BytesIO(pdf), strict=False).embedded_signatures
        if not signatures:
            return PdfCheck("It has no signature: it is a draft, or from gearqc 1.0.0, or was saved anew.")
        first = signatures[0]
        status = _apart(validate_pdf_signature, first, ValidationContext(trust_roots=[]), skip_diff=True)
    # A damaged PDF can fail in any of the parser's ways.
    except Exception:
        return PdfCheck("It is damaged, so its signature cannot be read.")
    problem = None
    if not (status.intact and status.valid):
        problem = "It was changed after it was signed."
    elif status.coverage != SignatureCoverageLevel.ENTIRE_FILE:
        problem = "Something was added to it after it was signed."
    certificate = first.signer_cert
    return PdfCheck(
        problem,
        certificate.subject.human_friendly,
        certificate.sha256.hex(),
        str(first.sig_object.get("/ContactInfo", "")),
    )
