from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from inspect_svc.cli.installation import existing_store
from inspect_svc.cli.options import PATH, data_option
from inspect_svc.cli.output import BAD_INPUT, json_option, new_file, print_json, say, warn
from inspect_svc.errors import NoDatabase
from inspect_svc.features.accounts.models import Account
from inspect_svc.features.parts.approvals import replacement_by
from inspect_svc.features.parts.importing import ApprovalsForm, approve_many, import_parts, plan_import
from inspect_svc.ledger.entries import ENGINEER_ROLES, Actor
from inspect_svc.ledger.store import SYSTEM, Store
from instruments.files.part_sheets import (
    LARGEST_PART_SHEET,
    TEMPLATE_HEADINGS,
    TEMPLATE_ROWS,
    parse_part_sheet,
)
from instruments.files.source import read_named
from reports.exports.tables import csv_lines, write_xlsx
from tolerances.errors import InputError


def _write_template(file: Path) -> None:
    if file.exists():
        raise InputError(f"{file} is there already, and was left untouched. Choose another name.")
    with new_file(file) as output:
        if file.suffix.lower() == ".csv":
            output.writelines(csv_lines(TEMPLATE_HEADINGS, TEMPLATE_ROWS))
        else:
            write_xlsx(output, TEMPLATE_HEADINGS, TEMPLATE_ROWS, "Parts")


def _engineer(store: Store, login: str) -> Actor:
    with store.read() as view:
        account = view.named(Account, login.replace("\0", ""))
    if account is None or not account.doc.active or account.doc.role not in ENGINEER_ROLES:
        raise InputError(f"{login} is not the login of an engineer or an admin. Check it.")
    return Actor(account.subject, f"{account.doc.name} (by command)", account.doc.role)


@contextmanager
def _store_for_a_preview(data: Path | None) -> Iterator[Store]:
    """A list can be checked before there is a plant to import it into."""
    with ExitStack() as stack:
        try:
            store = stack.enter_context(existing_store(data))
        except NoDatabase as error:
            warn(f"{error} The list was checked by itself.")
            store = stack.enter_context(closing(Store(Path(stack.enter_context(TemporaryDirectory())))))
        yield store


@click.command("parts")
@click.argument("file", type=PATH)
@click.option("--template", is_flag=True, help="Write a sheet to start from to FILE.")
@click.option("--preview", is_flag=True, help="Name each bad row, and save nothing.")
@click.option("--sheet", help="Of a workbook with several.")
@click.option("--approve", metavar="LOGIN", help="This engineer has checked the limits against the drawings.")
@data_option
@json_option
def command(
    file: Path,
    template: bool,
    preview: bool,
    sheet: str | None,
    approve: str | None,
    data: Path | None,
    as_json: bool,
) -> None:
    """Import the parts of a spreadsheet as drafts. Exits with 2 if any row is bad; the others are imported."""
    if template:
        _write_template(file)
        say(f"Wrote {file}.", as_json, file=str(file))
        return
    replaced: list[str] = []
    rows = parse_part_sheet(read_named(file, LARGEST_PART_SHEET), str(file), sheet)
    approved = 0
    with _store_for_a_preview(data) if preview else existing_store(data) as store:
        if preview:
            with store.read() as view:
                planned = plan_import(view, rows)
        else:
            with store.write(_engineer(store, approve) if approve else SYSTEM, patient=True) as tx:
                planned = import_parts(tx, rows)
                if approve and (drafts := [each.version for each in planned if each.version]):
                    revisions = approve_many(tx, ApprovalsForm(versions=drafts, confirmed=True))
                    approved = len(revisions)
                    replaced = [
                        f"{each.part.title}: {found}"
                        for each in revisions
                        if (found := replacement_by(tx, each))
                    ]
    counts = Counter(each.outcome for each in planned)
    for line in replaced:
        warn(line)
    if as_json:
        print_json({"items": [each.document for each in planned], "approved": approved})
    else:
        for each in planned:
            if each.problem:
                click.echo(each.message)
        click.echo(
            f"{counts['new']} new, {counts['changed']} changed, {counts['unchanged']} already on record, "
            f"{counts['bad']} bad. " + ("Nothing was saved." if preview else f"{approved} approved.")
        )
    if counts["bad"]:
        click.get_current_context().exit(BAD_INPUT)
