"""The charts on a roll's page, and several rolls laid over each other."""

from dataclasses import dataclass
from uuid import UUID

from reportlab.graphics.shapes import Drawing

from inspect_svc.features.inspections.queries import InspectionSearch, find_inspections
from inspect_svc.ledger.entries import Entry, Reader
from reports.charts.teeth import spectrum_chart, teeth_chart, tooth_chart
from reports.charts.traces import overlay_chart, polar_chart, trace_chart
from tolerances.errors import InputError
from tolerances.profile import around_tooth, charted, one_turn, profile_of, turned_to_match
from tolerances.record import Record
from tolerances.rolling.analysis import Analysis
from tolerances.rolling.trace import Trace

MOST_OVERLAID = 20
_MOST_LOOKED_AT = 100


def charts_of(record: Record, trace: Trace | None, tooth: int | None) -> tuple[dict[str, Drawing], Analysis]:
    """Draw a roll's charts, with a close-up of `tooth` if the roll passed it."""
    if trace is None or len(trace) < 2:
        return {}, Analysis()
    profile, analysis = charted(record, trace)
    charts = {"trace": trace_chart(record, profile, (640, 190))}
    if profile.by_angle:
        charts["polar"] = polar_chart(profile, record.part.units, 180)
    if analysis.spectrum:
        charts["spectrum"] = spectrum_chart(record, analysis, (640, 140))
    if analysis.teeth:
        charts["teeth"] = teeth_chart(record, analysis, (640, 130))
    teeth = record.judged_feature().gear.teeth
    if tooth and 1 <= tooth <= teeth and profile.by_angle and (passes := around_tooth(profile, teeth, tooth)):
        charts["tooth"] = tooth_chart(record, tooth, passes, (640, 190))
    return charts, analysis


@dataclass(frozen=True)
class Overlay:
    entries: list[Entry[Record]]
    names: list[str]  # in the legend
    chart: Drawing
    turned: bool  # to match the first, since they did not start at a marked tooth


def ticked_rolls(view: Reader, ids: list[UUID]) -> list[Entry[Record]]:
    if not 2 <= len(ids) <= MOST_OVERLAID:
        raise InputError(f"Tick 2 to {MOST_OVERLAID} inspections in the list to overlay them.")
    return [view.get(Record, each) for each in ids]


def latest_rolls(view: Reader, search: InspectionSearch) -> list[Entry[Record]]:
    """Find the latest whole rolls that count, all of the same gear as the very latest."""
    page = find_inspections(view, search.model_copy(update={"limit": _MOST_LOOKED_AT}), rolled=True)
    rolls = [view.get(Record, found.entry.id) for found in page.items if found.exclusion is None]
    rolls = [each for each in rolls if each.doc.evaluation.is_whole and each.doc.evaluation.angle_source]
    rolls = [each for each in rolls if _gear_of(each.doc) == _gear_of(rolls[0].doc)]
    return rolls[:MOST_OVERLAID]


def _gear_of(record: Record) -> tuple[str, str]:
    return record.part.number, record.feature


def overlay_of(view: Reader, entries: list[Entry[Record]], by_cavity: bool) -> Overlay:
    records = [entry.doc for entry in entries]
    profiles = [profile_of(entry.doc, trace) for entry in entries if (trace := view.trace(entry.seq))]
    if len(profiles) < len(records) or not all(profile.by_angle for profile in profiles):
        raise InputError("Only rolls with a trace and an angle can be overlaid. Untick the others.")
    if len({_gear_of(record) for record in records}) > 1:
        raise InputError("Only rolls of one part can be overlaid. Untick the others.")
    turns = records[0].judged_feature().gear.is_round and all(each.evaluation.is_whole for each in records)
    turned = turns and not all(record.conditions.marked_start for record in records)
    if turns:
        profiles = [one_turn(each) for each in profiles]
    if turned:
        profiles = [turned_to_match(each, profiles[0]) for each in profiles]
    names = [str(number) for number in range(1, len(records) + 1)]
    if by_cavity and len({record.cavity for record in records}) > 1:
        names = [f"cavity {record.cavity or '?'}" for record in records]
    return Overlay(entries, names, overlay_chart(records, profiles, names, (640, 260)), turned)
