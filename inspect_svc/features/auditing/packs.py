"""An audit pack: one zip that an auditor can check with no database. docs/records.md gives its format."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import IO, Any

from inspect_svc.features.auditing.queries import (
    PackForm,
    Scope,
    count_entries,
    has_lot,
    packed_rows,
    scope_of,
)
from inspect_svc.features.documents.models import Report
from inspect_svc.features.inspections.queries import stream_inspections
from inspect_svc.features.plant.queries import plant_of, zone_of
from inspect_svc.features.records.models import PIECE_KINDS
from inspect_svc.ledger.entries import Reader, entry_of
from inspect_svc.ledger.models import attachments_of
from inspect_svc.ledger.signing import GENESIS, HEADER
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.tables import stamp
from inspect_svc.progress import Progress, no_progress
from inspect_svc.version import VERSION
from reports.exports.tables import HEADINGS, csv_lines, row_of
from tolerances.errors import InputError
from tolerances.model import Model
from tolerances.rolling.packing import TraceData, unpack

MANIFEST = "manifest.json"
SIGNATURE = "manifest.sig"
RECORDS = "records.jsonl"
SIGNED_PREFIX = b"gearqc pack\n"

_README = """This is a gearqc audit pack. To check it, with the public key that the plant gave you:

    gearqc verify THIS-FILE.zip --key public-key.pem

inspections.csv   a row for each inspection
records.jsonl     each signed record, with its raw readings
reports/          issued reports, as issued
attachments/      drawings, resin and calibration certificates, and audit evidence
manifest.json     the scope, and the SHA-256 of each file; manifest.sig is its signature
"""


def _lines(view: Reader, scope: Scope, files: dict[str, str]) -> Iterator[bytes]:
    """Give a line for each entry. `files` gathers the attachments that they name."""
    follows = 0
    for row in packed_rows(view, scope):
        if row.kind not in PIECE_KINDS:
            document: Any = entry_of(Model, row).doc
            # Equipment is shared, so its look-backs name other suppliers' lots too.
            if row.kind == "look_back" and not has_lot(view, scope, document.lot_id):
                continue
            for each in attachments_of(document):
                name = (
                    f"reports/{each.name}"
                    if isinstance(document, Report)
                    else f"attachments/{each.sha256[:12]}-{each.name}"
                )
                files[name] = each.sha256
        line = {name: row.seq if name == "seq" else str(getattr(row, name)) for name in HEADER}
        line |= {
            "previous": (row.previous or GENESIS).hex(),
            "hash": row.hash.hex(),
            "signature": row.signature.hex(),
        }
        line["follows"] = follows
        follows = row.seq
        line["body"] = zlib.decompress(row.body).decode()
        line["readings"] = None if row.data is None else TraceData.of(unpack(row.data)).model_dump()
        yield json.dumps(line, separators=(",", ":")).encode() + b"\n"


def write_pack(store: Store, form: PackForm, output: IO[bytes], progress: Progress = no_progress) -> int:
    """Write an audit pack, and give how many entries were packed."""
    with store.read() as view, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        scope = scope_of(view, form)
        total = count_entries(view, scope)
        if total == 0:
            raise InputError(
                "Nothing on record fits this pack. Widen the period, or check the supplier and the part."
            )
        hashes: dict[str, str] = {}
        files: dict[str, str] = {}
        packed: list[int] = [0]

        def put(name: str, chunks: Iterable[bytes]) -> None:
            hashed = hashlib.sha256()
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    hashed.update(chunk)
                    member.write(chunk)
                    if name == RECORDS:
                        packed[0] += 1
                        progress(packed[0], total)
            hashes[name] = hashed.hexdigest()

        zone = zone_of(view)
        put("README.txt", [_README.encode()])
        put(RECORDS, _lines(view, scope, files))
        rows = (
            row_of(each.entry.doc, each.exclusion, zone) for each in stream_inspections(view, [scope.rolled])
        )
        put("inspections.csv", csv_lines(HEADINGS, rows))
        for name, sha256 in files.items():
            put(name, [view.file(sha256)])
        manifest = {
            "format": 1,
            "software": VERSION,
            "plant": plant_of(view).name,
            "made": stamp(view.now),
            "scope": form.model_dump(mode="json"),
            "checkpoint": str(view.head()),
            "entries": packed[0],
            "files": hashes,
        }
        text = json.dumps(manifest, indent=1).encode()
        archive.writestr(MANIFEST, text)
        archive.writestr(SIGNATURE, store.key.sign(SIGNED_PREFIX + text).hex())
    return packed[0]
