"""Assemble a Windows Python that holds gearqc's dependencies, on any system."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
# The building Python's own version, so that it can write the bytecode.
PYTHON_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
_UNUSED = shutil.ignore_patterns(
    "__pycache__", "_test*", "_tkinter*", "ensurepip", "idlelib", "test", "tkinter", "turtledemo"
)


def _copy_python(found: Path, folder: Path) -> None:
    """Take the interpreter out of conda-forge's layout. Windows finds the libraries that lie beside it."""
    for name in ("Lib", "DLLs"):
        shutil.copytree(found / name, folder / name, ignore=_UNUSED)
    for path in (*found.glob("Library/bin/*.dll"), *found.glob("*.dll"), *found.glob("python*.exe")):
        if not path.name.startswith(("tcl", "tk")):
            shutil.copy(path, folder)
    for record in found.glob("conda-meta/*.json"):
        package = json.loads(record.read_text())
        licences = Path(package["extracted_package_dir"], "info", "licenses")
        if licences.is_dir():
            shutil.copytree(licences, folder / "licenses" / package["name"])


def add_packages(folder: Path, *wanted: str | Path) -> None:
    """Take only wheels: a floor PC has no compiler."""
    for_windows = ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON_VERSION]
    packages = folder / "Lib" / "site-packages"
    pinned = ["--constraints", "constraints.txt", "--only-binary", ":all:", "--link-mode", "copy"]
    install = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--python", sys.executable]
    subprocess.run([*install, *for_windows, *pinned, "--target", packages, *wanted], cwd=ROOT, check=True)
    # These launchers name the building machine's Python.
    shutil.rmtree(packages / "bin", ignore_errors=True)


def assemble(folder: Path, extra: str) -> None:
    if not shutil.which("micromamba"):
        sys.exit("micromamba fetches Python for Windows. Install it, and put it on the PATH.")
    shutil.rmtree(folder, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        found = Path(scratch, "python")
        source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
        create = ["micromamba", "create", "--quiet", "--yes", "--prefix", str(found)]
        subprocess.run([*create, *source, f"python={PYTHON_VERSION}"], check=True)
        _copy_python(found, folder)
    add_packages(folder, "--requirements", "pyproject.toml", "--extra", extra)


if __name__ == "__main__":
    assemble(Path(sys.argv[1]).absolute(), "dev")
