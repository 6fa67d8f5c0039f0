"""A lot's label and a run's card, each with the barcode that a station takes."""

import io
from typing import Any

from reportlab.graphics.barcode.code128 import Code128
from reportlab.lib.colors import black, white
from reportlab.lib.units import inch
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import KeepInFrame, Spacer

from reports.fonts import BOLD, REGULAR, in_one_font
from reports.pdf.blocks import facts, section, table, text
from reports.pdf.document import Heading, render
from reports.wording import SIMULATED, Facts

LABEL = (4 * inch, 3 * inch)
_MARGIN = 12
_FINEST_BAR = 2 * inch / 203  # two dots of a thermal printer
_QUIET = 10  # bars of white at each end


def _barcode(code: str, room: float, height: float) -> Any:
    """Draw a barcode as wide as fits, in whole dots."""
    bars = Code128(code, barWidth=1, quiet=False).width + 2 * _QUIET
    dot = _FINEST_BAR / 2
    bar = max(2, min(5, int(room / bars / dot))) * dot
    return Code128(code, barWidth=bar, barHeight=height, lquiet=_QUIET * bar, rquiet=_QUIET * bar)


def lot_label_pdf(word: str, number: str, code: str, item: Facts, foot: str, simulated: bool) -> bytes:
    """Black on white, for a thermal printer. Only RELEASED has a white band, so it is told apart from afar."""
    output, (width, height) = io.BytesIO(), LABEL
    in_one_font("")
    canvas, room = Canvas(output, LABEL, initialFontName=REGULAR), width - 2 * _MARGIN
    canvas.setTitle(f"Label of lot {number}")
    released = word == "RELEASED"
    canvas.setLineWidth(2)
    canvas.rect(_MARGIN, height - _MARGIN - 32, room, 32, fill=not released)
    canvas.setFillColor(black if released else white)
    canvas.setFont(BOLD, 25)
    canvas.drawCentredString(width / 2, height - _MARGIN - 25, word)
    canvas.setFillColor(black)
    lines = [
        text(f"Lot {number}", "title"),
        facts(item, room, 62),
        text(f"{foot} {SIMULATED if simulated else ''}", "small"),
    ]
    block = KeepInFrame(room, height - 2 * _MARGIN - 74, lines, mode="shrink")
    block.drawOn(canvas, _MARGIN, height - _MARGIN - 35 - block.wrapOn(canvas, room, height)[1])
    barcode = _barcode(code, room, 34)
    barcode.drawOn(canvas, (width - barcode.width) / 2, _MARGIN)
    canvas.save()
    return output.getvalue()


def run_card_pdf(
    number: str, code: str, item: Facts, checked: list[tuple[str, ...]], heading: Heading
) -> bytes:
    def story() -> list[Any]:
        return [
            text(f"Scan this at a station to check run {number}.", "large"),
            _barcode(code, 500, 56),
            Spacer(1, 12),
            facts(item),
            section("Each check takes a piece from each open cavity"),
            table(("Balloon", "Characteristic", "Limit", "Equipment"), checked, (50, 175, 140, 150)),
        ]

    return render("Run card", heading, story)
