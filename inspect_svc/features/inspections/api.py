"""Inspections."""

from collections.abc import Iterable
from typing import Annotated, Any, Self, cast
from uuid import UUID, uuid5

from pydantic import Field, model_validator

from inspect_svc.errors import NotFound
from inspect_svc.features.documents.actions import draft
from inspect_svc.features.inspections import rolling
from inspect_svc.features.inspections.actions import void
from inspect_svc.features.inspections.exporting import Format, export
from inspect_svc.features.inspections.many_traces import TracesForm, inspect_many
from inspect_svc.features.inspections.queries import InspectionSearch, find_inspections
from inspect_svc.features.inspections.replies import (
    AnalysisReply,
    ManyResults,
    Place,
    RecordReply,
    Result,
    ResultList,
    VoidReply,
)
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.lots.look_backs import doubts_by_seq
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.records.new_records import result_document
from inspect_svc.features.records.queries import exclusion_of
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.web.access import ENGINEER, OPERATOR, READER, actor, base_url, store, view, write
from inspect_svc.web.replies import Download, stored
from inspect_svc.web.routing import FileData, route
from inspect_svc.web.submitting import idempotency_key
from instruments.files.traces import Columns
from tolerances.measurement import Measurement
from tolerances.model import Line
from tolerances.profile import analysis_of
from tolerances.quality.lots import Exclusion
from tolerances.record import PieceRecord, Record
from tolerances.rolling.packing import TraceData
from tolerances.units import GaugeUnit

LARGEST_BODY = 140_000_000  # bytes


class PostedTrace(TraceData):
    """Angles are degrees and times seconds. `absolute` values are center distances."""

    units: GaugeUnit


class PostedFile(FileData):
    value_column: Line | None = None
    angle_column: Line | None = None
    time_column: Line | None = None
    index_column: Line | None = None
    units: GaugeUnit | None = None
    sheet: Line | None = None
    scale: Annotated[float, Field(gt=0, lt=1e9)] | None = None
    protocol: Line | None = None

    @property
    def columns(self) -> Columns:
        return Columns(
            self.value_column,
            self.angle_column,
            self.time_column,
            self.units,
            self.sheet,
            index=self.index_column,
            scale=self.scale,
            protocol=self.protocol,
        )


class PostedTraces(TracesForm):
    """A lot's job, with a zip of trace files. Their names give the pieces and the cavities, as in P12_C3.csv."""

    file: PostedFile


class Posted(Job):
    """A job, with one of trace, file and dial."""

    trace: PostedTrace | None = None
    file: PostedFile | None = None
    dial: rolling.DialForm | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(each is not None for each in (self.trace, self.file, self.dial)) != 1:
            raise ValueError("give one of trace, file and dial.")
        return self


class ExportSearch(InspectionSearch):
    format: Format = "csv"


def doubts_about(entries: Iterable[Entry[Any]]) -> dict[int, list[str]]:
    """Ask once for all the records of a reply."""
    return doubts_by_seq(view(), at_seqs([entry.seq for entry in entries]))


def place_of(entry: Entry[Any], exclusion: Exclusion | None, doubts: dict[int, list[str]]) -> Place:
    """Say where a roll or a measurement belongs, and whether it counts."""
    record: PieceRecord = entry.doc
    return Place(
        id=record.id,
        at=record.at,
        piece=record.piece,
        cavity=record.cavity,
        serial=record.serial,
        replaces=record.replaces,
        flags=record.flags,
        lot=record.lot.name if record.lot else None,
        operator=record.operator.name if record.operator else None,
        station=record.station.name if record.station else None,
        run=record.shot.run.name if record.shot else None,
        shot=record.shot.id if record.shot else None,
        voided=exclusion == "void",
        counts=exclusion is None,
        aside=exclusion,
        doubts=doubts.get(entry.seq, []),
    )


def _result(entry: Entry[Any], exclusion: Exclusion | None, doubts: dict[int, list[str]]) -> Result:
    return Result(**vars(place_of(entry, exclusion, doubts)), **result_document(entry.doc))


def results_of(entries: list[Entry[Any]], doubts: dict[int, list[str]]) -> list[Result]:
    return [_result(each, exclusion_of(view(), each.seq), doubts) for each in entries]


