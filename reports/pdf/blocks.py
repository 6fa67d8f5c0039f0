"""Text, tables and banners for PDFs. Nothing given to them is read as markup."""

from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor, white
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Paragraph, Table

from reports.cells import Toned
from reports.charts.plot import AMBER, GREEN, GRID, INK, MUTED, RED
from reports.fonts import BOLD, REGULAR, font_runs
from reports.wording import Facts

WIDTH = 515
TONES = {"pass": GREEN, "fail": RED, "invalid": AMBER}
_TINTS = {"pass": HexColor("#e8f4ec"), "fail": HexColor("#fbeceb"), "invalid": HexColor("#fdf3dd")}
_SIZE = 8.5
_MOST_LINES = 12  # a text of more is run together, so that it takes a fair share of the page


def _style(size: float = _SIZE, font: str = REGULAR, color: Any = INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.25 * size, textColor=color, **more)


_STYLES = {
    "body": _style(spaceAfter=2),
    "cell": _style(),
    "large": _style(11, spaceBefore=10, spaceAfter=12),
    "strong": _style(9.5, BOLD),
    "signed": _style(font=BOLD, spaceBefore=7),
    "small": _style(7.5, color=MUTED),
    "title": _style(19, BOLD),
    "section": _style(10.5, BOLD, spaceBefore=9, spaceAfter=3),
    "warning": _style(color=AMBER, spaceBefore=2),
    "end": _style(7.5, color=MUTED, spaceBefore=8),
    "verdict": _style(17, BOLD, white, alignment=1),
    "long verdict": _style(13, BOLD, white, alignment=1),
}

Text = Any  # a flowable whose `words` are all the text in it


def _words(flowables: Any) -> str:
    if isinstance(flowables, list | tuple):
        return " ".join(map(_words, flowables))
    return flowables if isinstance(flowables, str) else str(getattr(flowables, "words", ""))


def text(words: str, style: str = "body") -> Text:
    if words.count("\n") > _MOST_LINES:
        words = " / ".join(filter(None, map(str.strip, words.splitlines())))
    return _paragraph(Paragraph, words, style)


def _paragraph(kind: Any, words: str, style: str) -> Text:
    runs = font_runs(words)
    markup = "".join(
        f'<font name="{font}">{escape(run)}</font>' if font else escape(run) for font, run in runs
    )
    paragraph = kind(markup.replace("\n", "<br/>"), _STYLES[style])
    paragraph.words = "".join(run for _, run in runs)
    return paragraph


class _Section(Paragraph):  # type: ignore[misc]
    """Starts a new page rather than stand alone at the foot of one. A long table after it may still split."""

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        size: tuple[float, float] = super().wrap(width, height)
        return size if height >= self.room else (width, height + 1)

    def split(self, width: float, height: float) -> list[Any]:
        return []


def section(title: str, room: float = 70) -> Text:
    """`room` is how much of the page must be left for it and what follows."""
    heading = _paragraph(_Section, title, "section")
    heading.room = room
    return heading


def _cell(words: str, width: float) -> Text:
    """A plain string where it fits, since a paragraph costs ten times as much."""
    (font, shown), *others = font_runs(words)
    fits = not (font or others) and "\n" not in shown and stringWidth(shown, REGULAR, _SIZE) <= width - 5
    return shown if fits else text(words, "cell")


def _table(cells: list[list[Any]], widths: Sequence[float], style: list[Any], **options: Any) -> Text:
    plain = [
        ("FONT", (0, 0), (-1, -1), REGULAR, _SIZE, 1.25 * _SIZE),
        ("TEXTCOLOR", (0, 0), (-1, -1), INK),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((side, (0, 0), (-1, -1), pad) for side, pad in (("LEFTPADDING", 0), ("RIGHTPADDING", 5))),
        *((side, (0, 0), (-1, -1), 1.5) for side in ("TOPPADDING", "BOTTOMPADDING")),
    ]
    made = Table(cells, colWidths=list(widths), style=plain + style, hAlign="LEFT", **options)
    made.words = _words(cells)
    return made


def table(headings: Sequence[str], rows: Sequence[Sequence[str]], widths: Sequence[float]) -> Text:
    if not rows:
        return text("None.")
    cells = [[_cell(words, width) for words, width in zip(row, widths, strict=True)] for row in rows]
    style: list[Any] = [
        ("FONT", (0, 0), (-1, 0), BOLD, 7.5),
        ("TEXTCOLOR", (0, 0), (-1, 0), MUTED),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, GRID),
    ]
    for y, row in enumerate(rows, 1):
        for x, words in enumerate(row):
            if isinstance(words, Toned):
                tone = TONES[words.tone]
                style += [("TEXTCOLOR", (x, y), (x, y), tone), ("FONTNAME", (x, y), (x, y), BOLD)]
    heads = [_cell(words, 0.9 * width) for words, width in zip(headings, widths, strict=True)]
    return _table([heads, *cells], widths, style, repeatRows=1, splitInRow=1)


def facts(pairs: Facts, width: float = WIDTH, label_width: float = 88) -> Text:
    cells = [[_cell(name, label_width), _cell(value, width - label_width)] for name, value in pairs]
    return _table(
        cells, (label_width, width - label_width), [("TEXTCOLOR", (0, 0), (0, -1), MUTED)], splitInRow=1
    )


def side_by_side(cells: Sequence[Any], widths: Sequence[float]) -> Text:
    return _table([[cell or "" for cell in cells]], widths, [("RIGHTPADDING", (0, 0), (-1, -1), 0)])


def two_columns(left: Facts, right: Facts, label_width: float = 68) -> Text:
    return side_by_side([facts(left, 250, label_width), facts(right, 255, label_width)], (260, 255))


def grid(drawings: Sequence[Any], across: int) -> list[Text]:
    rows = (list(drawings[start : start + across]) for start in range(0, len(drawings), across))
    return [side_by_side(row, [WIDTH / across] * len(row)) for row in rows]


def banner(word: str, tone: str, lines: Sequence[str]) -> Text:
    style = [
        ("BACKGROUND", (0, 0), (0, 0), TONES[tone]),
        ("BACKGROUND", (1, 0), (1, 0), _TINTS[tone]),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("LEFTPADDING", (0, 0), (-1, -1), 8),
        *((side, (0, 0), (-1, -1), 7) for side in ("TOPPADDING", "BOTTOMPADDING")),
    ]
    cells = [
        [
            text(word, "verdict" if max(map(len, word.split())) < 12 else "long verdict"),
            [text(line, "cell") for line in lines],
        ]
    ]
    return _table(cells, (130, WIDTH - 130), style, spaceBefore=4, spaceAfter=7, splitInRow=1)
