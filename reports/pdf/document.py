"""The page that every PDF shares: who issued it, its number on each page, and a marked end."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from typing import Any, Literal

from reportlab import rl_config
from reportlab.graphics.barcode.qrencoder import QRCode, QRErrorCorrectLevel
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, Image, KeepInFrame, PageTemplate

from reports.charts.plot import AMBER, GRID, MUTED
from reports.fonts import BOLD, REGULAR, SPELLED_OUT, SPELLED_OUT_NOTE, in_one_font
from reports.pdf.blocks import WIDTH, Text, banner, side_by_side, text
from reports.wording import SIMULATED, moment
from tolerances.units import Unit

Paper = Literal["A4", "Letter"]
_TOP, _BOTTOM = 34, 46
_LOGO = (140, 34)  # the most room that it takes
rl_config.useA85 = 0  # streams stay binary: smaller, and quicker to write


@dataclass(frozen=True)
class Heading:
    """What makes a document one of a kind."""

    number: str
    at: datetime
    zone: tzinfo = UTC
    issuer: str = ""
    address: str = ""
    authorized_by: str = ""
    corrects: str = ""  # which report, and why
    doubts: tuple[str, ...] = ()  # why its results cannot be relied on
    notes: tuple[str, ...] = ()  # on where its results came from
    checkpoint: str = ""
    url: str = ""
    paper: Paper | None = None
    logo: bytes | None = None  # a JPEG


class _QuickCode(QRCode):  # type: ignore[misc]
    def getBestMaskPattern(self) -> int:
        # Every mask is valid, and trying all eight takes longer than the rest of the page.
        return 2


class _Code(Flowable):  # type: ignore[misc]
    """A QR code."""

    def __init__(self, url: str, size: float = 52) -> None:
        super().__init__()
        self.width = self.height = size
        self._url = url

    def draw(self) -> None:
        code = _QuickCode(None, QRErrorCorrectLevel.L)
        code.addData(self._url)
        code.make()
        count = len(code.modules)
        cells = (
            f"{x} {count - 1 - y} 1 1 re"
            for y, row in enumerate(code.modules)
            for x, on in enumerate(row)
            if on
        )
        self.canv.scale(self.width / count, self.height / count)
        self.canv.addLiteral(f"0 g {' '.join(cells)} f")


def _head(title: str, heading: Heading) -> list[Any]:
    issued = f"{heading.number}  ·  {moment(heading.at, heading.zone)}"
    issuer = [text(heading.issuer, "strong"), text(heading.address, "small")] if heading.issuer else []
    if heading.logo:
        issuer.insert(0, Image(io.BytesIO(heading.logo), *_LOGO, kind="bound", hAlign="LEFT"))
    cells = [
        [text(title, "title"), text(issued, "small")],
        issuer,
        [_Code(heading.url)] if heading.url else [],
    ]
    blocks = [side_by_side(cells, (305, 150, 60))]
    if heading.corrects:
        blocks.append(text(heading.corrects, "warning"))
    if heading.doubts:
        blocks.append(banner("IN DOUBT", "invalid", heading.doubts))
    return blocks + [text(note, "warning") for note in heading.notes]


def result_banner(heading: Heading, word: str, tone: str, lines: Sequence[str]) -> Text:
    """Show a document's result. One that is in doubt gets no color, and stands under the banner that says why."""
    return (
        text(" ".join((f"As measured, it was: {word.lower()}.", *lines)))
        if heading.doubts
        else banner(word, tone, lines)
    )


def _end(heading: Heading, spelled_out: bool) -> Text:
    lines = (
        f"Authorized by {heading.authorized_by}." if heading.authorized_by else "",
        "The measured results are those of the items tested.",
        SPELLED_OUT_NOTE if spelled_out else "",
        "End of document.",
    )
    return text(" ".join(filter(None, lines)), "end")


def _margins(canvas: Any, heading: Heading, simulated: bool, size: tuple[float, float]) -> None:
    left = (size[0] - WIDTH) / 2
    canvas.saveState()
    canvas.setStrokeColor(GRID)
    canvas.line(left, 40, left + WIDTH, 40)
    canvas.setFillColor(MUTED)
    number, font = in_one_font(heading.number)
    canvas.setFont(font, 7.5)
    canvas.drawString(left, 30, number)
    if heading.checkpoint:
        canvas.setFont(REGULAR, 5.8)
        canvas.drawString(left, 21, f"Ledger checkpoint {heading.checkpoint}")
    canvas.doForm(f"page{canvas.getPageNumber()}")
    if simulated:
        canvas.setFillColor(AMBER)
        canvas.setFont(BOLD, 9)
        canvas.drawCentredString(size[0] / 2, size[1] - 24, SIMULATED)
    canvas.restoreState()


def render(
    title: str,
    heading: Heading,
    story: Callable[[], list[Any]],
    *,
    units: Unit = "mm",
    simulated: bool = False,
    one_page: bool = False,
) -> bytes:
    """Make a PDF on the plant's paper; with no plant, on Letter for inch parts and else on A4.

    `story` is called again if it must shrink to `one_page`.
    """
    usual: Paper = "Letter" if units == "in" else "A4"
    size = LETTER if (heading.paper or usual) == "Letter" else A4
    left, height = (size[0] - WIDTH) / 2, size[1] - _TOP - _BOTTOM
    for shrink in (False, True):
        flow = [*_head(title, heading), *story()]
        flow.append(_end(heading, any(SPELLED_OUT.search(getattr(each, "words", "")) for each in flow)))
        output = io.BytesIO()
        document = BaseDocTemplate(
            output,
            pagesize=size,
            title=f"{title} {heading.number}",
            author=heading.issuer,
            creator="gearqc",
            initialFontName=REGULAR,
        )
        frame = Frame(left, _BOTTOM, WIDTH, height, 0, 0, 0, 0)
        template = PageTemplate(
            frames=[frame], onPage=lambda canvas, _: _margins(canvas, heading, simulated, size)
        )
        document.addPageTemplates(template)
        document._doSave = False  # the count of pages is still to be drawn
        document.build([KeepInFrame(WIDTH, height, flow, mode="shrink")] if shrink else flow)
        canvas, pages = document.canv, document.page
        if pages == 1 or not one_page:
            break
    for page in range(1, pages + 1):
        canvas.beginForm(f"page{page}")
        canvas.setFont(REGULAR, 7.5)
        canvas.setFillColor(MUTED)
        canvas.drawRightString(left + WIDTH, 30, f"Page {page} of {pages}")
        canvas.endForm()
    canvas.save()
    return output.getvalue()
