"""The plant's logo, its paper size, and its rule on who may release."""

import io
from functools import cache
from importlib.resources import files
from typing import Literal

from pydantic import Field

from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.uploads import Upload
from inspect_svc.store.documents import Paperwork
from inspect_svc.store.plant import PLANT_ID, paperwork_of, plant_of
from tolerances.errors import InputError
from tolerances.model import Model

_LETTER_COUNTRIES = ("US", "CA", "MX")
_LOGO_PIXELS = (600, 150)  # 300 to the inch, at the size that it is printed
_MOST_PIXELS = 25_000_000


class PaperworkForm(Model):
    paper: Literal["A4", "Letter"] | None = Field(
        None, description="Left empty, it goes by the plant's time zone."
    )
    second_person: bool = Field(False, title="Whoever releases a lot must not have measured any of it")
    remove_logo: bool = Field(False, title="Remove the logo")


@cache
def _letter_zones() -> set[str]:
    table = files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8")
    return {line.split("\t")[2] for line in table.splitlines() if line.startswith(_LETTER_COUNTRIES)}


def paper_of(view: Reader) -> Literal["A4", "Letter"]:
    zone = plant_of(view).timezone
    is_letter = zone in _letter_zones() or zone.startswith(("US/", "Canada/", "Mexico/"))
    return paperwork_of(view).paper or ("Letter" if is_letter else "A4")


def _as_jpeg(logo: Upload) -> bytes:
    """On white. A PDF takes a JPEG as it is, which keeps every document quick to make."""
    from PIL import Image

    try:
        with Image.open(io.BytesIO(logo.content), formats=("PNG", "JPEG", "GIF", "BMP")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise InputError(f"{logo.name} has more than 25 million pixels. Make it smaller.")
            picture = image.convert("RGBA")
    except (OSError, SyntaxError, Image.DecompressionBombError):
        raise InputError(f"{logo.name} is not a picture that gearqc reads. Save it as PNG or JPEG.") from None
    picture.thumbnail(_LOGO_PIXELS)
    flat, output = Image.new("RGB", picture.size, "white"), io.BytesIO()
    flat.paste(picture, mask=picture)
    flat.save(output, "JPEG", quality=95, subsampling=0)
    return output.getvalue()


def set_paperwork(tx: Writer, form: PaperworkForm, logo: Upload | None = None) -> Entry[Paperwork]:
    kept = None if form.remove_logo else paperwork_of(tx).logo
    picture = tx.attach("logo.jpg", _as_jpeg(logo)) if logo else kept
    return tx.append(Paperwork(paper=form.paper, logo=picture, second_person=form.second_person), PLANT_ID)
