from pathlib import Path

import click

from inspect_svc.cli.options import PATH
from inspect_svc.cli.output import json_option, say, warn
from inspect_svc.errors import StoreError


@click.command("pair")
@click.argument("code", nargs=-1)
@click.option("--server", "url", help="The server's address, if this PC knows it by another than the code's.")
@click.option("--data", type=PATH, help="The station's data folder. [default: that of gearqc station]")
@json_option
def command(code: tuple[str, ...], url: str | None, data: Path | None, as_json: bool) -> None:
    """Pair this floor PC with its server, by the code that an admin issued. Without a code, it asks for one."""
    from inspect_svc.pairing import Pairing
    from inspect_svc.settings import load_floor_settings
    from inspect_svc.sync.connection import save_pairing
    from inspect_svc.sync.introduction import introduce

    settings = load_floor_settings(data)
    pairing = Pairing.of(" ".join(code) or click.prompt("Pairing code", err=True))
    pairing = pairing.by_way_of(url)
    station = introduce(settings.data, pairing, settings.ca_file).name
    try:
        save_pairing(settings.data, pairing)
    except OSError as error:
        raise StoreError(
            f"{settings.data} cannot be written ({error.strerror}). Run this as an administrator."
        ) from None
    if pairing.is_in_clear:
        warn(
            "Tokens and PIN hashes will cross the network in clear. Start the server with --tls, and pair again."
        )
    say(f"This PC is now the station {station}, of {pairing.url}.", as_json, station=station, url=pairing.url)
