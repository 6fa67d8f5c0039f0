"""Turn a selection into conditions on the table of rolls and measurements."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from inspect_svc.features.benches.models import CheckGear
from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.lots.queries import lot_with_number
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.queries import EXCLUSION, MEASURES_A_GEAR
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.queries import run_with_number
from inspect_svc.features.runs.tables import runs, shots
from inspect_svc.features.selections.events import Event, event_with_id
from inspect_svc.features.stations.models import Station
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.tables import entries, stamp
from reports.wording import moment
from tolerances.days import Period, period_in
from tolerances.errors import InputError
from tolerances.names import print_key
from tolerances.quality.selection import Selection

_FEW = 20_000  # records, that are quicker to list than to look for among a part's latest
_OWN, _OTHER = inspections.c, inspections.alias("member")


@dataclass(frozen=True)
class _Group:
    """Some lots, and the checks of some runs."""

    of_lots: Evidence
    of_runs: Evidence

    def sides(self, column: Any) -> tuple[Evidence, Evidence]:
        checks = sa.select(shots.c.id).where(shots.c.run_id.in_(sa.select(runs.c.id).where(self.of_runs)))
        return column.lot_id.in_(sa.select(lots.c.id).where(self.of_lots)), column.shot_id.in_(checks)

    def exists(self, view: Reader) -> bool:
        found = sa.or_(sa.exists(lots.c.id).where(self.of_lots), sa.exists(runs.c.id).where(self.of_runs))
        return bool(view.connection.scalar(sa.select(found)))


@dataclass(frozen=True)
class Selected:
    """A selection, with its names looked up."""

    asked: Selection
    mold: str  # that was asked for, or that the event is of
    period: Period
    event: Event | None
    conditions: tuple[Evidence, ...]  # all, but for whether a record counts
    unknown: tuple[str, ...]  # the fields that name nothing on record
    text: str

    @property
    def evidence(self) -> Evidence:
        return sa.and_(sa.true(), *self.conditions)

    def require_known(self, but: str = "") -> None:
        for name in (name for name in self.unknown if name != but):
            raise InputError(f"No {name} {getattr(self.asked, name)} is on record. Check the spelling.")


def _groups(view: Reader, asked: Selection, part: str) -> Iterator[tuple[str, _Group]]:
    none, of_part = sa.false(), (lots.c.part == part.casefold()) if part else sa.true()
    if asked.lot:
        lot = lot_with_number(view, asked.lot)
        yield "lot", _Group(lots.c.id == lot.id if lot else none, none)
    if asked.run:
        run = run_with_number(view, asked.run)
        yield "run", _Group(lots.c.run_id == run.id, runs.c.id == run.id) if run else _Group(none, none)
    if key := print_key(asked.mold):
        yield "mold", _Group(of_part & (lots.c.mold == key), runs.c.mold == key)
    # One of our own presses may stand as a lot's supplier.
    for name in (name for name in ("press", "supplier") if getattr(asked, name)):
        key, maker = print_key(getattr(asked, name)), view.named(Supplier, getattr(asked, name))
        is_ours = bool(maker and maker.doc.in_house)
        supplied = lots.c.supplier_id == maker.subject if maker and (is_ours or name == "supplier") else none
        of_lots = supplied if name == "supplier" else supplied | (lots.c.press == key)
        yield name, _Group(of_part & of_lots, runs.c.press == key if is_ours or name == "press" else none)


def in_production(view: Reader) -> Evidence:
    """Leave out the pieces of mold trials."""
    if not view.connection.scalar(sa.select(sa.exists().where(runs.c.trial))):
        return sa.true()
    trials = sa.select(runs.c.id).where(runs.c.trial)
    of_lot = sa.exists().where(lots.c.id == _OWN.lot_id, lots.c.run_id.in_(trials)).correlate(inspections)
    of_shot = sa.exists().where(shots.c.id == _OWN.shot_id, shots.c.run_id.in_(trials)).correlate(inspections)
    return ~of_lot & ~of_shot


def molded_since(at: datetime) -> Evidence:
    """A gear that is measured after a repair may be older: one of a lot that was begun before, or a cold re-check."""
    old_lot = sa.exists().where(lots.c.id == _OWN.lot_id, lots.c.molded_from < stamp(at))
    old_shot = sa.exists().where(
        shots.c.id == _OWN.shot_id, _OTHER.c.shot_id == shots.c.rechecks_id, _OTHER.c.at < stamp(at)
    )
    return (_OWN.at >= stamp(at)) & ~old_lot.correlate(inspections) & ~old_shot.correlate(inspections)


def _in_period(column: Any, period: Period) -> list[Evidence]:
    since, until = period
    return [*([column.at >= stamp(since)] if since else []), *([column.at < stamp(until)] if until else [])]


def _bounded(view: Reader, lists: list[Any]) -> list[Evidence]:
    """Spare the database a walk back through all of a part's records. Each of `lists` holds all that are wanted."""
    for seqs in lists:
        first = sa.select(seqs.subquery().c.seq).limit(_FEW + 1).subquery()
        if (view.connection.scalar(sa.select(sa.func.count()).select_from(first)) or 0) <= _FEW:
            return [_OWN.seq.in_(seqs)]
    return []


