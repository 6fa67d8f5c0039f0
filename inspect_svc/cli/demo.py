import gc
from pathlib import Path

import click

from inspect_svc.cli.options import address_options
from inspect_svc.cli.output import announce, json_option, print_table, progress_bar


@click.command("demo")
@address_options(8000)
@json_option
def command(host: str | None, port: int | None, data: Path | None, as_json: bool) -> None:
    """Serve a simulated plant with a virtual bench, from a data folder of its own."""
    from platformdirs import user_data_path

    from inspect_svc.app import create_app
    from inspect_svc.demo import prepare_demo
    from inspect_svc.http.server import Server, listen, start_log
    from inspect_svc.settings import load_settings

    # Never the real installation, whatever the environment names.
    settings = load_settings(
        data or user_data_path("gearqc-demo", appauthor=False), database_url=None, listen=""
    )
    host, port = settings.address("server", host, port)
    sockets = listen(host, port)
    gc.freeze()  # or the collector would go through all that was imported, again and again
    with progress_bar("Rolling a few months of gears") as advance:
        logins = prepare_demo(settings.data, advance)
    start_log(settings.data)  # only now, since the demo needs an empty folder
    server = Server(create_app(settings, host=host), sockets)
    announce(server.url, settings.data, as_json, logins=logins)
    if not as_json:
        print_table([("Login", "Password"), *logins.items()])
    server.run()
