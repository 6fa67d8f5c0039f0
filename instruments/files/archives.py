"""The files of a zip, within limits."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from tolerances.errors import InputError

MOST_FILES = 500
LARGEST_UNPACKED = 200_000_000  # bytes
_DEEPEST = 8  # folders
_ZIP = b"PK\x03\x04"
_OF_THE_SYSTEM = ("thumbs.db", "desktop.ini")


def is_clutter(name: str) -> bool:
    """Tell whether Windows, macOS or Excel put this file in the folder."""
    path = PurePosixPath(name.replace("\\", "/"))
    return path.name.lower() in _OF_THE_SYSTEM or any(
        each.startswith(("._", ".DS_Store", "__MACOSX", "~$")) for each in path.parts
    )


def is_archive(name: str, data: bytes) -> bool:
    """A workbook is a zip too."""
    return name.lower().endswith(".zip") or (
        data.startswith(_ZIP) and not name.lower().endswith((".xlsx", ".xlsm", ".ods"))
    )


def unpacked(data: bytes) -> list[tuple[str, bytes]]:
    """Give each file's path and content. Nothing is unpacked until the list of them is known to fit."""
    try:
        if data.count(b"PK\x01\x02") > 10 * MOST_FILES:
            raise InputError(f"it holds more than {MOST_FILES} files. Split it.")
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [each for each in archive.infolist() if not (each.is_dir() or is_clutter(each.filename))]
            _require_within_limits(files)
            return [(each.filename, _read(archive, each)) for each in files]
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError):
        raise InputError("this zip is damaged, or has a password. Make it again, without one.") from None


def _read(archive: zipfile.ZipFile, file: zipfile.ZipInfo) -> bytes:
    # Asked for by its stated size, so that one which lies about it is not unpacked whole.
    with archive.open(file) as content:
        return content.read(file.file_size + 1)


def _require_within_limits(files: list[zipfile.ZipInfo]) -> None:
    if len(files) > MOST_FILES:
        raise InputError(f"it holds more than {MOST_FILES} files. Split it.")
    if sum(each.file_size for each in files) > LARGEST_UNPACKED:
        raise InputError(f"it unpacks to more than {LARGEST_UNPACKED // 10**6} MB. Split it.")
    for each in files:
        name = each.filename[-80:]
        if name.lower().endswith(".zip") or each.filename.count("/") > _DEEPEST:
            raise InputError(
                f"{name} is a zip within it, or lies over {_DEEPEST} folders deep. Put the files in one zip."
            )
        if each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name} is packed in an unusual way. Make the zip with Windows, or as Deflate.")
