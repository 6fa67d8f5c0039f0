"""Sends the queued alerts, in a thread of its own. No verdict ever waits for it."""

import logging
import ssl
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from inspect_svc.errors import StoreError
from inspect_svc.features.alerts.actions import AlertSettings, alert_settings, alerts_by_the_clock
from inspect_svc.features.alerts.mail import send_mail
from inspect_svc.features.alerts.messages import Message, NotTaken, Unanswered
from inspect_svc.features.alerts.queries import (
    alerts_to_send,
    id_of,
    is_queued,
    mark_alert,
    queue_alert,
    recipients_in,
    ways_for,
)
from inspect_svc.features.alerts.webhooks import post
from inspect_svc.ledger.store import Store
from inspect_svc.trust import trusting

log = logging.getLogger("gearqc.alerts")
# httpx logs each address that it calls, and a webhook's holds its secret.
logging.getLogger("httpx").setLevel(logging.WARNING)
_EVERY = 2.0  # s between two looks at the queue
_CLOCK_EVERY = 15  # of those looks
_FIRST_WAIT = timedelta(seconds=30)
_LONGEST_WAIT = timedelta(hours=1)
MOST_TRIES = 30  # about a day
_MOST_UNANSWERED = 2  # tries of one that may have arrived each time
_AT_ONCE = 8  # recipients


def send(
    settings: AlertSettings, recipient: str, message: Message, trusted: ssl.SSLContext
) -> NotTaken | None:
    """Send one alert, and give what went wrong."""
    way, _, address = recipient.partition(" ")
    try:
        if way == "email" and settings.email:
            send_mail(settings.email, address, message, trusted)
        else:
            post(way, getattr(settings, way), message, trusted)
    except NotTaken as error:
        what = (
            f"The email to {address}"
            if address
            else "The webhook"
            if way == "webhook"
            else f"The {way.title()} message"
        )
        return type(error)(
            f"{what} was not {'confirmed' if isinstance(error, Unanswered) else 'taken'}. {error}"
        )
    return None


class AlertSender:
    def __init__(self, store: Store, public_url: str, ca_file: Path | None = None) -> None:
        self._ca_file = ca_file
        self._store = store
        self._url = public_url.rstrip("/")
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="alert sender", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(10)

    def _run(self) -> None:
        looks = 0
        while not self._closing.wait(_EVERY):
            try:
                with suppress(StoreError):
                    self.deliver(by_the_clock=looks % _CLOCK_EVERY == 0)
            # The queue must outlive any one alert.
            except Exception:
                log.exception("alerts could not be sent")
            looks += 1

    def deliver(self, by_the_clock: bool = True) -> None:
        with self._store.read() as view:
            settings = alert_settings(view)
            pending = alerts_by_the_clock(view) if by_the_clock and settings.kinds else []
            new = [each for each in pending if ways_for(view, each[0]) and not is_queued(view, each[1])]
        if new:
            with self._store.write() as tx:
                for each in new:
                    queue_alert(tx, *each)
        with self._store.read() as view:
            waiting = alerts_to_send(view)
        queues: dict[str, list[Any]] = {}
        for alert in waiting:
            queues.setdefault(alert.way, []).append(alert)
        if queues:
            # One slow recipient must not keep the others waiting.
            with ThreadPoolExecutor(_AT_ONCE, "alert") as pool:
                list(
                    pool.map(partial(self._send_in_turn, settings, trusting(self._ca_file)), queues.values())
                )

    def _send_in_turn(self, settings: AlertSettings, trusted: ssl.SSLContext, alerts: list[Any]) -> None:
        for alert in alerts:
            if self._closing.is_set() or not self._try(settings, trusted, alert):
                return

    def _try(self, settings: AlertSettings, trusted: ssl.SSLContext, alert: Any) -> bool:
        """Try to send one alert, and tell whether its recipient is worth trying with the next.

        The next try is set before this one, so that a crash loses nothing and two servers do not both send.
        """
        with self._store.write() as tx:
            again = tx.now + min(_FIRST_WAIT * 2**alert.tries, _LONGEST_WAIT)
            if not mark_alert(tx, alert, alert.tries, again, "It is being sent."):
                return True
        recipients = [
            each for each in recipients_in(settings.model_dump()) if alert.way in (each, each.split()[0])
        ]
        body = f"{alert.body}\n\n{self._url}{alert.path}" if self._url else alert.body
        message = Message(id_of(alert.key), alert.title, body)
        errors = [error for each in recipients if (error := send(settings, each, message, trusted))]
        problem = " ".join(map(str, errors)) if recipients else f"The {alert.way} was turned off."
        most = _MOST_UNANSWERED if any(isinstance(each, Unanswered) for each in errors) else MOST_TRIES
        with self._store.write() as tx:
            mark_alert(
                tx, alert, alert.tries + 1, again if errors and alert.tries + 1 < most else None, problem
            )
        return not errors


def send_test(settings: AlertSettings, ca_file: Path | None = None) -> dict[str, str]:
    """Send a test to every recipient, and give for each way what went wrong, or nothing."""
    message = Message(str(uuid4()), "Test from gearqc", "Alerts will arrive like this.")
    recipients = recipients_in(settings.model_dump())
    with ThreadPoolExecutor(_AT_ONCE, "alert") as pool:
        errors = list(
            pool.map(partial(send, settings, message=message, trusted=trusting(ca_file)), recipients)
        )
    return {
        way: " ".join(
            str(error)
            for each, error in zip(recipients, errors, strict=True)
            if error and each.split()[0] == way
        )
        for way in settings.ways
    }
