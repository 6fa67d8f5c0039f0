"""A part's control charts, capability and cavities."""

from uuid import UUID

from inspect_svc.features.documents.standing import faults_of_report
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.process.actions import FixLimitsForm, fix_limits
from inspect_svc.features.process.advice import cavities_of, one_mold
from inspect_svc.features.process.initial_study import process_study
from inspect_svc.features.process.queries import ProcessQuery, charted_pieces, examine_pieces, process_from
from inspect_svc.features.process.replies import (
    CavitiesReply,
    ControlLimitsReply,
    FeatureCavities,
    ProcessReply,
    ProcessStudyReply,
)
from inspect_svc.features.process.reports import process_report
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import Download, converted, stored
from inspect_svc.web.routing import route
from tolerances.fitness.molding import mold_figures
from tolerances.quality.selection import Selection


@route("GET /parts/<uuid:revision_id>/process", READER, query=ProcessQuery, tag="parts")
def get_process(query: ProcessQuery, revision_id: UUID) -> ProcessReply:
    """Get the control charts and the capability, in mm."""
    revision = revision_of(view(), revision_id)
    charted = charted_pieces(view(), revision, query)
    found, examined = process_from(view(), revision.part, charted), examine_pieces(view(), charted.pieces)
    return ProcessReply(
        units="mm",
        selection=found.selection,
        molds=found.molds,
        outside=found.outside,
        values=found.values,
        points=found.points,
        marks=found.marks,
        fixed=found.fixed,
        limits_set=found.limits_set,
        event=found.event,
        comparison=found.comparison,
        cavity_values=found.cavity_values,
        charts=found.charts,
        capability=found.capability,
        by_cavity=found.by_cavity,
        simulated=found.simulated,
        doubts=examined.faults,
        notes=examined.notes,
    )


@route("GET /parts/<uuid:revision_id>/process/pdf", READER, query=ProcessQuery, tag="parts")
def get_process_pdf(query: ProcessQuery, revision_id: UUID) -> Download:
    """Download the control charts and the capability as a PDF."""
    return Download("process.pdf", process_report(view(), revision_id, query))


class PostedLimits(ProcessQuery, FixLimitsForm):
    pass


@route("POST /parts/<uuid:revision_id>/control-limits", ENGINEER, body=PostedLimits, tag="parts")
def fix_control_limits(form: PostedLimits, revision_id: UUID) -> ControlLimitsReply:
    """Fix a chart's control limits from the values that it shows, or reset them."""
    return ControlLimitsReply(**stored(write(fix_limits, form, revision_id, form)))


@route("GET /parts/<uuid:revision_id>/cavities", READER, query=Selection, tag="parts")
def get_cavities(asked: Selection, revision_id: UUID) -> CavitiesReply:
    """Get each cavity's view and the mold's calculated sizes, by feature.

    It is of one mold since its last repair: the latest piece's, unless one is named.
    """
    revision = revision_of(view(), revision_id)
    units = revision.part.units
    features, mold = {}, one_mold(view(), revision, asked)
    for feature in revision.features:
        views, simulated = cavities_of(view(), revision, feature, mold)
        features[feature.name] = FeatureCavities(
            cavities=[converted(each, units) for each in views],
            simulated=simulated,
            mold=converted(mold_figures(feature), units),
        )
    return CavitiesReply(
        units=units,
        mold=mold.asked.mold,
        selection=dict(mold.facts)["Pieces"],
        features=features,
        doubts=faults_of_report(view(), "toolroom", revision_id, mold.asked),
    )


@route("GET /runs/<uuid:run_id>/process-study", READER, query=Selection, tag="runs")
def get_process_study(asked: Selection, run_id: UUID) -> ProcessStudyReply:
    """Get a run's initial process study. Its PDF is the report `process_study`."""
    study = process_study(view(), run_id, asked)
    return ProcessStudyReply(
        verdict=study.verdict,
        reasons=study.conclusion[2],
        target=study.target,
        selection=dict(study.item)["Pieces"],
        lines=study.lines,
        simulated=study.simulated,
        doubts=faults_of_report(view(), "process_study", run_id, asked),
    )
