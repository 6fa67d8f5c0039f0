"""The server's signature on a run or an event, by which it knows one of its own after a restore has lost it."""

import hmac
import json

from inspect_svc.features.deliveries.models import FloorEntry
from inspect_svc.ledger.signing import SigningKey

SEALED_KINDS = ("run", "run_event", "mold_event")


def seal_of(key: SigningKey, who: str, entry: FloorEntry) -> str:
    return key.derive(f"seal {json.dumps([who.strip(), entry.model_dump_json(exclude={'seal'})])}")


def is_sealed(key: SigningKey, who: str, entry: FloorEntry) -> bool:
    return hmac.compare_digest(entry.seal.encode(), seal_of(key, who, entry).encode())
