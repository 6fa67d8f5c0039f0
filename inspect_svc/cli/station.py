from pathlib import Path

import click

from inspect_svc.cli.options import address_options
from inspect_svc.cli.output import announce, json_option


@click.command("station")
@click.option("--server", "url", required=True, help="The plant server's address.")
@click.option(
    "--token", envvar="GEARQC_TOKEN", help="This station's token, or GEARQC_TOKEN. It is remembered."
)
@address_options(8001)
@json_option
def command(url: str, token: str | None, host: str, port: int, data: Path | None, as_json: bool) -> None:
    """Run a floor PC's station. It keeps inspecting while the network is down."""
    from platformdirs import user_data_path

    from inspect_svc.app import create_floor_app
    from inspect_svc.http.server import Server, listen, start_log
    from inspect_svc.settings import load_settings

    settings = load_settings(data or user_data_path("gearqc-station", appauthor=False), database_url=None)
    sockets = listen(host, port)
    start_log(settings.data)
    server = Server(create_floor_app(settings, url, token, host=host), sockets)
    announce(server.url, settings.data, as_json)
    server.run()
