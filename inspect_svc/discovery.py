"""Find the features' modules by their file names, so that a new feature is listed nowhere."""

import importlib
from functools import cache
from pathlib import Path
from types import ModuleType

_ROOT = Path(__file__).parent


def _folders() -> list[Path]:
    features = sorted(path.parent for path in _ROOT.glob("features/*/__init__.py"))
    return [*features, _ROOT / "sync", _ROOT / "station"]


@cache
def modules_named(name: str) -> tuple[ModuleType, ...]:
    """Import each feature's `name.py`, and any `something_name.py` beside it."""
    patterns = (f"{name}.py", f"*_{name}.py")
    paths = (path for folder in _folders() for each in patterns for path in sorted(folder.glob(each)))
    names = (".".join(path.relative_to(_ROOT.parent).with_suffix("").parts) for path in paths)
    return tuple(map(importlib.import_module, names))


@cache
def load_features() -> None:
    """Import all that features declare to the ledger, and to each other."""
    for name in ("models", "tables", "caches", "hooks"):
        modules_named(name)


def template_folders() -> list[Path]:
    return [folder / "templates" for folder in (_ROOT / "web", *_folders())]
