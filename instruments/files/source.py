"""A user's file as bytes, and its bytes as text."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

from tolerances.errors import InputError

LARGEST_FILE = 100_000_000  # bytes

_OTHER_SCRIPTS = ["gb18030", "cp932", "cp949", "big5", "cp1251", "cp1253"]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_size(size: int, largest: int = LARGEST_FILE) -> None:
    if size > largest:
        raise InputError(f"the file is larger than {largest / 1e6:g} MB. Check that it is the right file.")


def _read_bytes(path: Path, largest: int) -> bytes:
    try:
        check_size(path.stat().st_size, largest)
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except FileNotFoundError:
        raise InputError("there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"it cannot be read ({error.strerror}). Check that it is a file, and not locked."
        ) from None
    check_size(len(data), largest)
    return data


def read_named(path: Path, largest: int = LARGEST_FILE) -> bytes:
    """A file's bytes, with the file's name in any message."""
    try:
        return _read_bytes(path, largest)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def decode(data: bytes, expected: Iterable[str | None] = ()) -> str:
    """Text in whatever encoding it was saved in, with plain line ends."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(
        data, expected
    )
    text = data.decode(encoding, errors="replace").lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file. Save it as CSV, text or a workbook.")
    return re.sub(r"\r+\n|\r", "\n", text)


def _unmarked(data: bytes, expected: Iterable[str | None]) -> str:
    head = data[:2000]
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[0::2])):
        if zeros.count(0) > 0.6 * len(zeros) > 0:
            return name
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        lines = b"\n".join(re.findall(rb"[^\r\n]{0,80}[\x80-\xff][^\r\n]{0,200}", data[:50_000])[:100])
        words = [word.casefold() for word in expected if word and not word.isascii()]
        for name in ("cp1252", "cp1250", *_OTHER_SCRIPTS) if words else ():
            if all(word in lines.decode(name, errors="replace").casefold() for word in words):
                return name
        # Western text has its accents one or two at a time; other scripts come in runs.
        if not re.search(rb"[\x80-\xff]{4}", lines):
            return "cp850" if re.search(rb"[\[(_ ]\xe6m", lines) else "cp1252"
        from charset_normalizer import from_bytes

        best = from_bytes(lines, cp_isolation=_OTHER_SCRIPTS).best()
        return best.encoding if best else "cp1252"
    return "utf-8"
