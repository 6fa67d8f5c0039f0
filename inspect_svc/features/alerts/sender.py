"""Sends the queued alerts, in a thread of its own. No verdict ever waits for it."""

import logging
import threading
from contextlib import suppress
from datetime import timedelta
from typing import Any
from urllib.parse import quote, urlencode

import httpx

from inspect_svc.errors import StoreError
from inspect_svc.features.alerts.actions import AlertSettings, Email, alert_settings, alerts_by_the_clock
from inspect_svc.features.alerts.queries import alerts_to_send, is_queued, mark_alert, queue_alert, ways_for
from inspect_svc.ledger.store import Store

log = logging.getLogger("gearqc.alerts")
# httpx logs each address that it calls, and a webhook's holds its secret.
logging.getLogger("httpx").setLevel(logging.WARNING)
_EVERY = 2.0  # s between two looks at the queue
_CLOCK_EVERY = 15  # of those looks
_FIRST_WAIT = timedelta(seconds=30)
_LONGEST_WAIT = timedelta(hours=1)
MOST_TRIES = 30  # about a day
_PATIENCE = 4.0  # s to connect to a webhook, and again for its answer
_NOT_UNDERSTOOD = "The {way} settings were not understood. Check them."


def _apprise_url(email: Email) -> str:
    login = f"{quote(email.user, '')}:{quote(email.password, '')}@" if email.user else ""
    scheme = "mailto" if email.security == "insecure" else "mailtos"
    port = f":{email.port}" if email.port else ""
    keys = {"smtp": email.server, "from": f"gearqc <{email.sender}>", "to": email.to.replace(";", ",")}
    keys |= {"mode": email.security, "format": "text"}
    return f"{scheme}://{login}{email.server}{port}?{urlencode(keys, quote_via=quote)}"


def _mail(email: Email, title: str, body: str) -> str:
    import apprise

    sender = apprise.Apprise()
    if not sender.add(_apprise_url(email)):
        return _NOT_UNDERSTOOD.format(way="email")
    result = sender.notify(body=body, title=title, body_format=apprise.NotifyFormat.TEXT)
    if result:
        return ""
    return _not_taken("email", " ".join(entry.message for entry in result.logs()))


def _post(address: str, title: str, body: str) -> str:
    """Post the alert directly, since Apprise would take the address apart and put another together."""
    alert = {"version": "1.0", "title": title, "message": body, "attachments": [], "type": "info"}
    try:
        # Streamed, so that the reply's body is never waited for.
        with httpx.stream("POST", address, json=alert, timeout=_PATIENCE, follow_redirects=False) as reply:
            if reply.is_success:
                return ""
            advice = " Give the address that it redirects to." if reply.has_redirect_location else ""
            return _not_taken("webhook", f"It answered {reply.status_code}.{advice}")
    except (httpx.InvalidURL, UnicodeError):
        return _NOT_UNDERSTOOD.format(way="webhook")
    except (httpx.HTTPError, OSError) as error:
        return _not_taken("webhook", str(error))


def _not_taken(way: str, said: str) -> str:
    return f"The {way} was not taken. Check its settings and its server. {said[:300]}".strip()


def send(settings: AlertSettings, way: str, title: str, body: str) -> str:
    """Send one alert. Give what went wrong, or nothing if it was taken."""
    if way == "email" and settings.email:
        return _mail(settings.email, title, body)
    return _post(settings.webhook, title, body)


class AlertSender:
    def __init__(self, store: Store, public_url: str) -> None:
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
        for alert in waiting:
            if not self._closing.is_set():
                self._try(settings, alert)

    def _try(self, settings: AlertSettings, alert: Any) -> None:
        """Try to send one alert.

        The next try is set before this one, so that a crash loses nothing and two servers do not both send.
        """
        with self._store.write() as tx:
            again = tx.now + min(_FIRST_WAIT * 2**alert.tries, _LONGEST_WAIT)
            if not mark_alert(tx, alert, alert.tries, again, "It is being sent."):
                return
        is_on = alert.way in settings.ways
        problem = f"The {alert.way} was turned off."
        if is_on:
            body = f"{alert.body}\n\n{self._url}{alert.path}" if self._url else alert.body
            problem = send(settings, alert.way, alert.title, body)
        with self._store.write() as tx:
            retry = is_on and problem and alert.tries + 1 < MOST_TRIES
            mark_alert(tx, alert, alert.tries + 1, again if retry else None, problem)


def send_test(settings: AlertSettings) -> dict[str, str]:
    """Send a test by each way that is set up, and give for each what went wrong, or nothing."""
    return {
        way: send(settings, way, "Test from gearqc", "Alerts will arrive like this.") for way in settings.ways
    }
