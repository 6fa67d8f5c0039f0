"""What an operator says about the room and the parts holds for one job, one person and one shift."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from inspect_svc.features.inspections.roll_setup import Job
from tolerances.temperature import REFERENCE, fahrenheit

LONGEST = timedelta(hours=8)
_USUAL = {
    "part_temperature": None,
    "room_temperature": None,
    "hot_part": False,
    "humidity": None,
    "hours_since_molding": None,
    "judge_size": True,
}


@dataclass(frozen=True)
class Stated:
    """This says when a job's conditions were given, and by whom."""

    at: datetime
    by: UUID | None


def conditions_of(job: Job) -> dict[str, Any]:
    """Give those of the job's conditions that are not as usual, by name."""
    return {name: getattr(job, name) for name, usual in _USUAL.items() if getattr(job, name) != usual}


def without_conditions(job: Job) -> Job:
    return job.model_copy(update=_USUAL)


def was_not_at_20(job: Job) -> bool:
    """Tell whether the job gives the part or the room a temperature other than 20 °C."""
    usual = (None, REFERENCE if job.temperature_unit == "C" else fahrenheit(REFERENCE))
    return job.part_temperature not in usual or job.room_temperature not in usual
