"""The review of a period."""

from functools import partial

from inspect_svc.features.period_review.files import Format, write_review
from inspect_svc.features.period_review.queries import ReviewQuery, review_of
from inspect_svc.features.period_review.replies import PeriodReviewReply
from inspect_svc.web.access import READER, view
from inspect_svc.web.replies import Download
from inspect_svc.web.routing import route


class ReviewFileQuery(ReviewQuery):
    format: Format = "pdf"


@route("GET /review", READER, query=ReviewQuery, tag="records")
def get_period_review(query: ReviewQuery) -> PeriodReviewReply:
    """Get a period's yields, indices and late checks, and the open actions."""
    return PeriodReviewReply(**vars(review_of(view(), query)))


@route("GET /review/file", READER, query=ReviewFileQuery, tag="records")
def get_period_review_file(query: ReviewFileQuery) -> Download:
    """Download a period's review as a PDF or a workbook."""
    return Download(f"review.{query.format}", partial(write_review, view(), query, query.format))
