"""Open a file of results with the corrections that are remembered for its source, and remember new ones."""

import re
from dataclasses import dataclass, replace
from typing import Annotated
from uuid import UUID, uuid5

from pydantic import Field

from inspect_svc.errors import Forbidden
from inspect_svc.features.sheets.models import SheetMatching
from inspect_svc.ledger.entries import ENGINEER_ROLES, Actor, Reader, Writer
from inspect_svc.ledger.uploads import Upload
from instruments.files.results.dates import DateOrder
from instruments.files.results.roles import WORDS
from instruments.files.results.series_values import SheetValue
from instruments.files.results.values import ResultFile, Taken, Wanted, open_results
from tolerances.characteristics import Characteristic
from tolerances.model import Line, Model
from tolerances.names import print_key
from tolerances.units import GaugeUnit

_MATCHINGS = UUID(int=30)


class FileChoices(Model):
    """What a file of results may not say by itself."""

    sheet: Line = Field("", description="Of a workbook with several.")
    units: GaugeUnit | None = Field(
        None, title="Unit of its lengths", description="If the file gives none, and it is not the part's."
    )
    dates: DateOrder | None = Field(
        None, title="Order in its dates", description="If they could be either, as 03/04/2025."
    )
    matching: Annotated[dict[Line, Line], Field(max_length=2000)] = Field(
        default_factory=dict,
        description="Corrections, by the `key` that a preview gives: a characteristic's name, or piece, serial, "
        "cavity, lot, date, characteristic, value, low, high or nothing. "
        "They are remembered; an empty one is forgotten.",
    )
    confirmed: bool = Field(False, title="Values that are far from their limits were checked, and are right")


@dataclass(frozen=True)
class OpenedFile:
    file: ResultFile
    matching: SheetMatching  # as it is to be remembered
    is_changed: bool
    refusal: str = ""  # of a correction that this person may not make

    def values(self) -> tuple[list[SheetValue], list[str]]:
        if self.refusal:
            raise Forbidden(self.refusal)
        return self.file.values()


def _subject(part: str, source: str) -> UUID:
    return uuid5(_MATCHINGS, repr((print_key(part), print_key(source))))


def measured_ones(
    characteristics: tuple[Characteristic, ...], feature: str = ""
) -> tuple[Characteristic, ...]:
    """Of a compound gear, a file that names no feature is of this one."""
    return tuple(
        each
        for each in characteristics
        if not (feature and each.rolled) or print_key(each.feature) == print_key(feature)
    )


def _hides_something(was: Taken, target: str) -> bool:
    """Tell whether a correction keeps a value, or a sign of a fail, from being seen."""
    if was.taken_for not in ("", "counter", "piece", "serial") and target != was.taken_for:
        return True
    return target == "nothing" or (
        target in WORDS and target != "value" and bool(re.search(r"\d[.,]\d", was.example))
    )


def open_file(
    view: Reader, actor: Actor, choices: FileChoices, upload: Upload, source: str, wanted: Wanted
) -> OpenedFile:
    """`source` names who made the file: a gauge, a supplier, or the plant's history."""
    part = wanted.belongs["part"]
    earlier = view.last(SheetMatching, _subject(part, source))
    titles = {each.full_title for each in wanted.characteristics}
    remembered = earlier.doc.columns if earlier else {}
    # A later revision may lack a characteristic.
    usable = {key: target for key, target in remembered.items() if target in WORDS or target in titles}
    said = {key: target for key, target in (usable | choices.matching).items() if target}
    wanted = replace(wanted, sheet=choices.sheet or None, units=choices.units, confirmed=choices.confirmed)
    file = open_results(upload.content, upload.name, replace(wanted, said=said))
    # Only what is about this file counts, by the names that the drawing has.
    now = {each.key: each.taken_for for each in file.columns if each.key in choices.matching}
    changes = {
        key: now[key] if said.get(key) else "" for key in now if said.get(key, "") != usable.get(key, "")
    }
    refusal = ""
    if wanted.is_a_sample and actor.role not in ENGINEER_ROLES and any(changes.values()):
        for was in open_results(upload.content, upload.name, replace(wanted, said=usable)).columns:
            if changes.get(was.key) and _hides_something(was, changes[was.key]):
                refusal = f"Only an engineer can say that {was.key[:40]} is something else, or leave it out."
    columns = {key: target for key, target in (remembered | changes).items() if target}
    return OpenedFile(
        file, SheetMatching(part=part, source=source, columns=columns), columns != remembered, refusal
    )


def remember_matching(tx: Writer, opened: OpenedFile) -> None:
    if opened.is_changed:
        tx.append(opened.matching, _subject(opened.matching.part, opened.matching.source))
