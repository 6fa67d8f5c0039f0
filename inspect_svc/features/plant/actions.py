"""Set the plant's name and time zone, its logo, its paper size, and its rule on who may release."""

import io
from typing import Literal
from zoneinfo import available_timezones

from pydantic import Field

from inspect_svc.features.plant.models import Paperwork, Plant, PlantForm, Shifts
from inspect_svc.features.plant.queries import PLANT_ID, paperwork_of
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.ledger.uploads import Upload
from tolerances.errors import InputError
from tolerances.model import Line, Model
from tolerances.quality.shifts import parse_shifts

_LOGO_PIXELS = (600, 150)  # 300 to the inch, at the size that it is printed
_MOST_PIXELS = 16_000_000


def local_zone_name() -> str:
    import tzlocal

    try:
        return tzlocal.get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"


def set_plant(tx: Writer, form: PlantForm) -> Entry[Plant]:
    if form.timezone not in available_timezones():
        raise InputError(f"{form.timezone!r} is not a time zone. Use one such as America/Chicago.")
    return tx.append(Plant(**dict(form)), PLANT_ID)


class ShiftsForm(Model):
    shifts: Line = Field(
        "", description="Each name with its start, as Day 06:00; Evening 14:00; Night 22:00."
    )


def set_shifts(tx: Writer, form: ShiftsForm) -> Entry[Shifts]:
    return tx.append(Shifts(shifts=parse_shifts(form.shifts)), PLANT_ID)


class PaperworkForm(Model):
    paper: Literal["A4", "Letter"] | None = Field(
        None, description="Left empty, it goes by the plant's time zone."
    )
    second_person: bool = Field(False, title="Whoever releases a lot must not have measured any of it")
    remove_logo: bool = Field(False, title="Remove the logo")


def as_logo(logo: Upload | None) -> bytes | None:
    """Turn the logo into a JPEG on white. A PDF takes that as it is, which keeps every document quick to make."""
    from PIL import Image

    if logo is None:
        return None
    try:
        with Image.open(io.BytesIO(logo.content), formats=("PNG", "JPEG", "GIF", "BMP")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise InputError(f"{logo.name} has more than 16 million pixels. Make it smaller.")
            picture = image.convert("RGBA")
    except InputError:
        raise
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise InputError(
            f"{logo.name} is not a picture that gearqc reads, or has too much metadata. Save it as a plain PNG or JPEG."
        ) from None
    picture.thumbnail(_LOGO_PIXELS)
    flat = Image.new("RGB", picture.size, "white")
    output = io.BytesIO()
    flat.paste(picture, mask=picture)
    flat.save(output, "JPEG", quality=95, subsampling=0)
    return output.getvalue()


def set_paperwork(tx: Writer, form: PaperworkForm, logo: bytes | None = None) -> Entry[Paperwork]:
    """`logo` is as `as_logo` gives it, which takes too long for the writers' lock."""
    kept = None if form.remove_logo else paperwork_of(tx).logo
    picture = tx.attach("logo.jpg", logo) if logo else kept
    return tx.append(Paperwork(paper=form.paper, logo=picture, second_person=form.second_person), PLANT_ID)
