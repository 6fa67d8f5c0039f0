"""Make reports, and issue them: an issued report is kept byte for byte under its number."""

import threading
from contextlib import suppress
from dataclasses import replace
from typing import IO
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.basis import EXAMINE
from inspect_svc.features.documents.headings import heading_of, with_role
from inspect_svc.features.documents.keys import require_document_key, sign_document
from inspect_svc.features.documents.kinds import EVERYTHING, report_kind
from inspect_svc.features.documents.models import Report
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.models import Restore
from inspect_svc.ledger.store import Store
from reports.exports.tables import Cell, write_xlsx
from reports.wording import SIMULATED, moment
from tolerances.errors import InputError
from tolerances.model import Model, Note
from tolerances.quality.selection import Selection

_TRIES = 8
_ONE_AT_A_TIME = threading.Lock()  # in this process. Two that are made at once would have one number


class _NumberTaken(Exception):
    """Another server issued a report of this kind meanwhile."""


class IssueForm(Model):
    reason: Note = Field("", description="Needed when this corrects an earlier report.")


def draft(view: Reader, name: str, subject: UUID, base_url: str, asked: Selection = EVERYTHING) -> bytes:
    """Make the report as it would be now, without a number."""
    kind = report_kind(name, asked)
    if kind.is_certificate:
        raise Conflict("A certificate has no draft. Issue it.")
    if kind.own_heading:
        heading = kind.own_heading(view, subject, base_url)
    else:
        heading = heading_of(view, "DRAFT, not issued", "")
    found = EXAMINE(view, kind.rests_on(view, subject))
    return kind.make(view, subject, replace(heading, doubts=found.faults, notes=found.notes))


def write_workbook(
    view: Reader, name: str, subject: UUID, output: IO[bytes], asked: Selection = EVERYTHING
) -> None:
    kind = report_kind(name, asked)
    make = kind.workbook
    assert make is not None, "the routes offer only kinds that have one"
    found = EXAMINE(view, kind.rests_on(view, subject))
    workbook = make(view, subject, bool(found.faults))
    about: list[tuple[Cell, Cell]] = [*workbook.about, ("Made", moment(view.now, zone_of(view)))]
    about += [("In doubt", doubt) for doubt in found.faults] + [("Note", note) for note in found.notes]
    if workbook.simulated:
        about.append(("Note", SIMULATED))
    write_xlsx(output, workbook.headings, workbook.rows, "Results", about)


def issue(
    store: Store,
    actor: Actor,
    form: IssueForm,
    name: str,
    subject: UUID,
    base_url: str,
    asked: Selection = EVERYTHING,
) -> Entry[Report]:
    """Issue a report. A second of one kind, subject and selection is a correction, and cites the first."""
    require_document_key(store)
    for _ in range(_TRIES):
        with suppress(_NumberTaken), _ONE_AT_A_TIME:
            return _issue(store, actor, form, name, subject, base_url, asked)
    raise Conflict("Many reports are being issued just now. Issue this one again.")


def _issue(
    store: Store, actor: Actor, form: IssueForm, name: str, subject: UUID, base_url: str, asked: Selection
) -> Entry[Report]:
    kind = report_kind(name, asked)
    # The PDF is made outside the writers' lock, which stations wait on. Its number is its checkpoint's.
    with store.read() as view:
        made_at = view.last_seq
        earlier = issued(view, subject, name, asked)
        number = f"{kind.prefix}-{made_at:06}"
        # The entries that a restore lost may have had these numbers.
        if restores := view.signed(Restore):
            number += f"-{restores[-1].id.hex[:6].upper()}"
        corrects = earlier[-1].doc.number if earlier else None
        if corrects and not form.reason:
            raise InputError(f"This would correct report {corrects}. Give the reason.")
        basis = kind.rests_on(view, subject)
        records = None if basis.chosen is None else tuple(sorted(set(basis.chosen())))
        imports = tuple(basis.imports())
        found = EXAMINE(view, basis.as_issued(made_at + 1, records, imports))
        if kind.is_certificate and found.faults:
            raise Conflict(f"This cannot be certified. {' '.join(found.faults)}")
        heading = replace(
            heading_of(view, number, f"{base_url}/reports/{number}"),
            authorized_by=with_role(actor.name, actor.role),
            corrects=f"This corrects and replaces report {corrects}: {form.reason}" if corrects else "",
            doubts=found.faults,
            notes=found.notes,
        )
        content = sign_document(store, view, kind.make(view, subject, heading), actor)
    with store.write(actor) as tx:
        if EXAMINE(tx, kind.rests_on(tx, subject).as_issued(made_at + 1, records, imports)) != found or len(
            issued(tx, subject, name, asked)
        ) != len(earlier):
            raise Conflict("The records changed while this report was made. Issue it again.")
        if tx.labeled(Report, number):
            raise _NumberTaken
        report = Report(
            number=number,
            kind=name,
            file=tx.attach(f"{number}.pdf", content),
            corrects=corrects,
            records=records,
            imports=imports,
            selection=asked.asked,
            in_doubt=bool(found.faults),
            lot_states=dict(found.lot_states),
        )
        return tx.append(report, subject, form.reason)
