"""The plant's own settings."""

from typing import Any

from inspect_svc.features.plant.actions import PaperworkForm, set_paperwork, set_plant
from inspect_svc.features.plant.models import PlantForm
from inspect_svc.features.plant.queries import paperwork_of, plant_of
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import (
    ADMIN,
    READER,
    view,
    write,
)
from inspect_svc.web.routing import Document, FileData, route, stored


@route("GET /plant", READER, gives=Document, tag="accounts")
def get_plant() -> Any:
    return plant_of(view())


@route("PUT /plant", ADMIN, body=PlantForm, gives=Document, tag="accounts")
def change_plant(form: PlantForm) -> Any:
    return write(set_plant, form).doc


class PostedPaperwork(PaperworkForm):
    logo: FileData | None = None


@route("PUT /plant/documents", ADMIN, body=PostedPaperwork, largest=LARGEST_UPLOAD, tag="paperwork")
def change_paperwork(form: PostedPaperwork) -> Any:
    """What is left out stays as it is."""
    left_out = {"paper", "second_person"} - form.model_fields_set
    form = form.model_copy(update=paperwork_of(view()).model_dump(include=left_out))
    return stored(write(set_paperwork, form, form.logo.upload() if form.logo else None))
