"""Settings of one installation: `GEARQC_` environment variables, or lines of a file in its data folder."""

import os
import sys
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal

from platformdirs import site_data_path, user_data_path
from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from tolerances.errors import InputError, explain

Role = Literal["server", "station"]
PORTS: dict[Role, int] = {"server": 8000, "station": 8001}
EVERYWHERE = ("0.0.0.0", "::", "*")  # as a host to listen on
SETTINGS_FILE = "settings.txt"
INSTALLED_FILE = "installed.txt"  # beside the Python that the Windows installer brings
_PREFIX = "GEARQC_"


def default_folder(role: Role = "server") -> Path:
    if Path(sys.prefix, INSTALLED_FILE).exists():
        return site_data_path("gearqc", appauthor=False) / role
    return user_data_path("gearqc" if role == "server" else "gearqc-station", appauthor=False)


class Settings(BaseSettings):
    """docs/plant.md lists them."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, frozen=True, env_ignore_empty=True)

    data: Path = Field(default_factory=default_folder)
    database_url: str | None = None
    public_url: str = Field(default="", pattern=r"^(https?://[\w.:\[\]-]{1,100}/?)?$")
    allowed_hosts: str = ""  # separated by commas
    trusted_proxy: str | None = None
    ca_file: Path | None = None
    backup_to: Path | None = None
    listen: str = ""  # host:port
    tls: bool = False
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_password: SecretStr = SecretStr("")

    @field_validator("listen")
    @classmethod
    def _is_an_address(cls, text: str) -> str:
        host, _, port = text.rpartition(":")
        if text and not (host and port.isascii() and port.isdigit() and int(port) < 65_536):
            raise ValueError("write it as 0.0.0.0:8000")
        return text

    def address(self, role: Role, host: str | None = None, port: int | None = None) -> tuple[str, int]:
        """Say where to listen. A host or a port that is given wins."""
        own_host, _, own_port = (self.listen or f"127.0.0.1:{PORTS[role]}").rpartition(":")
        return host or own_host.strip("[]"), int(own_port) if port is None else port

    def local_url(self, host: str, port: int) -> str:
        """Give the address by which this PC reaches a server that listens there."""
        name = {"0.0.0.0": "127.0.0.1", "*": "127.0.0.1", "::": "::1"}.get(host, host)
        return f"{'https' if self.tls or self.tls_cert else 'http'}://{f'[{name}]' if ':' in name else name}:{port}"


def _in_file(path: Path) -> dict[str, str]:
    """Read NAME=value lines as Notepad saves them. A backslash is a backslash, since values are Windows paths."""
    try:
        content = path.read_bytes()
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Run this as the service's user, or as an administrator."
        ) from None
    except UnicodeError:
        raise InputError(f"{path}: cannot be read. Save it as UTF-8.") from None
    found = {}
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if not line or line.startswith("#"):
            continue
        name, equals, value = map(str.strip, line.partition("="))
        field = name.upper().removeprefix(_PREFIX).lower()
        if not equals or field == "data" or field not in Settings.model_fields:
            known = [f"{_PREFIX}{each.upper()}" for each in Settings.model_fields if each != "data"]
            meant = get_close_matches(name.upper(), known, 1, 0)[0]
            raise InputError(f"{path}, line {number}: {name[:40]!r} sets nothing. Did you mean {meant}=...?")
        found[field] = value[1:-1] if len(value) > 1 and value[0] == value[-1] == '"' else value
    return {field: value for field, value in found.items() if value}


def load_settings(data: Path | None = None, **overrides: Any) -> Settings:
    """What is given wins over the environment, and that over the file."""
    data = data or Path(os.environ.get(f"{_PREFIX}DATA") or default_folder())
    in_environment = {name.upper() for name, value in os.environ.items() if value}
    saved: dict[str, Any] = {
        field: data / value if field in ("ca_file", "backup_to", "tls_cert", "tls_key") else value
        for field, value in _in_file(data / SETTINGS_FILE).items()
        if f"{_PREFIX}{field}".upper() not in in_environment
    }
    try:
        return Settings(data=data, **(saved | overrides))
    except ValidationError as error:
        raise InputError(
            f"A GEARQC_ environment variable, or a line of {data / SETTINGS_FILE}, is wrong. {explain(error)}"
        ) from None


def load_floor_settings(data: Path | None = None) -> Settings:
    """A floor PC has a folder and a database of its own, even beside a server, and serves only its own screen."""
    return load_settings(
        data or default_folder("station"), database_url=None, tls=False, tls_cert=None, tls_key=None
    )
