"""Work out which further characteristic of which piece a station is to measure next."""

import re
from dataclasses import dataclass
from typing import Literal

from inspect_svc.errors import Conflict
from inspect_svc.features.inspections.roll_setup import Job, shot_for, subject_of
from inspect_svc.features.lots.counting import running_tally
from inspect_svc.features.lots.queries import cavities_of_lot, decision_in_force
from inspect_svc.features.studies.models import GaugeStudy
from inspect_svc.features.studies.queries import study_state
from inspect_svc.ledger.entries import Reader
from instruments.files.results.series_values import factor_from
from instruments.files.units import unit_named
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.quality.lots import Tally
from tolerances.record import StudyStep

Order = Literal["piece", "characteristic"]
_TYPED = re.compile(
    r"(?P<number>[+-]? *(?:\d{1,9}[.,]?\d{0,9}|[.,]\d{1,9})) *(?P<unit>[a-zµ°\"]{1,8})?", re.I
)


@dataclass(frozen=True)
class Step:
    characteristic: Characteristic
    piece: int | None = None
    of: int | None = None
    cavity: int | None = None
    study: StudyStep | None = None
    gauge: str = ""  # that a study is of
    roll_first: bool = False  # the piece has not been rolled
    is_done: bool = False  # the piece has this characteristic on record


class NotANumber(InputError):
    """What was typed is no value, and may be a scan."""


def _in_sample(
    sample: Tally, each: Characteristic, piece: int, cavities: tuple[int, ...], rotation: int | None
) -> Step:
    """Make the step for a piece of a sample. With no `rotation` it is a shot, one piece from each cavity."""
    if piece > sample.plan.sample_size:
        raise InputError("The sample has no such piece. Check its number.")
    if rotation is None:
        cavity = cavities[piece - 1]
    else:
        cavity = sample.cavity_of_piece(piece) or sample.next_cavity(each.name, cavities, rotation)
    unrolled = any((piece, feature) not in sample.counted for feature in sample.features)
    return Step(
        each,
        piece,
        sample.wanted(each.name),
        cavity,
        roll_first=unrolled,
        is_done=(piece, each.name) in sample.counted,
    )


def _in_study(view: Reader, study: StudyStep, further: tuple[Characteristic, ...]) -> Step | None:
    entry = view.find(GaugeStudy, study.id)
    studied = [each for each in further if entry and each.name == entry.doc.characteristic]
    coming = study_state(view, study.id).next_step if studied else None
    if entry is None or coming is None:
        return None
    return Step(studied[0], study=StudyStep(id=study.id, **dict(coming)), gauge=entry.doc.gauge.name)


def next_step(view: Reader, job: Job, order: Order, name: str = "", piece: int | None = None) -> Step | None:
    """Give the next step, or None when all is done. With a `name` and a `piece`, give that one again."""
    revision, lot, _ = subject_of(view, job)
    part = revision.part
    if job.study:
        return _in_study(view, job.study, part.further)
    mold: tuple[tuple[int, ...], int | None]
    if shot := shot_for(view, job, part, ""):
        sample = shot.sample
        mold = (shot.shot.cavities, None)
    elif lot is None:
        return Step(part.further_named(name) if name else part.further[0]) if part.further else None
    elif decision_in_force(view, lot.id):
        raise Conflict("This lot has been decided. Choose another.")
    else:
        sample = running_tally(view, lot)
        mold = (cavities_of_lot(lot, part), lot.doc.rotation)
    if name and piece:
        return _in_sample(sample, part.further_named(name), piece, *mold)
    due = [(each, coming) for each in part.further if (coming := sample.next_piece(each.name))]
    if not due:
        return None
    return _in_sample(sample, *(min(due, key=lambda pair: pair[1]) if order == "piece" else due[0]), *mold)


def typed_value(text: str, characteristic: Characteristic) -> float:
    """Read a typed value, in the characteristic's unit.

    A keyboard cable may send a sign, a decimal comma and a unit of its own.
    """
    found = _TYPED.fullmatch(text.strip().replace("−", "-"))
    if found is None:
        raise NotANumber("That is not a number. Enter it again.")
    value = float(found["number"].replace(" ", "").replace(",", "."))
    try:
        return value * factor_from(unit_named(found["unit"] or ""), characteristic, characteristic.title)
    except InputError as error:
        raise NotANumber(str(error)) from None
