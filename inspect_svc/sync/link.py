"""A floor PC's link to the plant's server. Records wait in the outbox until the server has them."""

import logging
import re
import ssl
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast
from uuid import UUID, uuid4, uuid5

import httpx

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.accounts.actions import has_accounts, lift_lockout
from inspect_svc.features.accounts.models import Account
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment
from inspect_svc.features.lots.actions import LotForm
from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.lots.counting import SERVERS_ROLLS
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import LOTS_GONE
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.runs.caches import follow_floor_subject, follow_plan
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent, RunPurpose
from inspect_svc.features.runs.queries import SERVERS_LOT_FAILS
from inspect_svc.features.runs.shots import SERVERS_CHECKS
from inspect_svc.features.stations.models import Setting, Station
from inspect_svc.features.stations.status import OWN_STATION, SYNC_VERSION
from inspect_svc.ledger.credentials import owners_of, secret_of, set_secret
from inspect_svc.ledger.entries import Writer, entry_of
from inspect_svc.ledger.kinds import all_kinds, kind_named
from inspect_svc.ledger.signing import write_private
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.working_state import WorkingState
from inspect_svc.sync.messages import (
    STATION_HEADER,
    VERSION_HEADER,
    Catalog,
    Delivery,
    FloorEntry,
    Hello,
    LotOrder,
)
from inspect_svc.sync.queries import (
    count_waiting,
    entry_row,
    mark_delivered,
    mark_refused,
    queue_all_again,
    waiting_seqs,
)
from inspect_svc.version import VERSION
from tolerances.errors import InputError
from tolerances.measurement import Measurement
from tolerances.model import Model
from tolerances.record import Record
from tolerances.rolling.packing import TraceData

PLANT_KEY: WorkingState[str] = WorkingState("plant key", str)  # its fingerprint
PULLED_TO: WorkingState[tuple[int, str]] = WorkingState(
    "pulled", tuple[int, str]
)  # the server's entry, and its hash
PULLED_BY: WorkingState[tuple[str, int]] = WorkingState(
    "pulled by", tuple[str, int]
)  # the versions of gearqc and of its sync calls
MUST_PULL_AGAIN: WorkingState[bool] = WorkingState("pull again", bool)


log = logging.getLogger("gearqc.station")
_EVERY = 1.0  # s
_FLOOR_KINDS = ("run", "run_event", "mold_event")
_TOKEN_FILE = "token.txt"


class _Down(Exception):
    """The server cannot be used just now."""


def _trusting(ca_file: Path | None) -> ssl.SSLContext:
    """Trust the system's authorities, and the plant's own."""
    context = ssl.create_default_context()
    try:
        if ca_file:
            context.load_verify_locations(ca_file)
    except OSError:
        raise InputError(f"{ca_file} is not a certificate in PEM form. Check GEARQC_CA_FILE.") from None
    return context


def _why_unreached(error: BaseException | None) -> str:
    while error:
        if isinstance(error, ssl.SSLCertVerificationError):
            return (
                f"The server's certificate is not trusted ({error.verify_message}). "
                "If the plant has its own authority, name that one's certificate in GEARQC_CA_FILE."
            )
        error = error.__cause__ or error.__context__
    return "The server cannot be reached."


