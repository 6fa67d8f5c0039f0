"""A run's submission."""

from functools import partial
from uuid import UUID

from inspect_svc.features.submissions.actions import write_submission
from inspect_svc.web.access import READER, base_url, view
from inspect_svc.web.replies import Download
from inspect_svc.web.routing import route


@route("GET /runs/<uuid:run_id>/submission", READER, tag="runs")
def get_submission(run_id: UUID) -> Download:
    """Download a zip of the papers for a mold's approval, with a cover that says what is missing."""
    return Download("submission.zip", partial(write_submission, view(), run_id, base_url()))
