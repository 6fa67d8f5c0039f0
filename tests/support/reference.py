"""The published tables in tests/data, and the text of a PDF."""

import csv
import io
from pathlib import Path

from pypdf import PdfReader

DATA = Path(__file__).parents[1] / "data"
ROOT = DATA.parents[1]


def table(name):
    with (DATA / name).open() as file:
        return list(csv.DictReader(file))


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]
