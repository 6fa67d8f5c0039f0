"""Judge what a station has measured, and write its record."""

from contextlib import suppress
from dataclasses import dataclass, replace
from uuid import UUID, uuid4

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.inspections.roll_setup import prepare
from inspect_svc.features.inspections.rolling import DialForm, judge
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.entries import Actor, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.station.next_piece import Next
from inspect_svc.station.pieces import PieceNow, pieces_now
from tolerances.errors import InputError
from tolerances.plausibility import invalid_if_impossible
from tolerances.record import Record
from tolerances.rolling.packing import pack
from tolerances.rolling.trace import Trace


@dataclass(frozen=True)
class Judged:
    """A judged roll has a verdict, which nobody may see until it is saved."""

    record: Record
    operator: Actor
    packed: bytes | None  # the raw readings
    piece: int | None  # the number that the screen gave it

    def save(self, store: Store) -> tuple[Record, PieceNow | None]:
        """Write the record, and give it as it was stored, with its piece. A second call writes nothing more."""
        with store.write(self.operator) as tx:
            record = file_record(tx, self.record, self.packed, self.piece).doc
            return record, pieces_now(tx, [record]).get(record.id)


def judge_roll(
    store: Store,
    station: Station,
    coming: Next,
    operator: Actor,
    measured: Trace | DialForm,
    vouched: bool = False,
    record_id: UUID | None = None,
) -> Judged:
    """Judge a roll of the piece `coming`. With `vouched`, the operator has said that it was turned one way."""
    setup = coming.setup
    # A setting or a calibration may have run out in mid-roll.
    with suppress(InputError, StoreError), store.read() as view:
        fresh = prepare(view, coming.job)
        setup = fresh if fresh.feature == setup.feature else setup
    if vouched:
        setup = replace(setup, conditions=setup.conditions.model_copy(update={"one_way": True}))
    trace = measured if isinstance(measured, Trace) else None
    source = station.connection.protocol if station.connection and trace is not None else ""
    record = judge(
        setup,
        coming.job,
        operator,
        measured,
        "hand" if trace is None else "gauge",
        id=record_id or uuid4(),
        at=store.now(),
        source=source,
    )
    record = invalid_if_impossible(record, confirmed=isinstance(measured, DialForm) and measured.confirmed)
    return Judged(record, operator, None if trace is None else pack(trace), coming.piece)


class EnteredBefore(Conflict):
    """Other readings were saved under this id: their reply was lost, and the operator typed over them."""


def is_entered(view: Reader, record_id: UUID, dial: DialForm) -> bool:
    """Tell whether these dial readings are on record already."""
    if not view.has(record_id):
        return False
    earlier = view.find(Record, record_id)
    if earlier and earlier.doc.dial:
        typed = dial.in_mm(earlier.doc.part.units)
        if typed.model_dump(exclude={"step"}) == earlier.doc.dial.model_dump(exclude={"step"}):
            return True
    remedy = "For the same gear, use Redo. For another, enter its readings again."
    if earlier and earlier.doc.verdict == "fail":
        raise EnteredBefore(
            f"The readings before these were saved after all, as a fail. Set that piece aside. {remedy}"
        )
    raise EnteredBefore(f"The readings before these were saved after all. {remedy}")
