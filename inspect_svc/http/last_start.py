"""The settings that gearqc was last started with, options and all, so that `gearqc doctor` checks what really runs."""

import json
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock

from inspect_svc.settings import SETTINGS_FILE, Settings

_FILE = "last-start.json"
# No secret is among them.
_NOTED = ("public_url", "trusted_proxy", "ca_file", "backup_to", "tls", "tls_cert", "tls_key")


def note_start(settings: Settings, host: str, port: int) -> BaseFileLock:
    """Keep the lock while running: a second server on the same folder leaves the note alone."""
    values = {name: getattr(settings, name) for name in _NOTED} | {"listen": f"{host}:{port}"}
    lock = FileLock(settings.data / "last-start.lock", timeout=0)
    with suppress(OSError):  # a timeout too
        lock.acquire()
        text = json.dumps(values, default=lambda path: str(Path(path).absolute()))
        (settings.data / _FILE).write_text(text)
    return lock


def as_last_started(settings: Settings) -> Settings:
    with suppress(OSError, ValueError, TypeError):
        return Settings(**dict(settings) | json.loads((settings.data / _FILE).read_text()))
    return settings


def were_changed_since(settings: Settings) -> bool:
    with suppress(OSError):
        return (settings.data / SETTINGS_FILE).stat().st_mtime > (settings.data / _FILE).stat().st_mtime
    return False
