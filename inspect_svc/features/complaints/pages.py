"""Follow a customer's complaint to its lots."""

from flask import Blueprint, render_template
from pydantic import Field

from inspect_svc.features.claims.reach import reach_of_lots
from inspect_svc.features.complaints.queries import lots_meant, resins_of, runs_of, sisters_of
from inspect_svc.web.access import READER, allow, view
from inspect_svc.web.forms import fields_of, parsed, sent
from tolerances.model import Line, Model

pages = Blueprint("complaints", __name__, url_prefix="/complaints")

_MOST_FOUND = 20


class Complaint(Model):
    q: Line = Field("", title="What the customer has")


@pages.get("")
@allow(READER)
def index() -> str:
    text = parsed(Complaint).q
    page = lots_meant(view(), text, _MOST_FOUND)
    found = [lot for lot, _ in page.items]
    return render_template(
        "complaint.html",
        fields=fields_of(Complaint, sent()),
        text=text,
        has_more=page.next is not None,
        reach=reach_of_lots(view(), found),
        sisters=reach_of_lots(view(), sisters_of(view(), found)),
        runs=runs_of(view(), found),
        resins=resins_of(view(), found),
    )