class Link:
    def __init__(
        self,
        store: Store,
        url: str,
        token: str | None,
        state: Callable[[], str] = lambda: "",
        ca_file: Path | None = None,
    ) -> None:
        """The first contact must succeed; later starts need no network."""
        saved = store.folder / _TOKEN_FILE
        token = (token or (saved.read_text() if saved.exists() else "")).strip()
        if not re.fullmatch(r"https?://[\w.:\[\]-]+/?", url):
            raise InputError(
                f"{url!r} is not a server's address. Write it as https://name or http://name:8000."
            )
        if not re.fullmatch(r"gq_\w+", token, re.ASCII):
            raise InputError(
                "This station needs its token. Have an admin issue one, and give it with --token."
            )
        self.problem = "Connecting."  # empty while the server answers
        self._store = store
        self._state = state
        self._closing = threading.Event()
        self._pulling = threading.Lock()
        self._client = httpx.Client(
            base_url=f"{url.rstrip('/')}/api/v1/sync/",
            headers={"Authorization": f"Bearer {token}", VERSION_HEADER: str(SYNC_VERSION)},
            timeout=10,
            trust_env=False,
            verify=_trusting(ca_file),
        )
        with store.read() as view:
            known = OWN_STATION.get(view)
            foreign = has_accounts(view)
        if foreign and not known:
            raise InputError(
                f"{store.folder} is a server's data folder. Give the station a folder of its own."
            )
        self._pull_again_after_an_upgrade()
        if not known:
            try:
                self.pull()
            except _Down as error:
                raise InputError(
                    f"{error} A station must reach its server once before it can work alone."
                ) from None
        write_private(saved, token.encode())
        with store.read() as view:
            self.station_id = cast(UUID, OWN_STATION.get(view))
        # So that the server refuses deliveries made with another station's token.
        self._client.headers[STATION_HEADER] = str(self.station_id)
        self._thread = threading.Thread(target=self._run, name="link", daemon=True)

    def _pull_again_after_an_upgrade(self) -> None:
        """Arrange to pull all again if gearqc was upgraded: the older one was spared, or passed over, what it did
        not know.
        """
        with self._store.write() as tx:
            if PULLED_BY.get(tx) != (VERSION, SYNC_VERSION):
                PULLED_BY.set(tx, (VERSION, SYNC_VERSION))
                MUST_PULL_AGAIN.set(tx, bool(PULLED_TO.get(tx)))

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join(15)
        self._client.close()

    def waiting(self) -> tuple[int, int]:
        """Count how many records the server does not have yet, and how many of those it has refused."""
        with self._store.read() as view:
            return count_waiting(view)

    def _run(self) -> None:
        while not self._closing.is_set():
            self.sync()
            self._closing.wait(_EVERY)

    def sync(self) -> None:
        problem = ""
        try:
            # Push first: nothing that the server sends may keep records from reaching it.
            try:
                self.push()
            finally:
                self.pull()
            # A restored server wants all again, and should have it before the next pause.
            if self.waiting()[0] > self.waiting()[1] and self.push():
                self.pull()
        except (_Down, StoreError) as error:
            problem = str(error)
        # The outbox must outlive any one answer.
        except Exception:
            log.exception("the link failed")
            problem = "The server's answer was not understood. Run the same version of gearqc on both."
        if problem != self.problem:
            log.warning("link changed", extra={"fields": {"problem": problem}})
        self.problem = problem

    def _post(self, path: str, body: str) -> httpx.Response:
        try:
            reply = self._client.post(path, content=body, headers={"Content-Type": "application/json"})
        except httpx.HTTPError as error:
            raise _Down(_why_unreached(error)) from None
        if reply.status_code in (401, 403):
            raise _Down("The server does not accept this station's token.")
        if reply.status_code not in (200, 409, 413, 422):
            raise _Down(f"The server answered {reply.status_code}.")
        return reply

    def open_lot(self, who: str, form: LotForm) -> None:
        """Open a lot on the server, which must answer. The lot is known here when this returns."""
        try:
            reply = self._post("lots", LotOrder(who=who, lot=form).model_dump_json())
            if reply.status_code != 200:
                raise InputError(reply.json()["error"]["message"])
            self.pull()
        except _Down:
            raise Conflict("A lot can be opened only while the server answers. Try again later.") from None

    def push(self) -> bool:
        """Send what is waiting, and tell whether there was anything."""
        with self._store.read() as view:
            seqs = waiting_seqs(view)
        for seq in seqs:
            if self._closing.is_set():
                break
            with self._store.read() as view:
                row = entry_row(view, seq)
                document = entry_of(Model, row).doc
                trace = view.trace(seq)
            delivery = Delivery(
                who=row.who,
                record=document if isinstance(document, Record) else None,
                measurement=document if isinstance(document, Measurement) else None,
                entry=FloorEntry(id=row.id, subject=row.subject, why=row.why, document=document)
                if isinstance(document, Run | RunEvent | RunPurpose | MoldEvent)
                else None,
                setting=document if isinstance(document, Setting) else None,
                readings=None if trace is None else TraceData.of(trace),
            )
            reply = self._post("deliveries", delivery.model_dump_json())
            # Only the server's own receipt empties the outbox; a refusal is kept and tried again.
            received = reply.status_code == 200 and reply.json()["id"] == str(row.id)
            with self._store.write() as tx:
                if received:
                    mark_delivered(tx, seq)
                else:
                    mark_refused(tx, seq, reply.text[:500])
        return bool(seqs)

    def pull(self) -> None:
        with self._pulling:
            self._pull()

    def _pull(self) -> None:
        more = True
        while more and not self._closing.is_set():
            with self._store.read() as view:
                after, after_hash = PULLED_TO.get(view) or (0, "")
                known = OWN_STATION.get(view), PLANT_KEY.get(view)
            hello = Hello(
                after=after,
                after_hash=after_hash,
                clock=view.now,
                waiting=self.waiting()[0],
                state=self._state(),
                software=VERSION,
            )
            reply = self._post("catalog", hello.model_dump_json())
            try:
                catalog = Catalog.model_validate_json(reply.content, extra="ignore")
            except ValueError:
                raise _Down(
                    "The server's answer was not understood. Check its address and version."
                ) from None
            if known[0] and known != (catalog.station_id, catalog.key):
                raise _Down("This data folder belongs to another station or plant.")
            if catalog.restored:
                self._start_over()
            elif catalog.upto > after:
                self._keep(catalog)
            more = catalog.more or catalog.restored or self._go_back_to_the_start()

    def _go_back_to_the_start(self) -> bool:
        """Pull from the start if that is due, but only once the server has confirmed the last entry pulled, so
        that a restore is not missed.
        """
        with self._store.read() as view:
            if not MUST_PULL_AGAIN.get(view):
                return False
        with self._store.write() as tx:
            MUST_PULL_AGAIN.set(tx, False)
            PULLED_TO.set(tx, None)
        return True

    def _start_over(self) -> None:
        """The server was restored from a backup: pull all again, and send all that this station ever made."""
        with self._store.write() as tx:
            PULLED_TO.set(tx, None)
            LOTS_GONE.set(tx, frozenset(lot.id for lot in tx.every(Lot)))  # until each is pulled again
            queue_all_again(tx, [kind.name for kind in all_kinds() if kind.made_on_floor])

    def _keep(self, catalog: Catalog) -> None:
        with self._store.write() as tx:
            lots = set(catalog.lots)
            for each in catalog.entries:
                _keep_entry(tx, each)
                if each["kind"] in ("lot", "amendment", "decision"):
                    lots.add(UUID(each["subject"]))
            for run, summaries in catalog.runs.items():
                SERVERS_CHECKS.set(tx, summaries, run)
            for run, fails in catalog.lot_fails.items():
                SERVERS_LOT_FAILS.set(tx, fails, run)
            for each in catalog.entries:
                if each["kind"] in _FLOOR_KINDS:
                    follow_floor_subject(tx, UUID(each["subject"]))
                elif each["kind"] == "control_plan":
                    follow_plan(tx, UUID(each["subject"]))
            for run in {*catalog.runs, *catalog.lot_fails}:
                follow_floor_subject(tx, run)
            if gone := LOTS_GONE.get(tx):
                LOTS_GONE.set(tx, gone - lots)
            for lot, rolls in catalog.lots.items():
                SERVERS_ROLLS.set(tx, rolls, lot)
            for lot in lots:
                if tx.find(Lot, lot):
                    refresh_lot(tx, lot)
            _keep_pins(tx, catalog.pins)
            PULLED_TO.set(tx, (catalog.upto, catalog.upto_hash))
            OWN_STATION.set(tx, catalog.station_id)
            PLANT_KEY.set(tx, catalog.key)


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
