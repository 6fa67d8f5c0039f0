"""The plant's own settings."""

from inspect_svc.features.plant.actions import (
    PaperworkForm,
    ShiftsForm,
    as_logo,
    set_paperwork,
    set_plant,
    set_shifts,
)
from inspect_svc.features.plant.models import Plant, PlantForm, Shifts
from inspect_svc.features.plant.queries import paperwork_of, plant_of, shifts_of
from inspect_svc.features.plant.replies import PaperworkReply
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ADMIN, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import FileData, IfMatch, route


@route("GET /plant", READER, tag="accounts")
def get_plant() -> Plant:
    """Get the plant's name, address and time zone."""
    return plant_of(view())


@route("PUT /plant", ADMIN, body=PlantForm, headers=IfMatch, tag="accounts")
def change_plant(form: PlantForm) -> Plant:
    """Change the plant's name, address and time zone. If `lock_minutes` is left out, it stays as it is."""
    if "lock_minutes" not in form.model_fields_set:
        form = form.model_copy(update={"lock_minutes": plant_of(view()).lock_minutes})
    return write(set_plant, form).doc


class PostedPaperwork(PaperworkForm):
    logo: FileData | None = None


@route("PUT /plant/documents", ADMIN, body=PostedPaperwork, largest=LARGEST_UPLOAD, tag="paperwork")
def change_paperwork(form: PostedPaperwork) -> PaperworkReply:
    """Change how documents look, and who may release. What is left out stays as it is."""
    left_out = {"paper", "second_person"} - form.model_fields_set
    form = form.model_copy(update=paperwork_of(view()).model_dump(include=left_out))
    return PaperworkReply(
        **stored(write(set_paperwork, form, as_logo(form.logo.upload() if form.logo else None)))
    )


@route("GET /plant/shifts", READER, tag="accounts")
def get_shifts() -> Shifts:
    """Get the plant's shifts."""
    return shifts_of(view())


@route("PUT /plant/shifts", ADMIN, body=ShiftsForm, headers=IfMatch, tag="accounts")
def change_shifts(form: ShiftsForm) -> Shifts:
    """Set the plant's shifts."""
    return write(set_shifts, form).doc
