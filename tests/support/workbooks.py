"""Tables as each kind of workbook saves them."""

import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt

ERROR = object()  # a cell whose formula divides by zero
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def xlsx(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(["#DIV/0!" if cell is ERROR else cell for cell in row])
    book.save(file)
    return file.getvalue()


def xls(**sheets):
    book, file = xlwt.Workbook(), io.BytesIO()
    for title, table in sheets.items():
        sheet = book.add_sheet(title)
        for number, row in enumerate(table):
            for place, cell in enumerate(row):
                if cell is ERROR:
                    sheet.row(number).set_cell_error(place, "#DIV/0!")
                elif cell is not None:
                    sheet.write(number, place, cell)
    book.save(file)
    return file.getvalue()


def _ods_cell(cell):
    if cell is None:
        return "<table:table-cell/>"
    if cell is ERROR:
        kind, shown = 'table:formula="of:=1/0" office:value-type="float" office:value="0"', "#DIV/0!"
    elif isinstance(cell, str):
        kind, shown = 'office:value-type="string"', escape(cell)
    else:
        kind, shown = f'office:value-type="float" office:value="{cell}"', f"{cell:.1f}"
    return f"<table:table-cell {kind}><text:p>{shown}</text:p></table:table-cell>"


def ods(repeat=1, **sheets):
    """As Calc does, it pads each row and each sheet with repeated empty cells."""
    pad, file = '<table:table-cell table:number-columns-repeated="16000"/>', io.BytesIO()
    start = f'<table:table-row table:number-rows-repeated="{repeat}">'
    tables = [
        f'<table:table table:name="{title}">'
        + "".join(f"{start}{''.join(map(_ods_cell, row))}{pad}</table:table-row>" for row in table)
        + f'<table:table-row table:number-rows-repeated="1048000">{pad}</table:table-row></table:table>'
        for title, table in sheets.items()
    ]
    body = f"<office:body><office:spreadsheet>{''.join(tables)}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml", f"<office:document-content {_SPACES}>{body}</office:document-content>"
        )
    return file.getvalue()


def csv(separator=",", encoding="utf-8", **sheets):
    """With decimal commas, if the separator allows them."""
    (table,) = sheets.values()

    def text(cell):
        if isinstance(cell, float) and separator == ";":
            return str(cell).replace(".", ",")
        if cell is ERROR:
            return "#DIV/0!"
        return "" if cell is None else str(cell)

    width = max(map(len, table))
    rows = (separator.join(map(text, [*row, *[None] * (width - len(row))])) for row in table)
    return "\r\n".join(rows).encode(encoding)


WAYS = {
    "csv": csv,
    "german csv": lambda **sheets: csv(";", "utf-8-sig", **sheets),
    "unicode text": lambda **sheets: csv("\t", "utf-16", **sheets),
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
}
