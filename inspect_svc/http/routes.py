"""Put the features' pages and API routes on an app."""

from flask import Blueprint, Flask
from jinja2 import FileSystemLoader

from inspect_svc.discovery import modules_named, template_folders
from inspect_svc.features.accounts.sessions import manage_sessions
from inspect_svc.web.language import FloorPages, translate
from inspect_svc.web.routing import routes
from inspect_svc.web.templating import add_helpers


def _blueprints() -> list[Blueprint]:
    return [module.pages for module in modules_named("pages")]


def add_floor_pages(app: Flask) -> None:
    """Add what a floor PC serves too."""
    vars(app)["jinja_loader"] = FileSystemLoader(template_folders())
    manage_sessions(app)
    translate(app)
    add_helpers(app)
    for each in _blueprints():
        if isinstance(each, FloorPages):
            app.register_blueprint(each)


def add_desk_pages(app: Flask) -> None:
    for each in _blueprints():
        if not isinstance(each, FloorPages):
            app.register_blueprint(each)


def add_api(app: Flask) -> None:
    # Importing a module declares its routes.
    modules_named("api")
    app.register_blueprint(routes)
