"""What templates may use."""

import base64
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from flask import Flask, g
from flask_babel import get_locale
from reportlab.graphics.shapes import Drawing

from inspect_svc.discovery import modules_named
from inspect_svc.ledger.entries import Reader
from inspect_svc.version import VERSION
from inspect_svc.web import access
from inspect_svc.web.access import url_of
from inspect_svc.web.language import _, is_floor_page
from inspect_svc.web.submitting import form_marks
from reports import wording
from reports.cells import Linked, Toned
from reports.charts.plot import svg
from tolerances.limits import RULE_TITLES
from tolerances.quality.control import RULES
from tolerances.units import format_length

P = ParamSpec("P")
T = TypeVar("T")


_PAGES = {
    "part": "parts.show",
    "lot": "lots.show",
    "run": "runs.show",
    "equipment": "equipment.show",
    "nonconformance": "nonconformances.show",
    "supplier": "scorecards.show",
}


def _page_of(words: object) -> str | None:
    return url_of(_PAGES[words.page], words.id) if isinstance(words, Linked) and words.id else None


def _image(drawing: Drawing) -> str:
    """Turn a drawing into an image's address. As an image, an SVG runs no script and needs no inline style."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg(drawing).encode()).decode()


def _may(roles: str) -> bool:
    return bool(g.get("actor")) and g.actor.role in getattr(access, roles.upper())


def with_view(query: Callable[Concatenate[Reader, P], T]) -> Callable[P, T]:
    """Let a template call a query, on the request's own view."""
    return lambda *args, **kwargs: query(access.view(), *args, **kwargs)


def add_helpers(app: Flask) -> None:
    """Add the shared helpers, and the `GLOBALS` and `FILTERS` of each feature's `templating.py`."""
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(image=_image, in_unit=format_length, sentence=wording.sentence)
    app.jinja_env.globals.update(
        wording=wording,
        form_marks=form_marks,
        may=_may,
        page_of=_page_of,
        tone_of=lambda cell: cell.tone if isinstance(cell, Toned) else "",
        translated=_,
        language=lambda: str(get_locale()),
        on_floor=access.on_floor,
        is_floor_page=is_floor_page,
        RULES=RULE_TITLES,
        RUN_RULES=RULES,
        VERSION=VERSION,
    )
    for module in modules_named("templating"):
        app.jinja_env.globals.update(vars(module).get("GLOBALS", {}))
        app.jinja_env.filters.update(vars(module).get("FILTERS", {}))
