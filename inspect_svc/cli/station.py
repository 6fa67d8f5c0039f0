from pathlib import Path

import click

from inspect_svc.cli.options import address_options
from inspect_svc.cli.output import announce, json_option


@click.command("station")
@click.option("--server", "url", help="The plant server's address, if it is not that of the pairing code.")
@click.option(
    "--token", envvar="GEARQC_TOKEN", help="This station's token, or GEARQC_TOKEN. It is remembered."
)
@address_options(8001)
@json_option
def command(
    url: str | None, token: str | None, host: str | None, port: int | None, data: Path | None, as_json: bool
) -> None:
    """Run a floor PC's station. It keeps inspecting while the network is down."""
    from inspect_svc.app import create_floor_app
    from inspect_svc.http.server import Server, listen, start_log
    from inspect_svc.settings import load_floor_settings

    settings = load_floor_settings(data)
    host, port = settings.address("station", host, port)
    sockets = listen(host, port)
    start_log(settings.data)
    server = Server(create_floor_app(settings, url, token, host=host), sockets)
    announce(server.url, settings.data, as_json)
    server.run()
