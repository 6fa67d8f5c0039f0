"""Settings of one installation, from `GEARQC_` environment variables."""

from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from tolerances.errors import InputError, explain


class Settings(BaseSettings):
    """docs/plant.md lists them."""

    model_config = SettingsConfigDict(env_prefix="GEARQC_", frozen=True, env_ignore_empty=True)

    data: Path = Field(default_factory=lambda: user_data_path("gearqc", appauthor=False))
    database_url: str | None = None
    public_url: str = Field(default="", pattern=r"^(https?://[\w.:\[\]-]{1,100}/?)?$")
    allowed_hosts: str = ""  # separated by commas
    trusted_proxy: str | None = None
    ca_file: Path | None = None
    backup_to: Path | None = None


def load_settings(data: Path | None = None, **overrides: Any) -> Settings:
    overrides |= {"data": data} if data else {}
    try:
        return Settings(**overrides)
    except ValidationError as error:
        raise InputError(f"A GEARQC_ environment variable is wrong. {explain(error)}") from None
