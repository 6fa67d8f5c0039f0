"""The app factories: the plant's server, and a floor PC's station."""

import mimetypes
from datetime import timedelta

from flask import Flask

from inspect_svc.features.alerts.sender import AlertSender
from inspect_svc.http.guard import guard
from inspect_svc.http.hosts import answer_only_to, names_for_a_certificate
from inspect_svc.http.monitoring import monitor
from inspect_svc.http.routes import add_api, add_desk_pages, add_floor_pages
from inspect_svc.http.submissions import follow_submissions
from inspect_svc.jobs.daily_backups import DailyBackups
from inspect_svc.jobs.runner import JobRunner
from inspect_svc.ledger.store import Store
from inspect_svc.service import Service
from inspect_svc.settings import Settings, load_settings
from inspect_svc.station.benches import Benches
from inspect_svc.sync.connection import is_a_floor_folder
from inspect_svc.sync.link import Link
from inspect_svc.web.access import LARGEST_FORM
from inspect_svc.web.certificate import certificate_for
from tolerances.errors import InputError


def create_app(settings: Settings | None = None, *, host: str = "127.0.0.1") -> Flask:
    """Make the whole service as a WSGI app. Without `settings`, they come from the environment."""
    settings = settings or load_settings()
    if is_a_floor_folder(settings.data):
        raise InputError(f"{settings.data} is a floor PC's data folder. Start it with gearqc station.")
    store = Store(settings.data, settings.database_url)
    store.require_key()
    store.follow_the_chain()
    try:
        certificate = certificate_for(
            settings, store.key, lambda: names_for_a_certificate(settings, host), store.clock()
        )
    except InputError:
        store.close()
        raise
    jobs, sender = JobRunner(), AlertSender(store, settings.public_url, settings.ca_file)
    backups = DailyBackups(settings, settings.backup_to, store, jobs) if settings.backup_to else None
    app = _app(
        Service(
            settings, store, Benches(store), None, sender, jobs, backups, host=host, certificate=certificate
        )
    )
    add_desk_pages(app)
    add_api(app)
    return app


def create_floor_app(
    settings: Settings, url: str | None, token: str | None, *, host: str = "127.0.0.1"
) -> Flask:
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
    app = _app(Service(settings, store, benches, link, host=host))
    app.add_url_rule("/", "home", app.view_functions["bench_home.own_station"])
    return app


def _app(service: Service) -> Flask:
    settings = service.settings
    # Windows takes these from its registry, where a script may be plain text. A browser then refuses to run it.
    for ending, kind in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(kind, ending)
    app = Flask("inspect_svc.web")
    app.config.update(
        SECRET_KEY=service.store.key.derive("sessions"),
        MAX_CONTENT_LENGTH=LARGEST_FORM,
        # Cookies ignore the port, so the demo, a station and a server on one PC each need their own.
        SESSION_COOKIE_NAME=f"gearqc-{service.store.key.derive('cookie name')[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.public_url.startswith("https:") or bool(service.certificate),
        PERMANENT_SESSION_LIFETIME=timedelta(hours=16),
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.extensions["gearqc"] = service
    answer_only_to(app, settings, service.host)
    monitor(app)
    guard(app)
    follow_submissions(app)
    add_floor_pages(app)
    return app
