"""What the lines over a sheet's headings say of all its rows."""

import re

from instruments.files.cells import Row
from instruments.files.results.pieces import whole
from instruments.files.results.roles import FORM_NUMBER, role_of
from instruments.files.words import plain

# A part's name and its drawing's number are not the part's number.
_PART_NUMBER = re.compile(r"part ?(no\.?|nr\.?|number|#)|p/n")


def title_columns(titles: list[Row]) -> dict[str, tuple[str, str]]:
    """Give the label and the text of each role that they fill.

    >>> title_columns([(1, ["Lot: 7", "", "Serial No.", "G41", "Part:", "Idler"])])
    {'lot': ('Lot', '7'), 'serial': ('Serial No.', 'G41')}
    """
    found: dict[str, tuple[str, str]] = {}
    for _, cells in titles:
        filled = [FORM_NUMBER.sub("", cell[:120]) for cell in cells if cell]
        for cell, beside in zip(filled, [*filled[1:], ""], strict=True):
            label, colon, text = (each.strip() for each in cell.partition(":"))
            role, text = role_of(label), text or beside
            # The cell beside a label may be another label.
            if not (colon or re.search(r"\d", text)) or not text or re.search(r":( |$)", text):
                continue
            if (
                role == "lot"
                or (role == "serial" and re.match(r"(part |gear )?s", plain(label)))
                or (role == "cavity" and whole(text))
                or _PART_NUMBER.fullmatch(plain(label))
            ):
                found.setdefault(role, (label, text))
    return found
