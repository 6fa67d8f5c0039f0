"""The typeface, and what becomes of letters that it lacks."""

import re
import unicodedata
from functools import cache

import font_source_sans_pro
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "SourceSansPro", "SourceSansProSemibold"

SPELLED_OUT = re.compile(r"\[U\+[0-9A-F]{4,6}\]")
SPELLED_OUT_NOTE = "Letters that this document's font lacks are printed as their Unicode numbers, [U+…]."


@cache
def _letters() -> frozenset[int]:
    """Registers the fonts. They cover Latin, Greek and Cyrillic."""
    fonts = [TTFont(name, font_source_sans_pro.font_files_ttf[name]) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


def printable(text: str) -> str:
    """`text` with each letter that the font lacks spelled out, so that none prints as a box."""
    letters = _letters()
    if text.isascii():
        return text.replace("\t", " ")
    return "".join(
        letter if ord(letter) in letters or letter.isspace() else f"[U+{ord(letter):04X}]"
        for letter in unicodedata.normalize("NFC", text)
    )
