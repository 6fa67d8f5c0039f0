"""The plant at a glance: on the first page, and on a wall."""

from flask import Blueprint, render_template

from inspect_svc.features.home.queries import Period, overview
from inspect_svc.ledger.disks import why_nearly_full
from inspect_svc.web.access import READER, allow, service, view
from inspect_svc.web.forms import parsed

pages = Blueprint("home", __name__)


@pages.get("/")
@allow(READER)
def home() -> str:
    period = parsed(Period)
    backups, certificate = service().backups, service().certificate
    upkeep = [
        backups.trouble if backups else "",
        why_nearly_full(service().store.folder),
        certificate.trouble(view().now) if certificate else "",
    ]
    return render_template(
        "home.html", overview=overview(view(), period), days=period.days, upkeep=filter(None, upkeep)
    )


@pages.get("/wall")
@allow(READER)
def wall() -> str:
    period = parsed(Period, days=1)
    return render_template("wall.html", overview=overview(view(), period), now=view().now)
