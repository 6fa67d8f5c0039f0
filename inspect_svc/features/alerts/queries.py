"""The queue of alerts. One is queued in the transaction that saves its cause, and sent later."""

import re
from datetime import datetime
from typing import Any, Literal
from uuid import UUID, uuid5

import sqlalchemy as sa

from inspect_svc.features.alerts.tables import alerts
from inspect_svc.ledger.entries import Reader, Writer
from inspect_svc.ledger.tables import stamp
from inspect_svc.ledger.working_state import WorkingState
from tolerances.names import distinct

AlertKind = Literal[
    "failed_check", "overdue_check", "rejected_lot", "fallen_release", "calibration_due", "silent_pc"
]


WEBHOOKS = ("webhook", "teams", "slack")
_ALERTS = UUID(int=4)
ALERT_SETTINGS: WorkingState[dict[str, Any]] = WorkingState("alerts", dict)


def recipients_in(settings: dict[str, Any]) -> list[str]:
    """List each webhook's way, and "email" with each address. Each has its own place in the queue."""
    addresses = re.split(" *[,;] *", settings["email"]["to"]) if settings.get("email") else []
    return [
        *(f"email {each}" for each in distinct(addresses)),
        *(way for way in WEBHOOKS if settings.get(way)),
    ]


def ways_for(view: Reader, kind: AlertKind) -> list[str]:
    """List who is sent alerts of this kind; nobody if they are off."""
    settings = ALERT_SETTINGS.get(view) or {}
    return recipients_in(settings) if settings.get(kind) else []


def id_of(key: str) -> str:
    return str(uuid5(_ALERTS, key))


def is_queued(view: Reader, key: str) -> bool:
    return view.connection.scalar(sa.select(alerts.c.key).where(alerts.c.key == key).limit(1)) is not None


def queue_alert(tx: Writer, kind: AlertKind, key: str, title: str, body: str, path: str) -> None:
    """Queue an alert, once for each `key`. `path` is the page that it is about."""
    ways = ways_for(tx, kind)
    if ways and not is_queued(tx, key):
        row = {
            "key": key,
            "at": stamp(tx.now),
            "title": title,
            "body": body,
            "path": path,
            "tries": 0,
            "problem": "",
        }
        tx.connection.execute(alerts.insert(), [row | {"way": way, "next_at": row["at"]} for way in ways])


def alerts_to_send(view: Reader) -> list[sa.Row[Any]]:
    query = alerts.select().where(alerts.c.next_at <= stamp(view.now)).order_by(alerts.c.next_at).limit(50)
    return list(view.connection.execute(query))


def mark_alert(tx: Writer, alert: sa.Row[Any], tries: int, next_at: datetime | None, problem: str) -> bool:
    """Note a try of the alert. Give False if another server has got further with it."""
    own = (alerts.c.key == alert.key, alerts.c.way == alert.way, alerts.c.tries == tries)
    values = {"tries": alert.tries + 1, "next_at": next_at and stamp(next_at), "problem": problem}
    return bool(tx.connection.execute(alerts.update().where(*own).values(values)).rowcount)


def latest_alerts(view: Reader, most: int) -> list[sa.Row[Any]]:
    return list(view.connection.execute(alerts.select().order_by(alerts.c.at.desc()).limit(most)))


def count_stuck_alerts(view: Reader) -> int:
    stuck = (alerts.c.next_at.is_not(None), alerts.c.tries > 1, alerts.c.problem != "")
    return view.connection.scalar(sa.select(sa.func.count()).where(*stuck)) or 0
