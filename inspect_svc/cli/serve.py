from pathlib import Path

import click

from inspect_svc.cli.options import PATH, address_options
from inspect_svc.cli.output import announce, json_option


@click.command("serve")
@address_options(8000)
@click.option("--backup-to", type=PATH, help="A folder for a daily backup. [default: GEARQC_BACKUP_TO]")
@json_option
def command(host: str, port: int, data: Path | None, backup_to: Path | None, as_json: bool) -> None:
    """Serve the stations, the desk and the API."""
    from inspect_svc.app import create_app
    from inspect_svc.http.server import Server, listen, start_log
    from inspect_svc.settings import load_settings

    settings = load_settings(data, **({"backup_to": backup_to} if backup_to else {}))
    sockets = listen(host, port)
    start_log(settings.data)
    server = Server(create_app(settings, host=host), sockets)
    announce(server.url, settings.data, as_json)
    server.run()
