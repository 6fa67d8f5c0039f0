"""The ledger, and audit packs."""

from dataclasses import asdict
from typing import Any

from inspect_svc.features.auditing.packs import write_pack
from inspect_svc.features.auditing.queries import PackForm
from inspect_svc.ledger.paging import Paging, find_entries
from inspect_svc.ledger.verifying import verify_ledger
from inspect_svc.web.access import AUDITOR, READER, service, store, view
from inspect_svc.web.downloads import download
from inspect_svc.web.routing import Document, Listing, listing, route, send


@route("GET /ledger", AUDITOR, query=Paging, gives=Listing, tag="records")
def list_ledger(paging: Paging) -> Any:
    return listing(find_entries(view(), paging), lambda row: row._asdict())


@route("GET /ledger/checkpoint", READER, gives=Document, tag="records")
def get_checkpoint() -> Any:
    """The latest checkpoint and the public key. Keep them outside the plant."""
    key = service().store.key.public
    return {"checkpoint": str(view().head()), "public_key": key.pem.decode(), "fingerprint": key.fingerprint}


@route("POST /ledger/verification", AUDITOR, gives=Document, tag="records")
def verify() -> Any:
    result = verify_ledger(store())
    return {"intact": result.problem is None} | asdict(result)


@route("GET /pack", AUDITOR, query=PackForm, gives=None, tag="records")
def get_pack(form: PackForm) -> Any:
    send(download("audit-pack.zip", lambda file: write_pack(store(), form, file)))
