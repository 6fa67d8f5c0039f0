"""Open gearqc in a browser, once it answers."""

import os
import subprocess
import time
import webbrowser
from contextlib import suppress
from pathlib import Path

import httpx
from platformdirs import user_data_path

from inspect_svc.http.monitoring import KEY_HEADER

_BROWSERS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")


def answers(url: str, within: float) -> bool:
    """Nothing is sent and nothing believed, so the certificate does not matter."""
    end = time.monotonic() + within
    with httpx.Client(verify=False, trust_env=False) as http:
        while time.monotonic() < end:
            with suppress(httpx.HTTPError):
                if KEY_HEADER in http.get(f"{url}/healthz").headers:
                    return True
            time.sleep(0.5)
    return False


def kiosk_command(url: str) -> list[str] | None:
    """A profile of its own makes it a kiosk even while the user has that browser open."""
    folders = filter(None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES")))
    found = sorted(
        (path for folder in folders for each in _BROWSERS if (path := Path(folder, each)).exists()),
        key=lambda path: path.name != "msedge.exe",
    )
    if not found:
        return None
    profile = user_data_path("gearqc-kiosk", appauthor=False)
    return [
        str(found[0]),
        "--kiosk",
        url,
        "--edge-kiosk-type=fullscreen",
        "--no-first-run",
        f"--user-data-dir={profile}",
    ]


def show(url: str, *, as_kiosk: bool) -> None:
    if as_kiosk and (command := kiosk_command(url)):
        subprocess.Popen(command)
    else:
        webbrowser.open(url)
