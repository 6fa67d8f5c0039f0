"""Sends the queued alerts, by Apprise, in a thread of its own. No verdict ever waits for it."""

import logging
import threading
from contextlib import suppress
from datetime import timedelta
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from inspect_svc.errors import StoreError
from inspect_svc.store.alerts import alerts_to_send, is_queued, mark_alert, queue_alert, ways_for
from inspect_svc.store.store import Store
from inspect_svc.workflows.alerts import AlertSettings, alert_settings, alerts_by_the_clock

log = logging.getLogger("gearqc.alerts")
_EVERY = 2.0  # s between two looks at the queue
_CLOCK_EVERY = 15  # of those looks
_FIRST_WAIT, _LONGEST_WAIT = timedelta(seconds=30), timedelta(hours=1)
MOST_TRIES = 30  # about a day


def _apprise_url(settings: AlertSettings, way: str) -> str:
    if way == "email" and (email := settings.email):
        login = f"{quote(email.user, '')}:{quote(email.password, '')}@" if email.user else ""
        scheme, port = (
            "mailto" if email.security == "insecure" else "mailtos",
            f":{email.port}" if email.port else "",
        )
        keys = {
            "smtp": email.server,
            "from": f"gearqc <{email.sender}>",
            "to": email.to.replace(";", ","),
        }
        keys |= {"mode": email.security, "format": "text"}
        return f"{scheme}://{login}{email.server}{port}?{urlencode(keys, quote_via=quote)}"
    parts = urlsplit(settings.webhook)
    # To Apprise, a key with a hyphen before it is one of the address's own.
    query = urlencode([(f"-{key}", value) for key, value in parse_qsl(parts.query)], quote_via=quote)
    return f"{'jsons' if parts.scheme == 'https' else 'json'}://{parts.netloc}{parts.path}?{query}"


def send(settings: AlertSettings, way: str, title: str, body: str) -> str:
    """What went wrong; empty if it was taken."""
    import apprise

    sender = apprise.Apprise()
    if not sender.add(_apprise_url(settings, way)):
        return f"The {way} settings were not understood. Check them."
    result = sender.notify(body=body, title=title, body_format=apprise.NotifyFormat.TEXT)
    if result:
        return ""
    said = " ".join(entry.message for entry in result.logs())[:300]
    return f"The {way} was not taken. Check its settings and its server. {said}".strip()


class Courier:
    def __init__(self, store: Store, public_url: str) -> None:
        self._store, self._url, self._closing = store, public_url.rstrip("/"), threading.Event()
        self._thread = threading.Thread(target=self._run, name="courier", daemon=True)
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
        for alert in waiting:
            if not self._closing.is_set():
                self._try(settings, alert)

    def _try(self, settings: AlertSettings, alert: Any) -> None:
        """The next try is set before this one, so that a crash loses nothing and two servers do not both send."""
        with self._store.write() as tx:
            again = tx.now + min(_FIRST_WAIT * 2**alert.tries, _LONGEST_WAIT)
            if not mark_alert(tx, alert, alert.tries, again, "It is being sent."):
                return
        is_on, problem = alert.way in settings.ways, f"The {alert.way} was turned off."
        if is_on:
            body = f"{alert.body}\n\n{self._url}{alert.path}" if self._url else alert.body
            problem = send(settings, alert.way, alert.title, body)
        with self._store.write() as tx:
            retry = is_on and problem and alert.tries + 1 < MOST_TRIES
            mark_alert(tx, alert, alert.tries + 1, again if retry else None, problem)


def send_test(settings: AlertSettings) -> dict[str, str]:
    """By each way that is set up: what went wrong, or nothing."""
    return {
        way: send(settings, way, "Test from gearqc", "Alerts will arrive like this.") for way in settings.ways
    }
