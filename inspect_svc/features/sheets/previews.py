"""A look at a file before it is saved, for a page and for the API."""

from collections.abc import Callable
from dataclasses import dataclass, field

from flask import render_template, request
from pydantic import Field

from inspect_svc.features.sheets.actions import OpenedFile
from inspect_svc.ledger.uploads import Upload
from inspect_svc.web.forms import uploaded
from inspect_svc.web.replies import Reply
from instruments.files.results.roles import CHOICES
from tolerances.errors import InputError

_PREFIX = "match:"


class ColumnReply(Reply):
    """A column of the file, or the rows of one name."""

    key: str = Field(description="By which `matching` corrects it.")
    example: str
    taken_for: str = Field(description="A characteristic or a role; empty if it is not on the drawing.")
    corrected: bool


class PreviewReply(Reply):
    """What would be saved. Nothing has been."""

    columns: list[ColumnReply]
    headings: list[str]
    rows: list[list[str]] = Field(description="What would follow, as the page shows it.")
    summary: str
    warnings: list[str]
    problem: str = Field(description="Why it would be refused; empty if it would not.")


@dataclass(frozen=True)
class Outcome:
    summary: str = ""
    headings: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    has_fails: bool = False


@dataclass(frozen=True)
class Preview:
    opened: OpenedFile | None
    outcome: Outcome
    problem: str = ""

    @property
    def reply(self) -> PreviewReply:
        file, found = self.opened and self.opened.file, self.outcome
        columns = [
            ColumnReply(
                key=each.key,
                example=each.example,
                taken_for=each.taken_for,
                corrected=each.key in file.wanted.said,
            )
            for each in (file.columns if file else ())
            if file
        ]
        return PreviewReply(
            columns=columns,
            headings=found.headings,
            rows=found.rows,
            summary=found.summary,
            warnings=found.warnings,
            problem=self.problem,
        )

    @property
    def html(self) -> str:
        file = self.opened.file if self.opened else None
        drawn = {each.full_title: each.full_title for each in file.wanted.characteristics} if file else {}
        return render_template(
            "sheet_preview.html", preview=self, file=file, drawn=drawn, roles=CHOICES, prefix=_PREFIX
        )


def preview_of(open_it: Callable[[], OpenedFile], outcome_of: Callable[[OpenedFile], Outcome]) -> Preview:
    """The columns are shown even if the file would be refused, since a correction may mend that."""
    opened = None
    try:
        opened = open_it()
        return Preview(opened, outcome_of(opened))
    except InputError as error:
        return Preview(opened, Outcome(), str(error))


def sent_matching() -> dict[str, str]:
    return {
        name.removeprefix(_PREFIX): target
        for name, target in request.form.items()
        if name.startswith(_PREFIX)
    }


def chosen_file() -> Upload:
    if (file := uploaded()) is None:
        raise InputError("Choose a file.")
    return file
