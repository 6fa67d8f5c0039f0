"""An audit pack: one zip that an auditor can check with no database. docs/records.md gives its format."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import IO, Any
from uuid import UUID

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.errors import NotFound
from inspect_svc.store.database import streamed
from inspect_svc.store.documents import (
    BY_KIND,
    PIECE_KINDS,
    Nonconformance,
    Report,
    Shipment,
    Supplier,
    attachments_of,
)
from inspect_svc.store.ledger import Reader, entry_of
from inspect_svc.store.plant import plant_of, start_of, zone_of
from inspect_svc.store.signing import GENESIS, HEADER
from inspect_svc.store.store import Store
from inspect_svc.store.tables import entries, inspections, lots, readings, runs, shots, stamp
from inspect_svc.version import VERSION
from inspect_svc.workflows.exporting import Progress, no_progress
from inspect_svc.workflows.plant import Day
from inspect_svc.workflows.searching import stream_inspections
from reports.exports.tables import HEADINGS, csv_lines, row_of
from tolerances.errors import InputError
from tolerances.model import Line, Model
from tolerances.rolling.packing import TraceData, unpack

MANIFEST, SIGNATURE, RECORDS = "manifest.json", "manifest.sig", "records.jsonl"
SIGNED_PREFIX = b"gearqc pack\n"

_README = """This is a gearqc audit pack. To check it, with the public key that the plant gave you:

    gearqc verify THIS-FILE.zip --key public-key.pem

