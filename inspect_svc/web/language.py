"""English and Spanish, for signing in and for the station."""

import re
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po
from babel.support import NullTranslations
from flask import Blueprint, Flask, current_app, request
from flask_babel import Babel, Domain, get_locale, gettext

from inspect_svc.web.access import on_floor
from inspect_svc.web.catalog import Catalog

LANGUAGES = ("en", "es")
COOKIE = "gearqc-language"


class FloorPages(Blueprint):
    """Pages that operators use. They are translated, and a floor PC serves them too."""


def is_floor_page() -> bool:
    if request.endpoint is None:  # a wrong address, which only its place tells from one of the desk's
        return on_floor() or bool(re.match(r"/stations/[^/]+/.", request.path))
    # The first run is an admin's work at the desk.
    if request.endpoint == "signing_in.setup":
        return False
    return isinstance(current_app.blueprints.get(request.blueprint or ""), FloorPages)


def entries(name: str) -> dict[str, str]:
    """Read a .po file as it is, so that there is no compiled one to go stale."""
    with (Path(__file__).parent / "translations" / f"{name}.po").open("rb") as file:
        return {str(each.id): str(each.string) for each in read_po(file) if each.id and each.string}


@cache
def catalog_of(language: str) -> Catalog:
    return Catalog(entries(language), entries(f"{language}-messages"))


class _Translations(NullTranslations):
    def gettext(self, message: str) -> str:
        language = str(get_locale() or "en")
        return message if language == "en" else catalog_of(language).translate(message)

    ugettext = gettext


class _Catalogs(Domain):  # type: ignore[misc]
    def get_translations(self) -> NullTranslations:
        return _Translations()


def _(text: str, **values: object) -> str:
    """Give `text` in this request's language: a literal with its `values`, or any finished English text.

    Translate a text once, where it is shown. Without `values`, a % sign in it is only a % sign.
    """
    return str(gettext(text, **values)) if text else ""


def _chosen() -> str:
    # The desk is in English, and must not be half translated.
    if not is_floor_page():
        return "en"
    chosen = request.cookies.get(COOKIE)
    return chosen if chosen in LANGUAGES else request.accept_languages.best_match(LANGUAGES, "en")


def translate(app: Flask) -> None:
    Babel(app, locale_selector=_chosen).domain_instance = _Catalogs()
