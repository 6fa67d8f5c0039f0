"""English and Spanish, for signing in and for the station."""

import io
from functools import cache
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Blueprint, Flask, current_app, request
from flask_babel import Babel, Domain, get_locale, gettext

LANGUAGES = ("en", "es")
COOKIE = "gearqc-language"


class FloorPages(Blueprint):
    """Pages that operators use. They are translated, and a floor PC serves them too."""


@cache
def _catalog(language: str) -> NullTranslations:
    """Compile a language's catalog in memory, so that there is no second file to go stale."""
    if language == "en":
        return NullTranslations()
    compiled = io.BytesIO()
    with (Path(__file__).parent / "translations" / f"{language}.po").open("rb") as file:
        write_mo(compiled, read_po(file))
    compiled.seek(0)
    return Translations(compiled)


class _Catalogs(Domain):  # type: ignore[misc]
    def get_translations(self) -> NullTranslations:
        return _catalog(str(get_locale() or "en"))


def _(text: str, **values: object) -> str:
    """Give `text` in this request's language. Text that the catalog lacks stays as it is."""
    return str(gettext(text, **values)) if text else ""


def _chosen() -> str:
    # The desk is in English, and must not be half translated.
    if not isinstance(current_app.blueprints.get(request.blueprint or ""), FloorPages):
        return "en"
    chosen = request.cookies.get(COOKIE)
    return chosen if chosen in LANGUAGES else request.accept_languages.best_match(LANGUAGES, "en")


def translate(app: Flask) -> None:
    Babel(app, locale_selector=_chosen).domain_instance = _Catalogs()
