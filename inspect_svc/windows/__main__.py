"""What the installer, the services and the shortcuts run."""

import os
import sys

assert sys.platform == "win32", "this is for Windows"

import winreg

import click
import pywintypes
import win32api

from inspect_svc.errors import StoreError
from inspect_svc.settings import PORTS, Role
from inspect_svc.windows import service
from inspect_svc.windows.names import REGISTRY_KEY
from tolerances.errors import InputError

_TO_BOOT = 300  # s
_NOT_STARTED = (
    "gearqc has not started. Have an administrator run gearqc doctor.\n\n"
    "gearqc no ha arrancado. Pida a un administrador que ejecute gearqc doctor."
)
_ROLE = click.Choice(list(PORTS))


@click.group()
def main() -> None:
    pass


@main.command("service")
@click.argument("role", type=_ROLE)
def run_service(role: Role) -> None:
    service.run(role)


@main.command("install")
@click.argument("role", type=_ROLE)
def install(role: Role) -> None:
    """The code comes in the environment, where no quote can spoil it."""
    from inspect_svc.windows import installing

    click.echo(installing.install(role, os.environ.get("GEARQC_CODE", ""), os.environ.get("GEARQC_SERVER")))


@main.command("stop")
def stop() -> None:
    for role in PORTS:
        service.stop(role)


@main.command("start")
def start() -> None:
    for role in PORTS:
        service.start(role)


@main.command("uninstall")
@click.argument("roles", type=_ROLE, nargs=-1)
def uninstall(roles: tuple[Role, ...]) -> None:
    from inspect_svc.windows import installing

    for role in roles or PORTS:
        installing.uninstall(role)


@main.command("open")
@click.argument("role", type=_ROLE)
def open_screen(role: Role) -> None:
    from inspect_svc.windows.kiosk import answers, show

    with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, REGISTRY_KEY) as key:
        url = str(winreg.QueryValueEx(key, role)[0])
    if answers(url, _TO_BOOT):
        show(url, as_kiosk=role == "station")
    else:
        win32api.MessageBox(0, _NOT_STARTED, "gearqc")


if __name__ == "__main__":
    try:
        main()
    except (InputError, StoreError, OSError) as error:
        sys.exit(str(error))
    except pywintypes.error as error:
        sys.exit(f"Windows refused {error.funcname}: {error.strerror} Run this as an administrator.")
