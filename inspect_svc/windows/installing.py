"""Set a role up on this PC, or take it off. Its data is never removed."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

assert sys.platform == "win32"

import winreg

from inspect_svc.pairing import Pairing
from inspect_svc.rights import is_anothers, set_rights
from inspect_svc.settings import SETTINGS_FILE, Role, default_folder, load_floor_settings, load_settings
from inspect_svc.sync.connection import save_pairing, saved_pairing
from inspect_svc.sync.introduction import introduce
from inspect_svc.windows import service
from inspect_svc.windows.kiosk import answers
from inspect_svc.windows.names import REGISTRY_KEY, service_id, service_name
from inspect_svc.windows.supervisor import last_failure
from tolerances.errors import InputError

_TO_START = 120  # s
_HEADING = "# gearqc's settings; its manual lists them. After a change, run the installer again.\n"
_FIRST_SETTINGS: dict[Role, str] = {
    "server": "GEARQC_LISTEN=0.0.0.0:8000\nGEARQC_TLS=1\n"
    "# Name a folder on another disk or PC, so that the backups outlive this disk.\nGEARQC_BACKUP_TO=daily-backups\n",
    "station": "GEARQC_LISTEN=127.0.0.1:8001\n",
}


def _close(path: Path, rights: str) -> None:
    """Any user may make a folder under ProgramData, and could have filled one before the installer came."""
    if is_anothers(path):
        raise InputError(
            f"{path} was made by another user than an administrator. Move it away, and try again."
        )
    set_rights(path, rights)


def _prepare_folder(role: Role) -> Path:
    folder = default_folder(role)
    folder.parent.mkdir(exist_ok=True)
    _close(folder.parent, "O:BAD:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;;FRFX;;;AU)")
    folder.mkdir(exist_ok=True)
    rights = "O:BAD:P" + "".join(
        f"(A;OICI;FA;;;{each})" for each in ("SY", "BA", service_id(service_name(role)))
    )
    _close(folder, rights)
    # A key that an admin has restored inherits nothing.
    for path in folder.rglob("*"):
        _close(path, rights)
    if not (folder / SETTINGS_FILE).exists():
        (folder / SETTINGS_FILE).write_text(_HEADING + _FIRST_SETTINGS[role])
    return folder


def _firewall(*words: str) -> None:
    """A PC whose firewall is another maker's refuses this, which is no reason to stop."""
    netsh = Path(os.environ["SYSTEMROOT"], "System32", "netsh.exe")
    subprocess.run([netsh, "advfirewall", "firewall", *words], capture_output=True, check=False)


def _publish(role: Role, folder: Path) -> str:
    """Note the address where the shortcuts find it, since operators cannot read the settings."""
    settings = load_settings(folder) if role == "server" else load_floor_settings(folder)
    url = settings.local_url(*settings.address(role))
    with winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, REGISTRY_KEY) as key:
        winreg.SetValueEx(key, role, 0, winreg.REG_SZ, url)
    if role == "server":
        name, port = f"name={service_name(role)}", settings.address(role)[1]
        _firewall("delete", "rule", name)
        # On every profile, since Windows calls a plant's network public if it has no domain.
        what = (f"program={sys.executable}", "protocol=TCP", f"localport={port}")
        _firewall("add", "rule", name, "dir=in", "action=allow", *what)
    return url


def _pair(folder: Path, code: str, url: str | None) -> str:
    if not code.strip():
        if not saved_pairing(folder):
            raise InputError("A floor PC needs its pairing code. An admin gets one on the station's page.")
        return ""
    pairing = Pairing.of(code).by_way_of(url)
    name = introduce(folder, pairing, load_floor_settings(folder).ca_file).name
    save_pairing(folder, pairing)
    return f" It is paired as {name}."


def install(role: Role, code: str, server_url: str | None) -> str:
    """Make what is missing, start the service, and say where it answers."""
    if role == "server" and code.strip():
        raise InputError("A pairing code is for a floor PC. Choose that, or leave the code out.")
    service.stop(role)
    try:
        folder = _prepare_folder(role)
        paired = _pair(folder, code, server_url) if role == "station" else ""
        url = _publish(role, folder)
        if not service.is_registered(role):
            service.register(role)
    finally:
        # A wrong code must not leave a working station stopped.
        service.start(role)
    if not answers(url, _TO_START):
        raise InputError(
            f"The {role} is installed, but does not answer yet. It keeps trying. {last_failure(folder)}"
        )
    return f"The {role} is at {url}.{paired}"


def uninstall(role: Role) -> None:
    service.remove(role)
    with suppress(FileNotFoundError), winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, REGISTRY_KEY) as key:
        winreg.DeleteValue(key, role)
    _firewall("delete", "rule", f"name={service_name(role)}")
