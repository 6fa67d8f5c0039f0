"""The typeface, the system's fonts for Chinese, Japanese and Korean, and what becomes of letters that all lack."""

import os
import re
import unicodedata
from functools import cache
from itertools import groupby
from pathlib import Path

import font_source_sans_pro
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

REGULAR, BOLD = "SourceSansPro", "SourceSansProSemibold"
SPELLED_OUT = re.compile(r"\[U\+[0-9A-F]{4,6}\]")
SPELLED_OUT_NOTE = "Letters that this document's font lacks are printed as their Unicode numbers, [U+…]."
# TrueType only: ReportLab cannot embed the PostScript outlines of Noto CJK.
_SYSTEM_FONTS = (
    "wqy-microhei.ttc", "wqy-zenhei.ttc", "msyh.ttc", "msjh.ttc", "YuGothR.ttc", "msgothic.ttc", "simsun.ttc",
    "malgun.ttf", "Arial Unicode.ttf", "DroidSansFallbackFull.ttf", "NanumGothic.ttf", "ipaexg.ttf",
)  # fmt: skip


@cache
def _letters() -> frozenset[int]:
    """Registers the fonts. They cover Latin, Greek and Cyrillic."""
    fonts = [TTFont(name, font_source_sans_pro.font_files_ttf[name]) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


@cache
def _system_files() -> list[Path]:
    windows = Path(os.environ.get("WINDIR", "C:/Windows")) / "Fonts"
    folders = (
        windows,
        "/usr/share/fonts",
        "/usr/local/share/fonts",
        "/Library/Fonts",
        "~/.local/share/fonts",
    )
    found = {
        path.name.lower(): path for each in folders for path in Path(each).expanduser().rglob("*.[tT][tT]?")
    }
    return [found[name.lower()] for name in _SYSTEM_FONTS if name.lower() in found]


@cache
def _letters_of(path: Path) -> frozenset[int]:
    """Registers the font under its file's name. It is read only when a letter needs it."""
    try:
        font = TTFont(path.stem, path)
    except (TTFError, OSError):
        return frozenset()
    pdfmetrics.registerFont(font)
    return frozenset(font.face.charToGlyph)


def _font_with(letters: str) -> str | None:
    """The name of a font that has all of these; empty for our own."""
    codes = {ord(letter) for letter in letters if not letter.isspace()}
    if codes <= _letters():
        return ""
    # ReportLab embeds the basic plane alone.
    if max(codes) > 0xFFFF:
        return None
    return next((path.stem for path in _system_files() if codes <= _letters_of(path)), None)


def _spelled_out(text: str) -> str:
    return "".join(f"[U+{ord(letter):04X}]" for letter in text)


def font_runs(text: str) -> list[tuple[str, str]]:
    """Stretches of `text`, each with its font: empty for our own. A letter that no font has is spelled out."""
    _letters()
    if text.isascii():
        return [("", text.replace("\t", " "))]
    runs = ((font, "".join(run)) for font, run in groupby(unicodedata.normalize("NFC", text), _font_with))
    return [(font or "", _spelled_out(run) if font is None else run) for font, run in runs]


def in_one_font(text: str, font: str = REGULAR) -> tuple[str, str]:
    """Give the text, and `font` or else one that has all its letters, where fonts cannot be mixed."""
    runs = font_runs(text)
    shown = "".join(run for _, run in runs)
    whole = _font_with(shown)
    if whole is None:
        return "".join(_spelled_out(run) if other else run for other, run in runs), font
    return shown, whole or font
