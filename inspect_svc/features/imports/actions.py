"""Import a part's history, and take an import back."""

import time
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.imports.models import BlockIndex, HistoryImport, HistoryWithdrawal
from inspect_svc.features.imports.queries import imports_in_force, withdrawal_of
from inspect_svc.features.imports.reading import OldPiece, block_of, new_pieces, pieces_of
from inspect_svc.features.parts.queries import current_revision
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.sheets.actions import (
    FileChoices,
    OpenedFile,
    measured_ones,
    open_file,
    remember_matching,
)
from inspect_svc.features.sheets.previews import Outcome
from inspect_svc.fields import ReasonForm
from inspect_svc.jobs.runner import Advance
from inspect_svc.ledger.entries import Actor, Entry, Reader, Writer
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import LARGEST_ATTACHMENT, Upload, attach
from inspect_svc.settings import Settings
from instruments.files.results.dates import moments_of
from instruments.files.results.values import Wanted
from instruments.files.source import check_size
from reports.wording import moment
from tolerances.errors import InputError
from tolerances.model import Line, Name

MOST_ROWS, MOST_VALUES = 200_000, 600_000
_LOOKED_AT = 2000  # rows, for a preview
_BLOCK = 1000  # pieces
_PAUSE = 0.03  # s between two blocks, in which a station can save


class HistoryForm(FileChoices):
    part: Name
    feature: Line = Field("", description="Of a compound gear, for results that do not name it.")


@dataclass(frozen=True)
class Imported:
    id: UUID | None  # None if all was on record already
    added: int  # values
    known: int
    warnings: list[str]

    def __str__(self) -> str:
        return f"Values imported: {self.added:,}. On record already, and left out: {self.known:,}."


def open_history(
    view: Reader, actor: Actor, form: HistoryForm, file: Upload, *, whole: bool = False
) -> OpenedFile:
    check_size(len(file.content), LARGEST_ATTACHMENT)
    revision = current_revision(view, form.part)
    feature = revision.feature(form.feature).name if form.feature else ""
    wanted = Wanted(
        measured_ones(revision.characteristics, feature),
        {"part": revision.part.number},
        is_a_sample=False,
        has_other_parts=True,
        first_rows=None if whole else _LOOKED_AT,
        most_rows=MOST_ROWS,
        most_values=MOST_VALUES,
    )
    return open_file(view, actor, form, file, "history", wanted)


def _pieces(view: Reader, form: HistoryForm, opened: OpenedFile) -> tuple[list[OldPiece], list[str]]:
    values, warnings = opened.values()
    try:
        dates = {each.origin.date: each.line for each in values if each.origin.date}
        return pieces_of(
            values, moments_of(dates, form.dates, zone_of(view)), opened.file.results.is_long, view.now
        ), warnings
    except InputError as error:
        raise InputError(f"{opened.file.name}: {error}") from None


def _counts(opened: OpenedFile, pieces: list[OldPiece]) -> dict[str, int]:
    titles = {(each.feature, each.name): each.full_title for each in opened.file.wanted.characteristics}
    return Counter(titles[piece.feature, name] for piece in pieces for name in piece.values)


def history_outcome(view: Reader, form: HistoryForm, opened: OpenedFile) -> Outcome:
    pieces, warnings = _pieces(view, form, opened)
    new, known = new_pieces(view, form.part, imports_in_force(view, form.part), pieces)
    rows = []
    for each in opened.file.wanted.characteristics:
        own = [piece for piece in new if piece.feature == each.feature and each.name in piece.values]
        if values := [value for piece in own for value in piece.values[each.name]]:
            found = f"{sum(values):.0f} bad" if each.is_attribute else each.range_text(values)
            period = " to ".join(moment(piece.at, zone_of(view)) for piece in (own[0], own[-1]))
            rows.append([each.full_title, f"{len(own):,}", found, each.limit_text, period])
    is_cut = len(opened.file.results.table.lines) > _LOOKED_AT - 100
    summary = f"New values: {sum(len(each.values) for each in new):,}. On record already: {known:,}."
    summary += " Only its first rows were looked at." if is_cut else ""
    return Outcome(summary, ["Characteristic", "Pieces", "Found", "Limit now", "When"], rows, warnings)


def import_history(store: Store, actor: Actor, form: HistoryForm, file: Upload, advance: Advance) -> Imported:
    """Import what is new in a file. None of it counts until all of it is saved."""
    with store.read() as view:
        revision, earlier = current_revision(view, form.part), imports_in_force(view, form.part)
        opened = open_history(view, actor, form, file, whole=True)
        advance(0.25)
        pieces, warnings = _pieces(view, form, opened)
        advance(0.5)
        pieces, known = new_pieces(view, form.part, earlier, pieces)
    if not pieces:
        return Imported(None, 0, known, warnings)
    blocks, done = [], 0
    for feature in dict.fromkeys(each.feature for each in pieces):
        own = [each for each in pieces if each.feature == feature]
        for start in range(0, len(own), _BLOCK):
            block = block_of(own[start : start + _BLOCK])
            with store.write(patient=True) as tx:
                entry = tx.append(block, revision.id)
            blocks.append(BlockIndex(id=entry.id, feature=feature, first=block.at[0], last=block.at[-1]))
            done += len(block.at)
            advance(0.6 + 0.4 * done / len(pieces))
            time.sleep(_PAUSE)
    counts = _counts(opened, pieces)
    with store.write(actor, patient=True) as tx:
        if [each.id for each in imports_in_force(tx, form.part)] != [each.id for each in earlier]:
            raise Conflict(
                "This part's history changed in the meantime. Nothing was imported. Send the file again."
            )
        remember_matching(tx, opened)
        kept = attach(tx, file)
        assert kept is not None
        saved = tx.append(
            HistoryImport(
                part=revision.part.number,
                revision_id=revision.id,
                file=kept,
                blocks=tuple(blocks),
                counts=counts,
                known=known,
                warnings=tuple(warnings),
            )
        )
    return Imported(saved.id, sum(counts.values()), known, warnings)


def import_as_a_job(
    settings: Settings, actor: Actor, form: HistoryForm, file: Upload, advance: Advance
) -> Imported:
    with closing(Store(settings.data, settings.database_url, create=False)) as store:
        return import_history(store, actor, form, file, advance)


def withdraw(tx: Writer, form: ReasonForm, import_id: UUID) -> Entry[HistoryWithdrawal]:
    entry = tx.get(HistoryImport, import_id)
    if withdrawal_of(tx, entry.id):
        raise Conflict("This import has been taken back already.")
    return tx.append(HistoryWithdrawal(), entry.id, form.reason)
