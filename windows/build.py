"""Build `dist/gearqc-VERSION-setup.exe`, which holds Python and all else."""

import compileall
import shutil
import subprocess
import sys
import warnings
from py_compile import PycInvalidationMode

from inspect_svc.settings import INSTALLED_FILE
from inspect_svc.version import VERSION
from windows.runtime import PYTHON_VERSION, ROOT, add_packages, assemble

LARGEST = 150_000_000  # bytes
STAGE = ROOT / "build" / "windows"
OUTPUT = ROOT / "dist" / f"gearqc-{VERSION}-setup.exe"


def stage() -> None:
    shutil.rmtree(STAGE, ignore_errors=True)
    python = STAGE / "python"
    assemble(python, "postgres")
    subprocess.run(
        [sys.executable, "-m", "uv", "build", "--quiet", "--wheel", "--out-dir", STAGE / "wheel", ROOT],
        check=True,
    )
    add_packages(python, "--no-deps", *STAGE.glob("wheel/*.whl"))
    shutil.rmtree(STAGE / "wheel")
    packages = python / "Lib" / "site-packages"
    for unused in (
        *packages.glob("numpy/**/tests"),
        *packages.glob("scipy/**/tests"),
        packages / "pythonwin",
    ):
        shutil.rmtree(unused, ignore_errors=True)
    for record in packages.glob("*.dist-info/direct_url.json"):
        record.unlink()
    # With this file, Python takes no path from the environment or the registry, which a user can set.
    (python / f"python{PYTHON_VERSION.replace('.', '')}._pth").write_text(
        "Lib\nDLLs\nLib/site-packages\nimport site\n"
    )
    (python / INSTALLED_FILE).write_text(
        "While this file is here, gearqc keeps its data under ProgramData.\n"
    )
    # The services cannot write to Program Files, and would compile everything at each start.
    with warnings.catch_warnings(action="ignore"):
        compileall.compile_dir(
            python,
            quiet=2,
            workers=0,
            stripdir=str(STAGE),
            invalidation_mode=PycInvalidationMode.UNCHECKED_HASH,
        )
    (STAGE / "gearqc.cmd").write_text('@"%~dp0python\\python.exe" -I -m inspect_svc %*\n', newline="\r\n")
    shutil.copytree(ROOT / "docs", STAGE / "manual" / "docs")
    shutil.copytree(ROOT / "examples", STAGE / "manual" / "examples")
    shutil.copy(ROOT / "README.md", STAGE / "manual")


def main() -> None:
    if not shutil.which("makensis"):
        sys.exit("NSIS makes the installer. Install it: on Debian, apt-get install nsis.")
    stage()
    OUTPUT.parent.mkdir(exist_ok=True)
    values = [f"-DVERSION={VERSION}", f"-DSOURCE={STAGE}", f"-DOUTPUT={OUTPUT}"]
    subprocess.run(["makensis", "-V2", "-WX", *values, ROOT / "windows" / "installer.nsi"], check=True)
    size = OUTPUT.stat().st_size
    print(f"{OUTPUT.relative_to(ROOT)}: {size / 1e6:.0f} MB")
    if size > LARGEST:
        sys.exit(f"That is over {LARGEST / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
