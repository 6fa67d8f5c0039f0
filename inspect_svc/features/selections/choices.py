"""The fields with which a page selects a part's pieces."""

from collections.abc import Collection
from typing import Any

from inspect_svc.features.benches.models import CheckGear
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.runs.models import Run, RunPurpose
from inspect_svc.features.selections.events import events_of
from inspect_svc.features.selections.origins import names_for
from inspect_svc.features.stations.choices import station_choices
from inspect_svc.web.access import view
from inspect_svc.web.forms import Field, fields_of, sent
from reports.wording import moment
from tolerances.quality.selection import Selection

_MOST_OFFERED = 60


def selection_fields(part: str, cavities: Collection[int], skip: Collection[str] = ()) -> list[Field]:
    """Leave out what this plant does not use, unless it was asked for."""
    zone, values = zone_of(view()), sent()
    events = events_of(view(), part)[::-1][:_MOST_OFFERED]
    offered: dict[str, Any] = names_for(view(), part) | {
        "run": [each.doc.number for each in view().labeled(Run, part)[::-1][:_MOST_OFFERED]],
        "after": {each.id: f"{moment(each.at, zone)}  {each.mold}: {each.what}" for each in events},
        "station": station_choices(),
        "cavity": sorted(cavities),
    }
    used = offered | {
        "trials": view().has_any(RunPurpose),
        "returned": view().has_any(Nonconformance),
        "check_gears": view().has_any(CheckGear),
    }
    unused = [name for name, some in used.items() if not (some or values.get(name))]
    return fields_of(Selection, values, offered, skip=[*unused, *skip])
