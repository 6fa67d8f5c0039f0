"""What the API says of a period."""

from pydantic import Field

from inspect_svc.web.replies import Reply
from reports.period_review import LateCheck, MoldIndex, OpenAction, Yield


class PeriodReviewReply(Reply):
    """The review of a period."""

    selection: str
    total: Yield | None
    yields: dict[str, list[Yield]] = Field(
        description="By part, press, mold, shift and supplier; the worst first."
    )
    indices: list[MoldIndex]
    late_checks: list[LateCheck]
    actions: list[OpenAction] = Field(description="Those that are open now, from any period.")
    simulated: bool
    doubts: tuple[str, ...] = Field(description="Why the records behind this cannot be relied on.")
