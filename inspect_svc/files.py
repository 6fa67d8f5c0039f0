"""Writing a file so that nobody finds half of it, or so that other users cannot read it."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from uuid import uuid4

from inspect_svc.rights import keep_private


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """Open a file that has its name only once it is whole."""
    partial = path.with_name(f".{path.name}.partial") if path.name else path
    try:
        with partial.open("wb") as file:
            yield file
        partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()


def write_private(path: Path, content: bytes) -> None:
    """Write a new file that only this user can read, whole and on disk before it has its name."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}")
    with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        keep_private(partial)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


@contextmanager
def scratch_folder(parent: Path, prefix: str = "tmp") -> Iterator[Path]:
    """On Windows, `tempfile` tries without end in a folder that its rights close."""
    folder = parent / f"{prefix}{uuid4().hex[:8]}"
    folder.mkdir(0o777 if os.name == "nt" else 0o700)  # Windows would shut a service out of 0o700
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
