"""Remember which sign-in works a station, and when it last did. It is kept on disk, so a restart unlocks nothing."""

from contextlib import suppress
from datetime import timedelta
from uuid import UUID

from pydantic import AwareDatetime

from inspect_svc.errors import StoreError
from inspect_svc.features.plant.queries import plant_of
from inspect_svc.ledger.entries import Actor, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.working_state import WorkingState
from tolerances.model import Model

_SAVED_EVERY = timedelta(minutes=1)


class _Visit(Model):
    sign_in: UUID
    operator: UUID
    active_at: AwareDatetime


_VISIT: WorkingState[_Visit] = WorkingState("visit", _Visit)


class Attendance:
    def __init__(self, store: Store, station_id: UUID) -> None:
        self._store = store
        self._station_id = station_id
        with store.read() as view:
            self._visit = self._saved = _VISIT.get(view, station_id)

    def is_by(self, sign_in: UUID | None) -> bool:
        visit = self._visit
        return visit is not None and visit.sign_in == sign_in

    def is_of(self, operator: Actor | None) -> bool:
        """Tell whether this operator works the station from a browser. A program does not."""
        visit = self._visit
        return visit is not None and operator is not None and visit.operator == operator.id

    def is_locked(self, view: Reader) -> bool:
        """Tell whether the station has been idle for longer than the plant allows."""
        visit = self._visit
        minutes = plant_of(view).lock_minutes
        return visit is not None and minutes > 0 and view.now - visit.active_at >= timedelta(minutes=minutes)

    def begin(self, sign_in: UUID, operator: Actor) -> None:
        """Note that this sign-in has just done something."""
        self._keep(_Visit(sign_in=sign_in, operator=operator.id, active_at=self._store.clock()))

    def go_on(self, operator: Actor) -> None:
        """Note a roll, which comes by cable and with no sign-in."""
        if (visit := self._visit) and visit.operator == operator.id:
            self.begin(visit.sign_in, operator)

    def end(self) -> None:
        self._keep(None)

    def _keep(self, visit: _Visit | None) -> None:
        self._visit = visit
        saved = self._saved
        if (
            visit
            and saved
            and visit.sign_in == saved.sign_in
            and abs(visit.active_at - saved.active_at) < _SAVED_EVERY
        ):
            return
        with suppress(StoreError):
            with self._store.write() as tx:
                _VISIT.set(tx, visit, self._station_id)
            self._saved = visit
