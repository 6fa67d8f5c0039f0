"""What tests of reports and workbooks share."""

import io

import openpyxl
from PIL import Image

from tests.support.desk import file_of
from tests.support.plant import PART

DRAWN = PART | {"revision": "B", "drawing": "D-77", "customer_part": "CP-9"}


def logo():
    Image.new("RGBA", (900, 300), (20, 90, 170, 200)).save(picture := io.BytesIO(), "PNG")
    return file_of(picture.getvalue(), "logo.png")


def sheet_of(content):
    headings, *rows = openpyxl.load_workbook(io.BytesIO(content)).worksheets[0].values
    return [dict(zip(headings, row, strict=False)) for row in rows]


def doubt_of(desk, subject):
    return desk.get("/reports", of=subject)["items"][0]["doubt"]
