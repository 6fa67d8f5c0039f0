"""The ledger, and audit packs."""

from dataclasses import asdict

from inspect_svc.features.auditing.packs import write_pack
from inspect_svc.features.auditing.queries import PackForm
from inspect_svc.features.auditing.replies import CheckpointReply, LedgerList, LedgerRow, VerificationReply
from inspect_svc.ledger.paging import Paging, find_entries
from inspect_svc.ledger.verifying import verify_ledger
from inspect_svc.web.access import AUDITOR, READER, service, store, view
from inspect_svc.web.replies import Download
from inspect_svc.web.routing import route


@route("GET /ledger", AUDITOR, query=Paging, tag="records")
def list_ledger(paging: Paging) -> LedgerList:
    """List the headers of the ledger's entries."""
    return LedgerList.of(find_entries(view(), paging), lambda row: LedgerRow(**row._asdict()))


@route("GET /ledger/checkpoint", READER, tag="records")
def get_checkpoint() -> CheckpointReply:
    """Get the latest checkpoint and the public key. Keep them outside the plant."""
    key = service().store.key.public
    return CheckpointReply(
        checkpoint=str(view().head()), public_key=key.pem.decode(), fingerprint=key.fingerprint
    )


@route("POST /ledger/verification", AUDITOR, tag="records")
def verify() -> VerificationReply:
    """Check the whole ledger for tampering."""
    result = verify_ledger(store())
    return VerificationReply(intact=result.problem is None, **asdict(result))


@route("GET /pack", AUDITOR, query=PackForm, tag="records")
def get_pack(form: PackForm) -> Download:
    """Download an audit pack."""
    return Download("audit-pack.zip", lambda file: write_pack(store(), form, file))
