"""The process that Windows starts as a service, and its registration."""

import logging
import subprocess
import sys
import threading
import time
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

assert sys.platform == "win32"

import pywintypes
import servicemanager
import win32service
import win32serviceutil

from inspect_svc.settings import Role, default_folder
from inspect_svc.windows.names import COMMANDS, service_name
from inspect_svc.windows.supervisor import LOG_FILE, TO_STOP, keep_running

_PATIENCE = int(TO_STOP) + 15  # s
_TRIES = 4
_BETWEEN_TRIES = 3  # s
_RESTARTS = {
    "ResetPeriod": 86_400,
    "RebootMsg": "",
    "Command": "",
    "Actions": [(win32service.SC_ACTION_RESTART, 5000)] * 3,
}


def run(role: Role) -> None:
    folder, stopping = default_folder(role), threading.Event()
    handler = RotatingFileHandler(folder / LOG_FILE, maxBytes=200_000, backupCount=1, encoding="utf-8")
    logging.basicConfig(handlers=[handler], format="%(asctime)s %(message)s")

    class Service(win32serviceutil.ServiceFramework):
        _svc_name_ = service_name(role)

        def SvcDoRun(self) -> None:
            keep_running([COMMANDS[role], "--data", str(folder)], stopping)

        def SvcStop(self) -> None:
            self.ReportServiceStatus(win32service.SERVICE_STOP_PENDING, waitHint=1000 * _PATIENCE)
            stopping.set()

        SvcShutdown = SvcStop

    servicemanager.Initialize()
    servicemanager.PrepareToHostSingle(Service)
    servicemanager.StartServiceCtrlDispatcher()  # type: ignore[no-untyped-call]


def _state(role: Role) -> int | None:
    with suppress(pywintypes.error):
        return int(win32serviceutil.QueryServiceStatus(service_name(role))[1])
    return None


def is_registered(role: Role) -> bool:
    return _state(role) is not None


def register(role: Role) -> None:
    """It runs under an account of its own, which has no password and may change only its data folder.

    Windows repeats the last of the failure actions for ever. A service runs on battery too.
    """
    name, python = service_name(role), Path(sys.prefix, "python.exe")
    command = subprocess.list2cmdline([python, "-I", "-m", "inspect_svc.windows", "service", role])
    manner = (
        win32service.SERVICE_WIN32_OWN_PROCESS,
        win32service.SERVICE_AUTO_START,
        win32service.SERVICE_ERROR_NORMAL,
    )
    manager = win32service.OpenSCManager(None, None, win32service.SC_MANAGER_ALL_ACCESS)
    handle = win32service.CreateService(
        manager, name, f"gearqc {role}", win32service.SERVICE_ALL_ACCESS, *manner, command, None, False, None,
        f"NT SERVICE\\{name}", None,
    )  # fmt: skip
    win32service.ChangeServiceConfig2(handle, win32service.SERVICE_CONFIG_FAILURE_ACTIONS, _RESTARTS)
    win32service.CloseServiceHandle(handle)
    win32service.CloseServiceHandle(manager)


def start(role: Role) -> None:
    """Windows gives up on a service that is slow to load, as new files are on a busy disk. So it is tried again."""
    for tries_left in reversed(range(_TRIES)):
        try:
            if _state(role) == win32service.SERVICE_STOPPED:
                win32serviceutil.StartService(service_name(role))
            return
        except pywintypes.error:
            if not tries_left:
                raise
            time.sleep(_BETWEEN_TRIES)


def stop(role: Role) -> None:
    if _state(role) not in (None, win32service.SERVICE_STOPPED):
        with suppress(pywintypes.error):  # it is stopping already
            win32serviceutil.StopService(service_name(role))
        win32serviceutil.WaitForServiceStatus(service_name(role), win32service.SERVICE_STOPPED, _PATIENCE)


def remove(role: Role) -> None:
    if is_registered(role):
        stop(role)
        win32serviceutil.RemoveService(service_name(role))