def idempotent_id() -> UUID | None:
    """A record's id follows from its key, so that a repeat is known for one however late it comes."""
    key = idempotency_key()
    return uuid5(actor().id, key) if key else None


def first_record() -> Entry[Any]:
    return view().get(PieceRecord, idempotent_id() or UUID(int=0))


def _shown(entry: Entry[Any]) -> Result:
    return _result(entry, exclusion_of(view(), entry.seq), doubts_about([entry]))


@route(
    "POST /inspections",
    OPERATOR,
    body=Posted,
    replay=lambda: _shown(first_record()),
    largest=LARGEST_BODY,
    in_turn=True,
)
def inspect(posted: Posted) -> Result:
    """Judge a roll and save it."""
    record_id = idempotent_id()
    if file := posted.file:
        entry = rolling.inspect_file(store(), actor(), posted, file.upload(), file.columns, record_id)
    elif posted.trace:
        entry = rolling.inspect(
            store(), actor(), posted, posted.trace.trace(posted.trace.units), "api", "", record_id
        )
    else:
        assert posted.dial is not None
        entry = rolling.inspect(store(), actor(), posted, posted.dial, "hand", "", record_id)
    return _shown(entry)


@route("POST /inspections/many", OPERATOR, body=PostedTraces, largest=LARGEST_BODY)
def inspect_a_zip(posted: PostedTraces) -> ManyResults:
    """Judge a zip of a lot's traces. All are saved, or none; the same files sent again save nothing more."""
    form = TracesForm(**{name: value for name, value in posted if name != "file"})
    saved = inspect_many(store(), actor(), form, [posted.file.upload()], posted.file.columns)
    return ManyResults(items=results_of(saved, doubts_about(saved)))


@route("GET /inspections", READER, query=InspectionSearch)
def list_inspections(search: InspectionSearch) -> ResultList:
    """List the rolls that the search finds."""
    page = find_inspections(view(), search, rolled=True)
    doubts = doubts_about(found.entry for found in page.items)
    return ResultList.of(page, lambda found: _result(found.entry, found.exclusion, doubts))


@route("GET /inspections/<uuid:record_id>", READER)
def get_inspection(record_id: UUID) -> Result:
    """Get a roll's result."""
    entry = view().get(Record, record_id)
    return _result(entry, exclusion_of(view(), entry.seq), doubts_about([entry]))


@route("GET /inspections/<uuid:record_id>/record", READER)
def get_record(record_id: UUID) -> RecordReply:
    """Get the whole record of a roll or a measurement, as stored."""
    entry = cast(Entry[Record | Measurement], view().get(PieceRecord, record_id))
    return RecordReply(**stored(entry), checkpoint=str(entry.checkpoint))


@route("GET /inspections/<uuid:record_id>/readings", READER)
def get_readings(record_id: UUID) -> TraceData:
    """Get every raw reading of a roll, in mm."""
    trace = view().trace(view().get(Record, record_id).seq)
    if trace is None:
        raise NotFound("This record was entered by hand, and has no readings.")
    return TraceData.of(trace)


@route("GET /inspections/<uuid:record_id>/analysis", READER)
def get_analysis(record_id: UUID) -> AnalysisReply:
    """Get a roll's spectrum, each tooth's error, its errors without nicks, and those of each turn."""
    entry = view().get(Record, record_id)
    units = entry.doc.part.units
    return AnalysisReply(units=units, **analysis_of(entry.doc, view().trace(entry.seq)).in_units(units))


@route("GET /inspections/<uuid:record_id>/pdf", READER)
def get_inspection_pdf(record_id: UUID) -> Download:
    """Download a roll's one-page report."""
    return Download(f"inspection-{record_id.hex[:8]}.pdf", draft(view(), "inspection", record_id, base_url()))


@route("POST /inspections/<uuid:record_id>/void", ENGINEER, body=ReasonForm)
def void_inspection(form: ReasonForm, record_id: UUID) -> VoidReply:
    """Void a roll or a measurement."""
    return VoidReply(**stored(write(void, form, record_id)))


@route("GET /export", READER, query=ExportSearch)
def export_inspections(search: ExportSearch) -> Download:
    """Download every inspection that the search finds, as CSV, xlsx or Q-DAS."""
    return Download(f"inspections.{search.format}", lambda file: export(view(), search, search.format, file))
