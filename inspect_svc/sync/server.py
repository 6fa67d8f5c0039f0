"""What a floor PC pulls from the server."""

import zlib
from typing import Any
from uuid import UUID

from inspect_svc.features.accounts.models import Account
from inspect_svc.features.deliveries.models import FloorEntry
from inspect_svc.features.lots.counting import lot_tally, rolls_to_send
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.of_runs import lot_fails
from inspect_svc.features.lots.queries import decision_in_force, lot_of
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.shots import summaries_of
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import (
    FIRST_SYNC_VERSION,
    HEARD,
    SYNC_VERSION,
    Heard,
)
from inspect_svc.ledger.credentials import secret_of
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Actor, Reader, entry_of
from inspect_svc.ledger.kinds import all_kinds
from inspect_svc.ledger.signing import SigningKey
from inspect_svc.ledger.store import Store
from inspect_svc.sync.messages import PULL_WINDOW, Catalog, Hello
from inspect_svc.sync.older_stations import can_judge, for_older_station
from inspect_svc.sync.queries import changed_subjects, entry_rows, hash_of
from inspect_svc.sync.seals import SEALED_KINDS, seal_of
from tolerances.model import Model


def catalog(store: Store, station: Actor, hello: Hello, sync_version: int = 1) -> Catalog:
    with store.write(station) as tx:
        skew = (hello.clock.replace(tzinfo=hello.clock.tzinfo or tx.now.tzinfo) - tx.now).total_seconds()
        # A restored server is yet to be sent older records again.
        restored = hello.after_hash != hash_of(tx, hello.after)
        clear = hello.waiting == 0 and not restored
        earlier = HEARD.get(tx, station.id)
        clear_at = earlier.clear_at if earlier else None
        knew_upto = earlier.knew_upto if earlier and not restored else None
        status = Heard(
            at=tx.now,
            skew=round(skew, 1),
            edition=sync_version,
            clear_at=tx.now if clear else clear_at,
            knew_upto=min(tx.last_seq, hello.after + PULL_WINDOW) if clear else knew_upto,
            **hello.model_dump(include={"waiting", "state", "software"}),
        )
        HEARD.set(tx, status, station.id)
    with store.read() as view:
        head = view.head()
        last = head.seq if head else 0
        upto = min(last, hello.after + PULL_WINDOW)
        kinds = [kind.name for kind in all_kinds() if 0 < kind.sent_to_floor <= max(1, sync_version)]
        rows = entry_rows(view, hello.after, upto, kinds)
        pulled = [each for row in rows if (each := _as_sent(view, store.key, row, sync_version))]
        changed = changed_subjects(view, hello.after, upto)
        lots = {each for each in changed if view.find(Lot, each) and not decision_in_force(view, each)}
        runs = {each for each in changed if sync_version > FIRST_SYNC_VERSION and view.find(Run, each)}
        if sync_version <= FIRST_SYNC_VERSION:
            lots = {lot for lot in lots if can_judge(view, view.get(Lot, lot).doc.revision_id)}
        of_lots = (view.find(Lot, each) for each in changed if sync_version >= SYNC_VERSION)
        runs_of_lots = {lot.doc.run.id for lot in of_lots if lot and lot.doc.run}
        return Catalog(
            station_id=station.id,
            key=store.key.public.fingerprint,
            restored=hello.after_hash != hash_of(view, hello.after),
            upto=upto,
            upto_hash=hash_of(view, upto),
            more=upto < last,
            entries=pulled,
            lots={lot: rolls_to_send(lot_tally(view, lot_of(view, lot))) for lot in lots},
            runs={run: summaries_of(view, run) for run in runs},
            lot_fails={run: lot_fails(view, run) for run in runs_of_lots},
            # Only new entries can have changed them, and a floor PC reads them only then.
            pins=_pins(view, station.id) if upto > hello.after else {},
        )


def _as_sent(view: Reader, key: SigningKey, row: Row, sync_version: int) -> dict[str, Any] | None:
    body = zlib.decompress(row.body).decode()
    if sync_version <= FIRST_SYNC_VERSION:
        older = for_older_station(view, entry_of(Model, row))
        if older is None:
            return None
        body = older.model_dump_json()
    sent = {name: getattr(row, name) for name in ("id", "kind", "subject", "at", "who", "why")} | {
        "body": body
    }
    if row.kind in SEALED_KINDS:
        document: Any = entry_of(Model, row).doc
        entry = FloorEntry.model_construct(id=row.id, subject=row.subject, why=row.why, document=document)
        sent["seal"] = seal_of(key, row.who, entry)
    return sent


def _pins(view: Reader, station_id: UUID) -> dict[UUID, str]:
    """Give the hashes of operators' PINs.

    A station that is out of use gets none, though it may still deliver what it holds.
    """
    if not view.signed(Station, station_id)[-1].doc.active:
        return {}
    accounts = {entry.subject: entry.doc for entry in view.signed(Account)}
    badged = (owner for owner, account in accounts.items() if account.active and account.badge)
    return {owner: hashed for owner in badged if (hashed := secret_of(view, owner, "pin"))}
