"""See what a run's submission lacks, and download it."""

from functools import partial
from uuid import UUID

from flask import Blueprint, Response, render_template

from inspect_svc.features.runs.models import Run
from inspect_svc.features.submissions.actions import write_submission
from inspect_svc.features.submissions.contents import submission_of
from inspect_svc.web.access import READER, allow, base_url, view
from inspect_svc.web.downloads import download
from reports import submission as words

pages = Blueprint("submissions", __name__, url_prefix="/runs/<uuid:run_id>")


@pages.get("/submission")
@allow(READER)
def show(run_id: UUID) -> str:
    submission = submission_of(view(), run_id, base_url())
    return render_template("submission.html", run=view().get(Run, run_id), submission=submission, words=words)


@pages.get("/submission.zip")
@allow(READER)
def archive(run_id: UUID) -> Response:
    return download("submission.zip", partial(write_submission, view(), run_id, base_url()))
