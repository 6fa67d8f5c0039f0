"""The ledger's page, and audit packs."""

from functools import partial
from typing import Any

from flask import Blueprint, Response, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.auditing import long_work
from inspect_svc.features.auditing.packs import write_pack
from inspect_svc.features.auditing.queries import PackForm
from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.suppliers.choices import every_supplier_choice
from inspect_svc.jobs.runner import BackgroundJob
from inspect_svc.ledger.models import Upgrade
from inspect_svc.ledger.paging import Paging, find_entries
from inspect_svc.ledger.verifying import verify_ledger
from inspect_svc.web.access import (
    AUDITOR,
    READER,
    actor,
    allow,
    release_view,
    service,
    store,
    view,
)
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import form_page, parsed

pages = Blueprint("auditing", __name__)
LARGE_LEDGER = 2000  # entries; fewer take a second or two


def _is_long_work() -> bool:
    """Tell whether a browser asks, on a large ledger. A script still waits for its answer."""
    head = view().head()
    return "text/html" in request.headers.get("Accept", "") and bool(head and head.seq > LARGE_LEDGER)


def _own_pack() -> BackgroundJob | None:
    return service().jobs.get(("pack", actor().id))


@pages.route("/ledger", methods=["GET", "POST"])
@allow(AUDITOR)
def ledger() -> ResponseReturnValue:
    # One verification serves everybody, so nobody keeps an INTACT that a later one has overturned.
    jobs = service().jobs
    verifying = jobs.get("verify")
    verified = verifying.result if verifying else None
    if request.method == "POST":
        if _is_long_work():
            jobs.start("verify", partial(long_work.verification, service().settings))
            return redirect(url_for("auditing.ledger"), 303)
        jobs.forget("verify")
        verified = long_work.Verified(store().clock(), verify_ledger(store()))
    page = find_entries(view(), parsed(Paging))
    own_pack = _own_pack()
    return render_template(
        "ledger.html",
        page=page,
        verified=verified,
        jobs={"Verifying the ledger": verifying, "Making the audit pack": own_pack},
        pack=own_pack,
        upgrades=view().every(Upgrade)[-3:],
        key=service().store.key.public,
        head=view().head(),
    )


@pages.get("/ledger/public-key.pem")
@allow(READER)
def public_key() -> Response:
    return download("public-key.pem", service().store.key.public.pem)


@pages.route("/packs/new", methods=["GET", "POST"])
@allow(AUDITOR)
def pack() -> ResponseReturnValue:
    def act(form: PackForm) -> Response | str:
        if _is_long_work():
            if (earlier := _own_pack()) and earlier.is_under_way:
                raise Conflict("Your last pack is still being made. Wait for it on the Ledger page.")
            service().jobs.start(("pack", actor().id), partial(long_work.pack_file, service().settings, form))
            return url_for("auditing.ledger")
        release_view()
        return download("audit-pack.zip", lambda file: write_pack(store(), form, file))

    offered: dict[str, Any] = {"supplier": every_supplier_choice(), "part": list(part_choices())}
    intro = (
        "One zip with the reports, records, raw traces, calibration history and the suppliers' audits. "
        "With a supplier or a press chosen, it holds nothing about any other."
    )
    return form_page("Audit pack", PackForm, act, choices=offered, intro=intro, button="Download the pack")


@pages.get("/packs/new/audit-pack.zip")
@allow(AUDITOR)
def finished_pack() -> Response:
    made = _own_pack()
    if made is None or made.result is None or not made.result.path.exists():
        raise NotFound("No pack of yours is ready. Make one on the Ledger page.")
    return send_file(made.result.path, "application/zip", as_attachment=True, download_name="audit-pack.zip")
