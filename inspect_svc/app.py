"""The app factories: the plant's server, and a floor PC's station."""

import mimetypes
import socket
from datetime import timedelta
from urllib.parse import urlsplit

from flask import Flask

from inspect_svc.features.alerts.sender import AlertSender
from inspect_svc.http.guard import guard
from inspect_svc.http.hosts import answer_only_to
from inspect_svc.http.monitoring import monitor
from inspect_svc.http.routes import add_api, add_desk_pages, add_floor_pages
from inspect_svc.http.submissions import follow_submissions
from inspect_svc.jobs.daily_backups import DailyBackups
from inspect_svc.jobs.runner import JobRunner
from inspect_svc.ledger.store import Store
from inspect_svc.service import Service
from inspect_svc.settings import Settings, load_settings
from inspect_svc.station.benches import Benches
from inspect_svc.sync.link import Link
from inspect_svc.web.access import LARGEST_FORM


def create_app(settings: Settings | None = None, *, host: str = "127.0.0.1") -> Flask:
    """Make the whole service as a WSGI app. Without `settings`, they come from the environment."""
    settings = settings or load_settings()
    store = Store(settings.data, settings.database_url)
    store.require_key()
    store.follow_the_chain()
    jobs, sender = JobRunner(), AlertSender(store, settings.public_url, settings.ca_file)
    backups = DailyBackups(settings, settings.backup_to, store, jobs) if settings.backup_to else None
    app = _app(
        Service(settings, store, Benches(store), alert_sender=sender, jobs=jobs, backups=backups), host
    )
    add_desk_pages(app)
    add_api(app)
    return app


def create_floor_app(settings: Settings, url: str, token: str | None, *, host: str = "127.0.0.1") -> Flask:
    """Make the station screen alone, on a local copy of what it needs."""
    store = Store(settings.data, replica=True)
    benches = Benches(store)
    link = Link(
        store,
        url,
        token,
        lambda: ", ".join(console.state.phase for console in benches.consoles()) or "idle",
        settings.ca_file,
    )
    link.start()
    app = _app(Service(settings, store, benches, link), host)
    app.add_url_rule("/", "home", app.view_functions["bench_home.own_station"])
    return app


def _app(service: Service, host: str) -> Flask:
    settings = service.settings
    # Windows takes these from its registry, where a script may be plain text. A browser then refuses to run it.
    for ending, kind in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(kind, ending)
    app = Flask("inspect_svc.web")
    names = [
        "localhost",
        "127.0.0.1",
        "[::1]",
        host,
        socket.gethostname(),
        urlsplit(settings.public_url).hostname,
    ]
    app.config.update(
        SECRET_KEY=service.store.key.derive("sessions"),
        MAX_CONTENT_LENGTH=LARGEST_FORM,
        # Cookies ignore the port, so the demo, a station and a server on one PC each need their own.
        SESSION_COOKIE_NAME=f"gearqc-{service.store.key.derive('cookie name')[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.public_url.startswith("https:"),
        PERMANENT_SESSION_LIFETIME=timedelta(hours=16),
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.extensions["gearqc"] = service
    answer_only_to(app, [name for name in (*names, *settings.allowed_hosts.split(",")) if name])
    monitor(app)
    guard(app)
    follow_submissions(app)
    add_floor_pages(app)
    return app
