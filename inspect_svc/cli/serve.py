from pathlib import Path
from typing import Any

import click

from inspect_svc.cli.options import PATH, address_options
from inspect_svc.cli.output import announce, json_option


@click.command("serve")
@address_options(8000)
@click.option("--tls", is_flag=True, help="Serve https, with a certificate of gearqc's own.")
@click.option("--tls-cert", type=PATH, help="Serve https with the plant's certificate: a PEM or a .pfx file.")
@click.option("--tls-key", type=PATH, help="That certificate's key, if it is in a file of its own.")
@click.option("--backup-to", type=PATH, help="A folder for a daily backup. [default: GEARQC_BACKUP_TO]")
@json_option
def command(host: str | None, port: int | None, data: Path | None, as_json: bool, **given: Any) -> None:
    """Serve the stations, the desk and the API."""
    from inspect_svc.app import create_app
    from inspect_svc.http.server import Server, listen, start_log
    from inspect_svc.settings import load_settings

    settings = load_settings(data, **{name: value for name, value in given.items() if value})
    host, port = settings.address("server", host, port)
    sockets = listen(host, port)
    start_log(settings.data)
    server = Server(create_app(settings, host=host), sockets)
    announce(server.url, settings.data, as_json)
    server.run()
