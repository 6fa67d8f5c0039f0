"""The JSON API under /api/v1. Each route parses, calls a workflow and renders."""

import importlib

from flask import Flask


def add_api(app: Flask) -> None:
    from inspect_svc.api.routing import routes

    for name in (
        "inspections",
        "parts",
        "lots",
        "equipment",
        "stations",
        "suppliers",
        "studies",
        "records",
        "accounts",
    ):
        importlib.import_module(f"inspect_svc.api.{name}")
    app.register_blueprint(routes)
