"""The JSON API under /api/v1. Each route parses, calls a workflow and renders."""

from flask import Flask


def add_api(app: Flask) -> None:
    # Importing a module declares its routes.
    from inspect_svc.api import (  # noqa: F401
        accounts,
        alerts,
        equipment,
        inspections,
        lots,
        measurements,
        overview,
        paperwork,
        parts,
        records,
        runs,
        stations,
        studies,
        suppliers,
    )
    from inspect_svc.api.routing import routes

    app.register_blueprint(routes)
