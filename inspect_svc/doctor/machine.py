"""Checks of the PC: its disk, rights, clock, fonts and ports."""

import os
import shutil
import socket
import sys
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from inspect_svc.doctor.findings import Found
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.plant.queries import plant_of
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import OWN_STATION
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.files import scratch_folder
from inspect_svc.ledger.archive import KEY_FILE
from inspect_svc.ledger.database import DATABASE_FILE
from inspect_svc.ledger.disks import require_local, require_room, why_nearly_full
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.timekeeping import LONG_GAP, SLACK, latest_time
from inspect_svc.rights import others_can_change, others_can_read
from inspect_svc.settings import SETTINGS_FILE, Settings
from inspect_svc.sync.connection import PAIRING_FILE
from instruments.discovery import list_ports
from instruments.settings import VIRTUAL_PORT
from reports.fonts import SPELLED_OUT, font_runs

_CLOSE_IT = (
    "Run the installer again, or correct its rights."
    if sys.platform == "win32"
    else "Correct that with chmod."
)


def why_not_writable(folder: Path) -> str:
    try:
        with scratch_folder(folder):
            return ""
    except OSError as error:
        return error.strerror or "refused"


def disk(settings: Settings) -> Iterator[Found]:
    if not settings.database_url:
        require_local(settings.data)
    require_room(settings.data)
    if problem := why_nearly_full(settings.data):
        yield "warning", problem
    else:
        yield "ok", f"{shutil.disk_usage(settings.data).free / 1e9:,.0f} GB are free."


def _wrong_rights(folder: Path) -> Iterator[str]:
    if why := why_not_writable(folder):
        yield f"This user cannot write to {folder} ({why}). The user that runs gearqc must own it."
    for path in (folder, folder / DATABASE_FILE, folder / SETTINGS_FILE):
        if path.exists() and others_can_change(path):
            yield f"Other users can change {path}, and so remove records. {_CLOSE_IT}"
    for path in (folder / KEY_FILE, folder / PAIRING_FILE):
        if path.exists() and others_can_read(path):
            yield f"Other users can read {path}, and so forge records. {_CLOSE_IT}"
    for path in dict.fromkeys((Path(sys.prefix), Path(__file__).parents[1])):
        if others_can_change(path):
            yield f"Other users can change the program in {path}. Install it where only an administrator can write."


def rights(settings: Settings) -> Iterator[Found]:
    wrong = list(_wrong_rights(settings.data))
    yield from (("fault", each) for each in wrong)
    if not wrong:
        yield "ok", "Other users cannot change the data or the program, nor read the key."


def clock(view: Reader) -> Iterator[Found]:
    now, last = view.now, latest_time(view)
    shown = f"It says {now:%Y-%m-%d %H:%M} UTC"
    if last and last - now > SLACK:
        yield (
            "fault",
            f"{shown}, but the last entry is of {last:%Y-%m-%d %H:%M}. Set the clock, and check its battery.",
        )
    elif last and now - last > LONG_GAP:
        yield (
            "warning",
            f"{shown}, {(now - last) // timedelta(days=1)} days after the last entry. If that is wrong, set it.",
        )
    else:
        yield "ok", f"{shown}. Compare that with a watch."


def fonts(view: Reader) -> Iterator[Found]:
    def is_printed(text: str) -> bool:
        return not any(SPELLED_OUT.search(run) for _, run in font_runs(" ".join(text.split())))

    plant, parts = plant_of(view), [each.doc.part for each in view.current(Revision)]
    names = [plant.name, plant.address, *(each.doc.name for each in view.current(Supplier))]
    names += [text for part in parts for text in (part.number, part.name)]
    if lacking := next((name for name in names if not is_printed(name)), None):
        remedy = "Install a TrueType font that has them, such as WenQuanYi Micro Hei or Microsoft YaHei."
        yield "warning", f"Reports would print letters of {lacking!r} as numbers. {remedy}"
    else:
        yield "ok", "Reports can print the names of the plant, its parts and its suppliers."


def _why_no_gauge(port: str, is_running: bool) -> str:
    if "://" in port:
        address = urlsplit(port)
        try:
            # Many device servers take one caller, and would drop the station for this one.
            if not is_running:
                socket.create_connection((address.hostname, address.port or 0), 3).close()
        except (OSError, ValueError):
            return "does not answer. Check the address, and that the device server is on."
        return ""
    if port.startswith("/") and Path(port).exists():
        return (
            ""
            if os.access(port, os.R_OK | os.W_OK)
            else "is closed to this user. Add it to the dialout group."
        )
    present = list_ports()
    if port.upper().removeprefix("\\\\.\\") in map(str.upper, present):
        return ""
    return f"is not on this PC, which has {', '.join(present) or 'no serial port'}. Check the cable and its driver."


def gauge_ports(view: Reader, is_running: bool) -> Iterator[Found]:
    own = OWN_STATION.get(view)
    for entry in view.current(Station):
        station = entry.doc
        if not station.active or (entry.subject != own if own else station.remote):
            continue
        gauges = filter(None, (station.connection, *(each.connection for each in station.hand_gauges)))
        for port in (port for each in gauges for port in (each.port, each.encoder_port) if port):
            if port == VIRTUAL_PORT:
                yield "warning", f"{station.name} rolls on the simulated bench. Give it its gauge's port."
            elif why := _why_no_gauge(port, is_running):
                yield "fault", f"{port}, of {station.name}, {why}"
            elif "://" in port and is_running:
                yield "ok", f"{port}, of {station.name}, was not tried, since the station may be using it."
            else:
                yield "ok", f"{port}, of {station.name}, is there."
