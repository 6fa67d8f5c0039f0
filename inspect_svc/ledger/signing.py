"""The hash chain, and the Ed25519 key that signs each link. docs/records.md gives the format."""

import base64
import hashlib
import hmac
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from inspect_svc.files import write_private
from tolerances.errors import InputError

GENESIS = bytes(32)
HEADER = ("seq", "id", "kind", "subject", "label", "at", "who", "why")


def link_hash(previous: bytes, header: dict[str, Any], body: bytes) -> bytes:
    fields = json.dumps([str(header[name]) for name in HEADER])
    return hashlib.sha256(previous + fields.encode() + body).digest()


@dataclass(frozen=True)
class Checkpoint:
    """A signed statement that entry `seq` has this hash. One typed from paper may be just the hash's start."""

    seq: int
    hash: str
    signature: bytes = b""

    def __str__(self) -> str:
        return f"{self.seq}:{self.hash}:{base64.urlsafe_b64encode(self.signature).decode().rstrip('=')}"

    @property
    def message(self) -> bytes:
        return f"gearqc ledger {self.seq}:{self.hash}".encode()

    @classmethod
    def parse(cls, text: str) -> Self:
        found = re.fullmatch(r"(\d{1,9}):([0-9a-f]{16,64})(?::([\w-]{86}))?", text.strip(), re.ASCII)
        if found is None:
            raise InputError(
                "A checkpoint is a number, a colon, and 16 or more digits of its hash. Copy it again."
            )
        return cls(int(found[1]), found[2], base64.urlsafe_b64decode(found[3] + "==") if found[3] else b"")


class PublicKey:
    def __init__(self, pem: bytes) -> None:
        try:
            key = serialization.load_pem_public_key(pem)
        except (ValueError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, Ed25519PublicKey):
            raise InputError("This is not a gearqc public key. Ask the plant for its public-key.pem.")
        self._key = key
        self.pem = pem

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self._key.public_bytes_raw()).digest()[:16].hex(" ", 2)

    def signed(self, message: bytes, signature: bytes) -> bool:
        try:
            self._key.verify(signature, message)
        except InvalidSignature:
            return False
        return True


class SigningKey:
    def __init__(self, pem: bytes) -> None:
        key = serialization.load_pem_private_key(pem, None)
        if not isinstance(key, Ed25519PrivateKey):
            raise ValueError("not an Ed25519 key")
        self._key = key
        self.public = PublicKey(
            key.public_key().public_bytes(
                serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo
            )
        )

    def sign(self, message: bytes) -> bytes:
        return self._key.sign(message)

    def derive(self, purpose: str) -> str:
        """Give a secret that every server of the plant shares."""
        return hmac.new(self._key.private_bytes_raw(), purpose.encode(), "sha256").hexdigest()


def load_key(path: Path, *, create: bool) -> SigningKey:
    if create and not path.exists():
        formats = (
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption(),
        )
        write_private(path, Ed25519PrivateKey.generate().private_bytes(*formats))
    try:
        return SigningKey(path.read_bytes())
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"{path}: the ledger's signing key is missing or damaged. Copy it from the plant's first server, "
            "or from a backup. To verify without it, give the public key with --key."
        ) from None
