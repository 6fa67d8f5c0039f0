"""The options of the last start, so that `gearqc doctor` checks what really runs."""

import json
from contextlib import suppress
from pathlib import Path

from inspect_svc.settings import Settings

_FILE = "last-start.json"
# No secret is among them.
_NOTED = ("public_url", "trusted_proxy", "ca_file", "backup_to", "tls", "tls_cert", "tls_key")


def note_start(settings: Settings, host: str, port: int) -> None:
    values = {name: getattr(settings, name) for name in _NOTED} | {"listen": f"{host}:{port}"}
    with suppress(OSError):
        text = json.dumps(values, default=lambda path: str(Path(path).absolute()))
        (settings.data / _FILE).write_text(text)


def as_last_started(settings: Settings) -> Settings:
    """Fill in what was given as an option then, and is not set now."""
    with suppress(OSError, ValueError, TypeError):
        noted = json.loads((settings.data / _FILE).read_text())
        return Settings(**noted | {name: getattr(settings, name) for name in settings.model_fields_set})
    return settings