inspections.csv   a row for each inspection
records.jsonl     each signed record, with its raw readings
reports/          issued reports, as issued
attachments/      drawings, resin and calibration certificates, and audit evidence
manifest.json     the scope, and the SHA-256 of each file; manifest.sig is its signature
"""


class PackForm(Model):
    supplier: Line = ""
    part: Line = ""
    since: Day | None = Field(None, description="Lots go by the day they were opened, and are packed whole.")
    until: Day | None = None


Ids = sa.Select[Any] | sa.CompoundSelect[Any] | list[UUID]


def _about(kinds: Iterable[str], subjects: Ids, column: str = "seq") -> sa.Select[Any]:
    return sa.select(entries.c[column]).where(entries.c.kind.in_(kinds), entries.c.subject.in_(subjects))


def _scope(
    view: Reader, form: PackForm
) -> tuple[sa.ColumnElement[bool], sa.CompoundSelect[Any], sa.Select[Any]]:
    """Which inspections, which entries and which lots belong in the pack."""
    zone, supplier = zone_of(view), view.named(Supplier, form.supplier) if form.supplier else None
    if form.supplier and supplier is None:
        raise NotFound(f"There is no supplier named {form.supplier}. Check the name.")

    def within(table: sa.Table) -> list[sa.ColumnElement[bool]]:
        found = [table.c.part == form.part.casefold()] if form.part else []
        found += [table.c.at >= stamp(start_of(form.since, zone))] if form.since else []
        return found + ([table.c.at < stamp(start_of(form.until, zone, 1))] if form.until else [])

    own = [lots.c.supplier_id == supplier.subject] if supplier else []
    lot_ids = sa.select(lots.c.id).where(*within(lots), *own)
    rolled: sa.ColumnElement[bool] = inspections.c.lot_id.in_(lot_ids)
    if supplier is None:
        rolled |= sa.and_(inspections.c.lot_id.is_(None), *within(inspections))

    def used(*columns: str) -> list[UUID]:
        rows = view.connection.execute(sa.select(*inspections.c[columns]).where(rolled).distinct())
        return list({each for row in rows for each in row if each})

    record_ids, revisions = sa.select(inspections.c.id).where(rolled), used("revision_id")
    equipment = used("master_id", "gauge_id", "blocks_id")
    suppliers = sa.select(lots.c.supplier_id).where(lots.c.id.in_(lot_ids))
    audited = [supplier.subject] if supplier else []
    audits = _about(["audit"], audited, "id")
    reviews = sa.union(_about(["review"], lot_ids, "id"), _about(["review"], revisions, "id"))
    checked = sa.select(shots.c.run_id).where(shots.c.id.in_(sa.select(inspections.c.shot_id).where(rolled)))
    run_ids = sa.union(sa.select(lots.c.run_id).where(lots.c.id.in_(lot_ids)), checked)
    molds = sa.select(runs.c.mold_id).where(runs.c.id.in_(run_ids))
    withdrawn = sa.select(entries.c.subject).where(entries.c.kind == "withdrawal")
    packed = {str(each) for ids in (lot_ids, run_ids) for each in view.connection.scalars(ids)}
    nonconformances = [each.subject for each in view.current(Nonconformance) if each.doc.of in packed]
    # A shipment that has other lots too would tell of them.
    shipments = [each.id for each in view.every(Shipment) if packed.issuperset(map(str, each.doc.lots))]
    seqs = sa.union(
        _about(["shipment", "withdrawal", "report"], shipments),
        _about(["attached"], lot_ids).where(entries.c.id.not_in(withdrawn)),
        _about(["attached"], revisions).where(entries.c.id.not_in(withdrawn)),
        _about(["supplier_values"], lot_ids),
        _about(["nonconformance", "report"], nonconformances),
        _about(["report"], run_ids),
        _about(["run", "run_event"], run_ids),
        _about(["mold_event"], molds),
        sa.select(inspections.c.seq).where(rolled),
        _about(["void", "report"], record_ids),
        _about(["lot", "amendment", "decision", "review", "report"], lot_ids),
        # Not a revision's reports: a toolroom sheet draws on every supplier's gears.
        _about(["revision", "approval", "review"], revisions),
        _about(["report", "root_stress"], reviews),
        _about(["equipment", "calibration"], equipment),
        _about(["look_back", "calibration_void"], _about(["calibration"], equipment, "id")),
        _about(["supplier"], suppliers),
        _about(["supplier", "switch", "audit"], audited),
        _about(["finding", "report"], audits),
        _about(["closure"], _about(["finding"], audits, "id")),
    )
    return rolled, seqs, lot_ids


def _lines(
    view: Reader, seqs: sa.CompoundSelect[Any], lot_ids: sa.Select[Any], files: dict[str, str]
) -> Iterator[bytes]:
    """A line for each entry. `files` gathers the attachments that they name."""
    before = entries.alias("before")
    query = (
        sa.select(entries, readings.c.data, before.c.hash.label("previous"))
        .outerjoin(readings, readings.c.seq == entries.c.seq)
        .outerjoin(before, before.c.seq == entries.c.seq - 1)
        .where(entries.c.seq.in_(seqs))
        .order_by(entries.c.seq)
    )
    follows = 0
    for row in streamed(view.connection, query):
        if row.kind not in PIECE_KINDS:
            document: Any = entry_of(BY_KIND[row.kind], row).doc
            # Equipment is shared, so its look-backs name other suppliers' lots too.
            if row.kind == "look_back" and not view.connection.scalar(
                lot_ids.where(lots.c.id == document.lot_id)
            ):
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
        line["follows"], follows = follows, row.seq
        line["body"] = zlib.decompress(row.body).decode()
        line["readings"] = None if row.data is None else TraceData.of(unpack(row.data)).model_dump()
        yield json.dumps(line, separators=(",", ":")).encode() + b"\n"


def write_pack(store: Store, form: PackForm, output: IO[bytes], progress: Progress = no_progress) -> int:
    """Returns how many entries were packed."""
    with store.read() as view, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        rolled, seqs, lot_ids = _scope(view, form)
        total = view.connection.scalar(sa.select(sa.func.count()).select_from(seqs.subquery())) or 0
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
        put(RECORDS, _lines(view, seqs, lot_ids, files))
        rows = (row_of(each.entry.doc, each.aside, zone) for each in stream_inspections(view, [rolled]))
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
