"""A floor PC keeps what it pulls, and forgets what a restored server has lost."""

import logging
from typing import Any
from uuid import UUID, uuid4, uuid5

from inspect_svc.features.accounts.actions import lift_lockout
from inspect_svc.features.accounts.models import Account
from inspect_svc.features.deliveries.models import FloorEntry
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment
from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.lots.counting import SERVERS_ROLLS
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.runs.caches import follow_floor_subject, follow_plan
from inspect_svc.features.runs.queries import SERVERS_LOT_FAILS, UNHEARD
from inspect_svc.features.runs.shots import SERVERS_CHECKS
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.caches import rebuild
from inspect_svc.ledger.credentials import owners_of, secret_of, set_secret
from inspect_svc.ledger.entries import Writer
from inspect_svc.ledger.kinds import all_kinds, kind_named
from inspect_svc.ledger.working_state import WorkingState
from inspect_svc.sync.messages import Catalog
from inspect_svc.sync.queries import queue_all_again, stamps_of
from inspect_svc.sync.seals import SEALED_KINDS
from tolerances.model import Model

# Of each run and event: the server's own version, which it takes back after a restore.
SEALED: WorkingState[dict[str, str]] = WorkingState("sealed", dict[str, str])
# After a restore: the seqs of what has not been pulled again so far, by kind and time. A copy has its original's.
_UNCONFIRMED: WorkingState[dict[str, list[int]]] = WorkingState("unconfirmed", dict[str, list[int]])

log = logging.getLogger("gearqc.station")


def start_over(tx: Writer) -> None:
    """The server was restored: doubt all that was pulled, and send all that this station ever held of its own."""
    doubted: dict[str, list[int]] = {}
    for row in stamps_of(
        tx, [each.name for each in all_kinds() if each.sent_to_floor and not each.made_on_floor]
    ):
        doubted.setdefault(f"{row.kind} {row.at}", []).append(row.seq)
    _UNCONFIRMED.set(tx, doubted)
    for lists in (SERVERS_ROLLS, SERVERS_CHECKS, SERVERS_LOT_FAILS):
        lists.clear(tx)
    queue_all_again(tx, [kind.name for kind in all_kinds() if kind.made_on_floor])


def _forget_what_is_lost(tx: Writer, catalog: Catalog) -> None:
    doubted = _UNCONFIRMED.get(tx)
    if doubted is None:
        return
    for each in catalog.entries:
        doubted.pop(f"{each['kind']} {each['at']}", None)
    _UNCONFIRMED.set(tx, doubted if catalog.more else None)
    if not catalog.more:
        tx.disown(seq for seqs in doubted.values() for seq in seqs)
        rebuild(tx, lambda done, total: None, with_indexes=False)


def note_unheard(tx: Writer, entry_id: UUID, event: FloorEntry | None) -> None:
    UNHEARD.set(tx, {entry_id, *(UNHEARD.get(tx) or ())})
    if event:
        follow_floor_subject(tx, event.subject)


def keep(tx: Writer, catalog: Catalog) -> None:
    if unheard := UNHEARD.get(tx):
        # An event comes back once an engineer has accepted it.
        UNHEARD.set(tx, unheard - {UUID(each["id"]) for each in catalog.entries})
    lots = set(catalog.lots)
    for each in catalog.entries:
        _keep_entry(tx, each)
        if "seal" in each:
            SEALED.set(tx, {name: each[name] for name in ("who", "why", "body", "seal")}, UUID(each["id"]))
        if each["kind"] in ("lot", "amendment", "decision"):
            lots.add(UUID(each["subject"]))
    for run, summaries in catalog.runs.items():
        SERVERS_CHECKS.set(tx, summaries, run)
    for run, fails in catalog.lot_fails.items():
        SERVERS_LOT_FAILS.set(tx, fails, run)
    for each in catalog.entries:
        if each["kind"] in SEALED_KINDS:
            follow_floor_subject(tx, UUID(each["subject"]))
        elif each["kind"] == "control_plan":
            follow_plan(tx, UUID(each["subject"]))
    for run in {*catalog.runs, *catalog.lot_fails}:
        follow_floor_subject(tx, run)
    for lot, rolls in catalog.lots.items():
        SERVERS_ROLLS.set(tx, rolls, lot)
    for lot in lots:
        if tx.find(Lot, lot):
            refresh_lot(tx, lot)
    _keep_pins(tx, catalog.pins)
    _forget_what_is_lost(tx, catalog)


def _keep_entry(tx: Writer, sent: dict[str, Any]) -> None:
    """Keep an entry that the server sent.

    Keys and entries that this gearqc does not know are passed over: the server offers no work that needs them.
    """
    try:
        document = kind_named(sent["kind"]).model.model_validate_json(sent["body"], extra="ignore")
    except (KeyError, ValueError):
        log.warning("an entry was not understood", extra={"fields": {"kind": sent["kind"], "id": sent["id"]}})
        return
    header = {name: sent[name] for name in ("at", "who", "why")} | {
        name: UUID(sent[name]) for name in ("id", "subject")
    }
    if not tx.has(header["id"]):
        tx.append_as(document, header)
    elif _was_pulled_in_part(tx, document, header):
        tx.append_as(document, header | {"id": uuid4()})
    if isinstance(document, Calibration | CalibrationVoid):
        _keep_whole_calibration(tx, document, header)


def _keep_whole_calibration(
    tx: Writer, document: Calibration | CalibrationVoid, header: dict[str, Any]
) -> None:
    """Keep a second copy of a calibration that an older gearqc kept without its numbers. A void is of both."""
    entry_id, subject = uuid5(header["id"], "whole"), header["subject"]
    if isinstance(document, Calibration):
        is_needed = tx.get(Calibration, header["id"]).doc != document
    else:
        subject = uuid5(subject, "whole")
        is_needed = tx.has(subject)
    if is_needed and not tx.has(entry_id):
        tx.append_as(document, header | {"id": entry_id, "subject": subject})


def _was_pulled_in_part(tx: Writer, document: Model, header: dict[str, Any]) -> bool:
    """Tell whether an older gearqc kept this entry without some of its keys."""
    if not isinstance(document, Station | Equipment | Revision):
        return False
    kept = tx.latest(type(document), header["subject"])
    # An earlier draft must never stand in for the approved one, even until the next pull.
    return kept.doc != document and (kept.id == header["id"] or not isinstance(document, Revision))


def _keep_pins(tx: Writer, pins: dict[UUID, str]) -> None:
    for owner in {*pins, *owners_of(tx, "pin")}:
        if secret_of(tx, owner, "pin") != pins.get(owner):
            set_secret(tx, owner, "pin", pins.get(owner))
            if account := tx.last(Account, owner):
                lift_lockout(tx, account.doc, "pin")
