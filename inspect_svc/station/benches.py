"""Open and close the stations whose gauges are on this computer."""

import threading
import time
from contextlib import suppress
from uuid import UUID

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.stations.actions import lose_zero
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.queries import connection_of
from inspect_svc.features.stations.status import OWN_STATION
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.station.bench import Bench
from inspect_svc.station.console import Console
from inspect_svc.station.hand_gauge import HandGaugeLink


def _is_here(view: Reader, station: Entry[Station]) -> bool:
    return OWN_STATION.get(view) == station.subject if view.replica else not station.doc.remote


class Benches:
    """A station's port is opened when the station is first used, and kept open."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._open: dict[UUID, tuple[Console, Bench | None]] = {}
        self._closed_unsaved: list[Console] = []  # whose last roll ended as their bench closed
        self._hand_gauges: dict[UUID, dict[UUID, HandGaugeLink]] = {}
        self._zeros_checked = False
        with suppress(StoreError):
            self._lose_zeros()

    def _lose_zeros(self) -> None:
        """End the bench settings once, since whatever stopped this program may have stopped the gauges too."""
        if not self._zeros_checked:
            with self._store.write() as tx:
                for station in tx.current(Station):
                    if _is_here(tx, station):
                        lose_zero(tx, station.subject)
            self._zeros_checked = True

    def _save_closed(self) -> None:
        self._closed_unsaved = [each for each in self._closed_unsaved if not each.save_again()]

    def of(self, station_id: UUID) -> tuple[Console, Bench | None]:
        """Give a station's console and its bench. The bench is None for a plain dial indicator."""
        self._lose_zeros()
        with self._store.read() as view:
            station = view.latest(Station, station_id)
            here = _is_here(view, station)
            connection = connection_of(view, station.doc)
        with self._lock:
            self._save_closed()
            console, bench = self._open.get(station_id, (None, None))
            usable = here and station.doc.active
            same = (bench.connection if bench else None) == connection
            if console and ((console.station.seq >= station.seq and same) or not console.save_again()):
                return console, bench
            if console and usable and same:
                console.station = station
                console.set_job(console.state.job)
                return console, bench
            if bench:
                with self._store.write() as tx:
                    lose_zero(tx, station_id)
                bench.close()
                self._closed_unsaved.append(bench.console)
                self._save_closed()
            self._open.pop(station_id, None)
            if not usable:
                where = (
                    "runs on its own floor PC. Use the screen there"
                    if station.doc.active
                    else "is out of use"
                )
                raise Conflict(f"Station {station.doc.name} {where}.")
            console = Console(self._store, station)
            self._open[station_id] = (
                console,
                Bench(console, connection) if connection else None,
            )
            return self._open[station_id]

    def hand_gauges(self, station: Entry[Station]) -> dict[UUID, HandGaugeLink]:
        """Give the links to a station's hand gauges, by gauge id. Each connects when first asked for."""
        wanted = {each.gauge_id: each.connection for each in station.doc.hand_gauges}
        with self._lock:
            links = self._hand_gauges.setdefault(station.subject, {})
            for gauge_id in [each for each, link in links.items() if link.settings != wanted.get(each)]:
                links.pop(gauge_id).close()
            links |= {each: HandGaugeLink(settings) for each, settings in wanted.items() if each not in links}
            return dict(links)

    def test(self, station_id: UUID) -> tuple[bool, str]:
        """Tell whether the station's gauge answers, and what it says."""
        console, bench = self.of(station_id)
        if bench is None:
            return True, "This station has a plain dial, so there is no connection to test."
        end = time.monotonic() + 5
        while (reading := bench.test()) is None and time.monotonic() < end and not console.state.fault:
            time.sleep(0.05)
        if reading is None:
            return False, f"No reading: {console.state.fault or 'the gauge is silent or out of its range.'}"
        shown = f"{reading.in_unit(reading.unit):.6g} {reading.unit}"
        angle = "" if reading.angle is None else f" The encoder reads {reading.angle:g}."
        advice = f"The gauge reads {shown}. Check that its display says the same, in the same unit.{angle}"
        return True, " ".join((advice, *console.state.gauge_warnings, *bench.notes))

    def console_if_open(self, station_id: UUID) -> Console | None:
        """Give a station's console if it is open. This never waits, since the server's own loop calls it."""
        return self._open.get(station_id, (None, None))[0]

    def consoles(self) -> list[Console]:
        with self._lock:
            return [console for console, _ in self._open.values()]

    def leave(self, operator_id: UUID) -> None:
        """Stop rolling in the name of an operator who has signed out."""
        for console in self.consoles():
            if console.state.operator and console.state.operator.id == operator_id:
                console.dismiss()

    def close(self) -> None:
        with self._lock:
            for console, bench in self._open.values():
                if bench:
                    bench.close()
                console.save_again()
            self._save_closed()
            self._open.clear()
            for links in self._hand_gauges.values():
                for link in links.values():
                    link.close()
            self._hand_gauges.clear()
