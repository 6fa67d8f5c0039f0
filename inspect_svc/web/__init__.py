"""The pages. Each route parses, calls a workflow and renders."""

from flask import Flask

from inspect_svc.http.sessions import manage_sessions


def add_station(app: Flask) -> None:
    """What a floor PC serves too."""
    from inspect_svc.web import (
        bench,
        bench_measuring,
        bench_runs,
        bench_setting,
        language,
        signing_in,
        templating,
    )

    manage_sessions(app)
    language.translate(app)
    templating.add_helpers(app)
    for module in (signing_in, bench, bench_measuring, bench_runs, bench_setting):
        app.register_blueprint(module.pages)


def add_desk(app: Flask) -> None:
    from inspect_svc.web import (
        accounts,
        alerts,
        equipment,
        fitness,
        getting_started,
        home,
        inspections,
        lots,
        measurements,
        nonconformances,
        paperwork,
        part_import,
        parts,
        process,
        records,
        runs,
        shipments,
        stations,
        studies,
        suppliers,
    )

    for module in (
        accounts,
        alerts,
        equipment,
        fitness,
        getting_started,
        home,
        inspections,
        lots,
        measurements,
        nonconformances,
        paperwork,
        part_import,
        shipments,
        parts,
        process,
        records,
        runs,
        stations,
        studies,
        suppliers,
    ):
        app.register_blueprint(module.pages)
