"""A floor PC's link to the plant's server. Records wait in the outbox until the server has them."""

import logging
import threading
from collections.abc import Callable
from pathlib import Path
from typing import cast
from uuid import UUID

import httpx

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.accounts.actions import has_accounts
from inspect_svc.features.deliveries.models import FloorEntry
from inspect_svc.features.lots.actions import LotForm
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent, RunPurpose
from inspect_svc.features.runs.queries import UNHEARD
from inspect_svc.features.stations.models import Setting
from inspect_svc.features.stations.status import OWN_STATION, SYNC_VERSION
from inspect_svc.ledger.entries import Reader, entry_of
from inspect_svc.ledger.models import FloorFolder
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.working_state import WorkingState
from inspect_svc.sync.connection import Connection, Down, pairing_of, save_pairing, saved_pairing
from inspect_svc.sync.keeping import SEALED, keep, note_unheard, start_over
from inspect_svc.sync.messages import (
    CLOCK_HEADER,
    STATION_HEADER,
    Catalog,
    Delivery,
    Hello,
    LotOrder,
)
from inspect_svc.sync.queries import (
    count_waiting,
    entry_row,
    mark_delivered,
    mark_refused,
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
_LONGEST_NAME = 120


def require_own_folder(view: Reader, folder: Path) -> None:
    if has_accounts(view) and not OWN_STATION.get(view):
        raise InputError(f"{folder} is a server's data folder. Give the station a folder of its own.")


class Link:
    def __init__(
        self,
        store: Store,
        url: str | None,
        token: str | None,
        state: Callable[[], str] = lambda: "",
        ca_file: Path | None = None,
    ) -> None:
        """The first contact must succeed; later starts need no network."""
        pairing = pairing_of(store.folder, url, token)
        self.problem = "Connecting."  # empty while the server answers
        self._store = store
        self._state = state
        self._closing = threading.Event()
        self._pulling = threading.Lock()
        self._ca_file = ca_file
        self._connection = Connection(pairing, ca_file)
        self._headers = {"Content-Type": "application/json"}
        with store.read() as view:
            require_own_folder(view, store.folder)
            known = OWN_STATION.get(view)
        self._pull_again_after_an_upgrade()
        if not known:
            try:
                self.pull()
            except Down as error:
                raise InputError(
                    f"{error} A station must reach its server once before it can work alone."
                ) from None
        save_pairing(store.folder, pairing)
        with store.read() as view:
            self.station_id = cast(UUID, OWN_STATION.get(view))
        # So that the server refuses deliveries made with another station's token.
        self._headers[STATION_HEADER] = str(self.station_id)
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
        self._connection.close()

    def waiting(self) -> tuple[int, int]:
        """Count how many records the server does not have yet, and how many of those it has refused."""
        with self._store.read() as view:
            return count_waiting(view)

    def _run(self) -> None:
        while not self._closing.is_set():
            self.sync()
            self._closing.wait(_EVERY)

    def _follow_the_pairing(self) -> None:
        """`gearqc pair` may have given a new token or address, and nobody is there to restart the station."""
        saved = saved_pairing(self._store.folder)
        if saved and saved != self._connection.pairing:
            old, self._connection = self._connection, Connection(saved, self._ca_file)
            old.close()

    def sync(self) -> None:
        problem = ""
        try:
            self._follow_the_pairing()
            # Push first: nothing that the server sends may keep records from reaching it.
            try:
                self.push()
            finally:
                self.pull()
            # A restored server wants all again, and should have it before the next pause.
            if self.waiting()[0] > self.waiting()[1] and self.push():
                self.pull()
        except (Down, StoreError) as error:
            problem = str(error)
        # The outbox must outlive any one answer.
        except Exception:
            log.exception("the link failed")
            problem = "The server's answer was not understood. Run the same version of gearqc on both."
        if problem != self.problem:
            log.warning("link changed", extra={"fields": {"problem": problem}})
        self.problem = problem

    def _post(self, path: str, body: str) -> httpx.Response:
        headers = self._headers | {CLOCK_HEADER: f"{self._store.clock().timestamp():.0f}"}
        reply = self._connection.call("POST", path, body, headers)
        # Trouble with one delivery must not keep back the next.
        if reply.status_code not in (200, 409, 413, 422, *((400, 404, 500) if path == "deliveries" else ())):
            raise Down(f"The server answered {reply.status_code}.")
        return reply

    def open_lot(self, who: str, form: LotForm) -> None:
        """Open a lot on the server, which must answer. The lot is known here when this returns."""
        try:
            reply = self._post("lots", LotOrder(who=who, lot=form).model_dump_json())
            if reply.status_code != 200:
                raise InputError(reply.json()["error"]["message"])
            self.pull()
        except Down:
            raise Conflict("A lot can be opened only while the server answers. Try again later.") from None

    def push(self) -> bool:
        """Send what is waiting, and tell whether there was anything."""
        with self._store.read() as view:
            seqs = waiting_seqs(view)
        for seq in seqs:
            if self._closing.is_set():
                break
            with self._store.read() as view:
                entry_id, delivery = _delivery_of(view, seq)
            reply = self._post("deliveries", delivery.model_dump_json())
            # Only the server's own receipt empties the outbox; a refusal is kept and tried again.
            received = reply.status_code == 200 and reply.json()["id"] == str(entry_id)
            with self._store.write() as tx:
                if received:
                    mark_delivered(tx, seq)
                    if reply.json().get("unheard"):
                        note_unheard(tx, entry_id, delivery.entry)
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
                raise Down("The server's answer was not understood. Check its address and version.") from None
            if known[0] and known != (catalog.station_id, catalog.key):
                raise Down("This data folder belongs to another station or plant.")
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
        with self._store.write() as tx:
            PULLED_TO.set(tx, None)
            start_over(tx)

    def _keep(self, catalog: Catalog) -> None:
        with self._store.write() as tx:
            keep(tx, catalog)
            PULLED_TO.set(tx, (catalog.upto, catalog.upto_hash))
            OWN_STATION.set(tx, catalog.station_id)
            PLANT_KEY.set(tx, catalog.key)
            if not tx.has_any(FloorFolder):
                tx.append(FloorFolder())


def _delivery_of(view: Reader, seq: int) -> tuple[UUID, Delivery]:
    row = entry_row(view, seq)
    document, who, trace = entry_of(Model, row).doc, row.who, view.trace(seq)
    entry = None
    if isinstance(document, Run | RunEvent | RunPurpose | MoldEvent):
        entry = FloorEntry(id=row.id, subject=row.subject, why=row.why, document=document)
        if sealed := SEALED.get(view, row.id):
            as_sealed = type(document).model_validate_json(sealed["body"], extra="ignore")
            who, entry = (
                sealed["who"],
                entry.model_copy(
                    update={"why": sealed["why"], "document": as_sealed, "seal": sealed["seal"]}
                ),
            )
    return row.id, Delivery(
        who=who[:_LONGEST_NAME],
        unheard=row.id in (UNHEARD.get(view) or ()),
        record=document if isinstance(document, Record) else None,
        measurement=document if isinstance(document, Measurement) else None,
        entry=entry,
        setting=document if isinstance(document, Setting) else None,
        readings=None if trace is None else TraceData.of(trace),
    )