def _text(view: Reader, selected: Selected) -> str:
    asked, zone = selected.asked, zone_of(view)
    names = {
        name: getattr(asked, name)
        for name in ("run", "mold", "lot", "supplier", "press", "cavity", "station")
    }
    if asked.supplier and (maker := view.named(Supplier, asked.supplier)) and maker.doc.in_house:
        names["lots of"] = names.pop("supplier")
    parts = [
        f"{name} {value}{' (not on record)' if name in selected.unknown else ''}"
        for name, value in (names | {"mold": selected.mold}).items()
        if value
    ]
    for word, given, at in zip(("from", "until"), (asked.since, asked.until), selected.period, strict=True):
        if at:
            parts.append(f"{word} {moment(at, zone) if isinstance(given, datetime) else given}")
    if event := selected.event:
        parts.append(f"molded since {moment(event.at, zone)} ({event.what})")
    extras = {"mold trials": asked.trials, "returned gears": asked.returned, "check gears": asked.check_gears}
    parts = (parts or ["all production"]) + [f"with {name}" for name, is_in in extras.items() if is_in]
    text = ", ".join(parts)
    return text[0].upper() + text[1:]


def select(view: Reader, asked: Selection, part: str = "") -> Selected:
    """Look up a selection's names. Give the `part` where only the latest of one part's pieces are wanted."""
    event = event_with_id(view, asked.after, part) if asked.after else None
    if event and print_key(asked.mold) not in ("", print_key(event.mold)):
        raise InputError(f"That event is of mold {event.mold}, not {asked.mold}. Choose one of them.")
    mold = asked.mold or (event.mold if event else "")
    groups = dict(_groups(view, asked.model_copy(update={"mold": mold}), part))
    period = period_in(asked.since, asked.until, zone_of(view))
    conditions = [*(sa.or_(*each.sides(_OWN)) for each in groups.values()), *_in_period(_OWN, period)]
    members = sa.select(_OTHER.c.seq)
    lists: list[Any] = [sa.union_all(*map(members.where, each.sides(_OTHER.c))) for each in groups.values()]
    unknown = [name for name, each in groups.items() if not each.exists(view)]
    if asked.cavity:
        conditions.append(_OWN.cavity == asked.cavity)
    if asked.station:
        station = view.named(Station, asked.station)
        conditions.append(_OWN.station_id == station.subject if station else sa.false())
        lists.append(members.where(_OTHER.c.station_id == station.subject if station else sa.false()))
        unknown += [] if station else ["station"]
    if event:
        conditions += [molded_since(event.at), _OWN.part == event.part.casefold()][: 1 if part else 2]
    if not (asked.trials or asked.run or asked.lot):
        conditions.append(in_production(view))
    if any(span := (event.at if event else period[0], period[1])):
        lists.append(members.where(_OTHER.c.part == part.casefold(), *_in_period(_OTHER.c, span)))
    conditions += _bounded(view, lists) if part else []
    found = Selected(asked, mold, period, event, tuple(conditions), tuple(unknown), "")
    return replace(found, text=_text(view, found))


def counting(view: Reader, asked: Selection, *, hot: bool = False) -> Evidence:
    """Take the records that measure a gear. A hot piece is larger, so hot and cold are never taken together."""
    taken = [EXCLUSION == "provisional" if hot else MEASURES_A_GEAR]
    if asked.returned:
        taken.append(EXCLUSION == "returned")
    if asked.check_gears:
        gears = [each.subject for each in view.current(CheckGear)]
        is_one = (
            sa.exists().where(entries.c.seq == _OWN.seq, entries.c.subject.in_(gears)).correlate(inspections)
        )
        taken.append((EXCLUSION == "study") & is_one)
    return sa.or_(*taken)
