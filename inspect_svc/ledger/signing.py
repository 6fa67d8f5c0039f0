"""The hash chain, and the Ed25519 key that signs each link. docs/records.md gives the format."""

import base64
import hashlib
import hmac
import json
import logging
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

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


def keep_private(path: Path) -> None:
    """Close a file to other users. Windows ignores a file's mode, so there its inherited rights are replaced."""
    if sys.platform != "win32":
        path.chmod(0o600)
        return
    # By their ids, which no translation changes: the file's owner, the system and the administrators.
    rights = [
        word for holder in ("S-1-3-4", "S-1-5-18", "S-1-5-32-544") for word in ("/grant:r", f"*{holder}:F")
    ]
    done = subprocess.run(["icacls", str(path), "/inheritance:r", *rights], capture_output=True, check=False)
    if done.returncode:
        logging.getLogger("gearqc").warning(
            "%s could not be closed to other users. Set its permissions.", path
        )


def write_private(path: Path, content: bytes) -> None:
    """Write a new file that only this user can read, whole and on disk before it has its name."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}")
    with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        keep_private(partial)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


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
