"""Files of results that are no plain table."""

from collections.abc import Collection
from itertools import chain, islice

from instruments.files.cells import Cells
from instruments.files.results.pcdmis import has_blocks, is_text_report, pcdmis_table, text_rows
from instruments.files.results.qdas import is_qdas, qdas_table
from instruments.files.results.qif import is_xml, qif_table
from instruments.files.rows import read_cells
from instruments.files.source import check_size, decode
from instruments.files.table import Table
from instruments.files.workbooks import is_workbook


def table_or_cells(data: bytes, sheet: str | None, expected: Collection[str | None]) -> Table | Cells:
    """Give a Q-DAS file, a QIF file or a PC-DMIS report as one value a row; and any other file as its cells."""
    check_size(len(data))
    if not is_workbook(data):
        text = decode(data, expected)
        if is_qdas(text):
            return qdas_table(text)
        if is_xml(text):
            return qif_table(text)
        if is_text_report(text):
            return pcdmis_table(text_rows(text))
    cells = read_cells(data, sheet, expected)
    head = list(islice(cells.rows, 60))
    cells.rows = chain(head, cells.rows)
    return pcdmis_table(cells.rows) if has_blocks(head) and not cells.other_sheets else cells
