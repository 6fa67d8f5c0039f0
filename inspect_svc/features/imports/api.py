"""Results from before gearqc."""

import time
from dataclasses import asdict
from functools import partial
from uuid import UUID

from inspect_svc.features.imports import actions
from inspect_svc.features.imports.models import HistoryImport
from inspect_svc.features.imports.queries import withdrawal_of
from inspect_svc.features.imports.replies import HistoryWithdrawalReply, ImportedReply, ImportList, ImportRow
from inspect_svc.features.imports.starting import own_job, start_import
from inspect_svc.features.sheets.previews import PreviewReply, preview_of
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, actor, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import FileData, route
from tolerances.errors import InputError


class PostedHistory(actions.HistoryForm):
    file: FileData


@route("POST /history", ENGINEER, body=PostedHistory, largest=LARGEST_UPLOAD, tag="parts")
def import_history(posted: PostedHistory) -> ImportedReply:
    """Import a part's dated results. They feed its charts and release nothing. What is on record is left out."""
    form = actions.HistoryForm(**posted.model_dump(exclude={"file"}))
    found = start_import(form, posted.file.upload())
    while found is None:
        time.sleep(0.1)
        job = own_job()
        if job is None or job.problem:
            raise InputError(job.problem if job else "Another import took this one's place. Send it again.")
        found = job.result
    return ImportedReply(**asdict(found))


@route("POST /history/preview", ENGINEER, body=PostedHistory, largest=LARGEST_UPLOAD, tag="parts")
def preview_history(form: PostedHistory) -> PreviewReply:
    """See what each column of a file of history would be taken for, by its first rows. Nothing is saved."""
    opening = partial(actions.open_history, view(), actor(), form, form.file.upload())
    return preview_of(opening, partial(actions.history_outcome, view(), form)).reply


@route("GET /history", READER, tag="parts")
def list_imports() -> ImportList:
    """List the imports of history."""
    rows = (
        ImportRow(
            id=each.id,
            at=each.at,
            who=each.who,
            part=each.doc.part,
            file=each.doc.file.name,
            counts=each.doc.counts,
            withdrawn=withdrawal_of(view(), each.id) is not None,
        )
        for each in reversed(view().every(HistoryImport))
    )
    return ImportList(items=list(rows))


@route("POST /history/<uuid:import_id>/withdraw", ENGINEER, body=ReasonForm, tag="parts")
def withdraw_import(form: ReasonForm, import_id: UUID) -> HistoryWithdrawalReply:
    """Take an import back, whole."""
    return HistoryWithdrawalReply(**stored(write(actions.withdraw, form, import_id)))
