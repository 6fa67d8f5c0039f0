"""What templates may use."""

import base64
from datetime import datetime, tzinfo
from typing import Any

from flask import Flask, g, url_for
from flask_babel import get_locale
from reportlab.graphics.shapes import Drawing

from inspect_svc.features.attachments.queries import attached_to
from inspect_svc.features.documents.kinds import report_doubt, report_kinds
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.nonconformances.queries import nonconformances_against, nonconformances_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.stations.queries import can_run
from inspect_svc.version import VERSION
from inspect_svc.web import access
from inspect_svc.web.language import _
from reports import fitness, lots, studies, suppliers, wording
from reports.cells import Linked, Toned
from reports.charts.plot import svg
from tolerances.limits import RULE_TITLES
from tolerances.quality.control import RULES
from tolerances.quality.runs import RunState
from tolerances.units import format_length


def _zone() -> tzinfo:
    if "zone" not in g:
        g.zone = zone_of(access.view())
    zone: tzinfo = g.zone
    return zone


def _when(at: datetime) -> str:
    return wording.moment(at, _zone())


def _clock(at: datetime) -> str:
    """With its date only if that is not today."""
    local, now = at.astimezone(_zone()), access.view().now.astimezone(_zone())
    return f"{local:%H:%M}" if local.date() == now.date() else f"{local:%Y-%m-%d %H:%M}"


def _run_state(state: RunState) -> tuple[str, str]:
    """The word, and its color."""
    return {
        "first_shot": (_("First shot"), "invalid"),
        "running": (_("Running"), "pass"),
        "due": (_("Check due"), "invalid"),
        "held": (_("Held"), "fail"),
        "ended": (_("Ended"), ""),
    }[state]


def _page_of(words: object) -> str | None:
    if not isinstance(words, Linked) or words.id is None:
        return None
    endpoint, key = {
        "part": ("parts.show", "revision_id"),
        "lot": ("lots.show", "lot_id"),
        "run": ("runs.show", "run_id"),
        "equipment": ("equipment.show", "equipment_id"),
        "supplier": ("scorecards.show", "supplier_id"),
    }[words.page]
    values: dict[str, Any] = {key: words.id}
    return url_for(endpoint, **values)


def _image(drawing: Drawing) -> str:
    """As an image, an SVG runs no script and needs no inline style."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg(drawing).encode()).decode()


def _may(roles: str) -> bool:
    return bool(g.get("actor")) and g.actor.role in getattr(access, roles.upper())


def add_helpers(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(
        when=_when, clock=_clock, image=_image, in_unit=format_length, sentence=wording.sentence
    )
    words: dict[str, Any] = {
        "can_run": can_run,
        "wording": wording,
        "lot_words": lots,
        "study_words": studies,
    }
    words |= {"fitness_words": fitness, "supplier_words": suppliers}
    app.jinja_env.globals.update(
        words,
        may=_may,
        page_of=_page_of,
        tone_of=lambda cell: cell.tone if isinstance(cell, Toned) else "",
        run_state=_run_state,
        translated=_,
        language=lambda: str(get_locale()),
        on_floor=lambda: access.service().link is not None,
        issued=lambda subject, kind: issued(access.view(), subject, kind),
        report_doubt=lambda report: report_doubt(access.view(), report),
        attached_to=lambda subject: attached_to(access.view(), subject),
        nonconformances_of=lambda subject: nonconformances_of(access.view(), subject),
        nonconformances_against=lambda supplier: nonconformances_against(access.view(), supplier),
        report_kind=lambda name: report_kinds()[name],
        RULES=RULE_TITLES,
        RUN_RULES=RULES,
        VERSION=VERSION,
    )
