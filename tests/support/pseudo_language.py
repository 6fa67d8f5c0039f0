"""A language in which every letter is ж, so that any Latin word on a page did not come through the catalog."""

import re
from html.parser import HTMLParser

from inspect_svc.web.catalog import Catalog
from inspect_svc.web.language import entries

_SHOWN = re.compile(r"title|alt|placeholder|aria-label|data-.*")

# The keys of the screen's state whose values are for its script.
_CODES = {"phase", "tone", "sound", "id", "code", "pressed", "go", "subject"}


def pseudo_catalog():
    """It has the entries that Spanish has, and keeps the values that Spanish keeps."""

    def masked(name):
        return {
            english: re.sub(r"(%\(\w+\)[sd])|[A-Za-z]", lambda found: found[1] or "ж", text)
            for english, text in entries(name).items()
        }

    return Catalog(masked("es"), masked("es-messages"))


class _Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.texts = []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        for name, value in attrs:
            # Scripts take both words and codes from data attributes. Words start with a capital, or have a space.
            is_code = name.startswith("data-") and not re.match(r"[A-Z][A-Za-z]*$|.* ", value or "")
            if _SHOWN.fullmatch(name) and value and not is_code:
                self.texts.append(value)

    def handle_data(self, data):
        self.texts.append(" ".join(data.split()))


def _strings(value):
    if isinstance(value, dict):
        value = [
            each for key, each in value.items() if key not in _CODES and not key.endswith(("url", "_id"))
        ]
    if isinstance(value, list):
        return [text for each in value for text in _strings(each)]
    return [value] if isinstance(value, str) else []


def untranslated(reply, names):
    """The texts of a page or of a JSON reply that have a Latin word which is not one of `names`."""
    texts = _strings(reply.json) if reply.is_json else _Page(reply.text).texts
    own = re.compile("|".join(rf"\b{re.escape(name)}\b" for name in sorted(names, key=len, reverse=True)))
    return {text for text in texts if re.search("[A-Za-z]{2}", own.sub("", text))}
