"""Check an audit pack against a public key, and judge every roll in it again. Nothing is unpacked to disk."""

import hashlib
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

from inspect_svc.features.auditing.packs import MANIFEST, RECORDS, SIGNATURE, SIGNED_PREFIX
from inspect_svc.features.records.new_records import difference_on_recheck
from inspect_svc.ledger.entry_checks import Tampered, check_link, name_of
from inspect_svc.ledger.signing import PublicKey
from inspect_svc.ledger.verifying import Verification
from inspect_svc.progress import Progress, no_progress
from tolerances.errors import InputError
from tolerances.measurement import Measurement
from tolerances.record import PieceRecord, Record
from tolerances.rolling.packing import TraceData, digest

_LARGEST_MANIFEST = 50_000_000  # bytes
_LONGEST_LINE = 150_000_000
_MOST_SWELLING = 300  # unpacked size over packed
_MOST_LISTED = 100


def _manifest(archive: zipfile.ZipFile, key: PublicKey) -> dict[str, Any]:
    names = archive.namelist()
    if not {MANIFEST, SIGNATURE, RECORDS} <= set(names):
        raise InputError(
            "this is not an audit pack. To check a backup, restore it into an empty folder, and verify that."
        )
    members = archive.infolist()
    swollen = sum(each.file_size for each in members) > 1e7 + _MOST_SWELLING * sum(
        each.compress_size for each in members
    )
    if (
        swollen
        or archive.getinfo(MANIFEST).file_size > _LARGEST_MANIFEST
        or archive.getinfo(SIGNATURE).file_size > 200
    ):
        raise InputError("it unpacks to far more than a pack does. Ask for it again.")
    text = archive.read(MANIFEST)
    try:
        signed = key.signed(SIGNED_PREFIX + text, bytes.fromhex(archive.read(SIGNATURE).decode()))
    except ValueError:
        signed = False
    if not signed:
        raise Tampered(
            "The manifest was not signed by this key: it was rewritten, or this is another plant's key."
        )
    manifest: dict[str, Any] = json.loads(text)
    if manifest["format"] != 1:
        raise InputError("it is from a newer gearqc. Upgrade gearqc to check it.")
    if len(set(names)) < len(names):
        raise Tampered("Two files in the pack have the same name.")
    if added := [
        name for name in set(names) - {MANIFEST, SIGNATURE, *manifest["files"]} if not name.endswith("/")
    ]:
        raise Tampered(f"{min(added)[:100]!r} was added to the pack.")
    if removed := set(manifest["files"]) - set(names):
        raise Tampered(f"{min(removed)} was removed from the pack.")
    return manifest


def _gear_of(record: PieceRecord) -> str:
    place = f" of lot {record.lot.name}, piece {record.piece}" if record.lot else ""
    return f"{record.title}{place}"


def _check_line(text: bytes, key: PublicKey, result: Verification, after: int) -> int:
    try:
        line = json.loads(text)
        previous, claimed, signature = (
            bytes.fromhex(line[name]) for name in ("previous", "hash", "signature")
        )
        check_link(key, previous, line, line["body"].encode(), claimed, signature)
        if line["follows"] != after:
            lost = f"Entry {line['follows']}, before entry {line['seq']},"
            raise Tampered(f"{lost} was removed or reordered.")
        trace = None if line["readings"] is None else TraceData.model_validate(line["readings"]).trace()
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise Tampered(f"Line {result.entries + 1} of {RECORDS} was altered: it cannot be read.") from None
    record: PieceRecord | None = None
    if line["kind"] == "measurement":
        record = Measurement.model_validate_json(line["body"])
        difference = record.difference_on_recheck()
    elif line["kind"] == "inspection":
        record = Record.model_validate_json(line["body"])
        if (None if trace is None else digest(trace)) != record.readings_sha256:
            raise Tampered(f"{name_of(line)}: its readings were altered or removed.")
        difference = difference_on_recheck(record, trace)
    if record:
        result.recomputed += 1
        if difference:
            result.different += 1
            if result.different <= _MOST_LISTED:
                result.differences.append(f"{name_of(line)}, {_gear_of(record)}: {difference}.")
    return int(line["seq"])


def _check(archive: zipfile.ZipFile, key: PublicKey, result: Verification, progress: Progress) -> None:
    manifest = _manifest(archive, key)
    seq = 0
    with archive.open(RECORDS) as member:
        while text := member.readline(_LONGEST_LINE):
            seq = _check_line(text, key, result, seq)
            result.entries += 1
            progress(result.entries, manifest["entries"])
    if result.entries < manifest["entries"]:
        raise Tampered(
            f"{manifest['entries'] - result.entries} entries were removed; the last one left is entry {seq}."
        )
    for name, sha256 in manifest["files"].items():
        with archive.open(name) as member:
            if hashlib.file_digest(member, "sha256").hexdigest() != sha256:  # type: ignore[call-overload]
                raise Tampered(f"{name} was altered.")
    result.checkpoint = manifest["checkpoint"]


def verify_pack(path: Path, key: PublicKey, progress: Progress = no_progress) -> Verification:
    result = Verification(key.fingerprint)
    try:
        with zipfile.ZipFile(path) as archive:
            _check(archive, key, result, progress)
    except Tampered as error:
        result.problem = str(error)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except (OSError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError):
        raise InputError(f"{path}: this is not a whole, readable zip. Ask for the pack again.") from None
    return result
