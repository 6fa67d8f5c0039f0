"""Find the named numbers of the coverage code, and run it with one of them changed."""

import ast
import dataclasses
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest import mock

from tolerances.rolling import coverage
from tolerances.rolling.coverage import placing


def _has_a_number(node):
    return any(isinstance(each, ast.Constant) and type(each.value) in (int, float) for each in ast.walk(node))


def thresholds():
    """Each as module.NAME."""
    found = []
    for path in sorted(Path(placing.__file__).parent.glob("*.py")):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.Assign) and _has_a_number(node.value):
                names = (each.id for each in ast.walk(node.targets[0]) if isinstance(each, ast.Name))
                found += [f"{path.stem}.{name}" for name in names]
    return found


def _times(value, factor):
    if dataclasses.is_dataclass(value):
        return type(value)(*(_times(each, factor) for each in vars(value).values()))
    if isinstance(value, tuple):
        return (_times(value[0], factor), *value[1:])
    return type(value)(value * factor)


@contextmanager
def scaled(threshold, factor):
    """Multiply it wherever it has been imported."""
    home, name = threshold.split(".")
    value = getattr(sys.modules[f"{coverage.__name__}.{home}"], name)
    modules = [each for key, each in sys.modules.items() if key.startswith("tolerances.rolling")]
    changed = _times(value, factor)
    with ExitStack() as stack:
        for module in modules:
            is_home = module.__name__.endswith(f"coverage.{home}")
            if is_home or (not name.startswith("_") and getattr(module, name, None) is value):
                stack.enter_context(mock.patch.object(module, name, changed))
        yield
