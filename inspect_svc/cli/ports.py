from dataclasses import asdict

import click

from inspect_svc.cli.output import json_option, print_json, print_table, progress_bar
from instruments.discovery import TRIES, list_ports, try_protocols
from instruments.port import GaugeFault
from instruments.protocols import ALL_PROTOCOLS
from instruments.settings import VIRTUAL_PORT
from tolerances.errors import InputError


@click.command("ports")
@click.option(
    "--try", "port", metavar="PORT", help="Send each protocol's request to this port, and see which answers."
)
@click.option("--startup-delay", type=float, default=0, help="Seconds to wait for a bridge that restarts.")
@json_option
def command(port: str | None, startup_delay: float, as_json: bool) -> None:
    """List serial ports and gauge protocols, or find the protocol on one port."""
    if port:
        _try(port, startup_delay, as_json)
        return
    ports = list_ports()
    protocols = [
        (each.name, f"{each.baud} {each.framing}", each.instruments) for each in ALL_PROTOCOLS.values()
    ]
    if as_json:
        print_json(
            {
                "ports": [{"port": name, "description": text} for name, text in ports.items()],
                "protocols": [
                    dict(zip(("name", "line", "instruments"), each, strict=True)) for each in protocols
                ],
            }
        )
        return
    print_table([("Port", "Description"), *ports.items(), (VIRTUAL_PORT, "the simulated bench")])
    click.echo()
    print_table([("Protocol", "Line", "Instruments"), *protocols])


def _try(port: str, startup_delay: float, as_json: bool) -> None:
    if port == VIRTUAL_PORT:
        raise InputError(
            "The simulated bench speaks every protocol, so there is none to find. "
            "Try a real port, or run `gearqc read --port virtual --protocol mitutoyo-mux`."
        )
    answer = None
    with progress_bar("Trying protocols") as advance:
        for done, answer in enumerate(try_protocols(port, startup_delay), 1):
            advance(done, TRIES)
            if answer:
                break
    if answer is None:
        raise GaugeFault(
            f"nothing on {port} answered any protocol. Check the cable, and that the gauge is on."
        )
    if as_json:
        print_json(asdict(answer))
        return
    flags = " ".join(f"--set {key}={value}" for key, value in answer.settings.items() if key != "protocol")
    units = "--units UNIT" if answer.needs_units else ""
    click.echo(
        f"The gauge answers {answer.settings['protocol']}, with {answer.said}. Compare that with its display:"
    )
    click.echo(
        " ".join(
            filter(
                None, ("  gearqc read --protocol", answer.settings["protocol"], "--port", port, flags, units)
            )
        )
    )
