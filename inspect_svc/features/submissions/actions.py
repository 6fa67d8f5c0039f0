"""Write a submission's zip."""

import zipfile
from typing import IO
from uuid import UUID

from inspect_svc.features.documents.headings import heading_of
from inspect_svc.features.submissions.contents import submission_of
from inspect_svc.ledger.entries import Reader
from reports.pdf.submission import cover_pdf


def write_submission(view: Reader, run_id: UUID, base_url: str, output: IO[bytes]) -> None:
    submission = submission_of(view, run_id, base_url)
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("00 cover.pdf", cover_pdf(submission, heading_of(view, "Not an issued report")))
        for name, item in zip(submission.files, submission.items, strict=True):
            if item.content:
                archive.writestr(name, item.content())
