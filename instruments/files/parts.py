"""Part files."""

import re
import tomllib
from pathlib import Path

import tomli_w

from instruments.files.source import check_size, decode, read_named
from tolerances.errors import InputError
from tolerances.part import Part, parse_part

LARGEST_PART_FILE = 100_000  # bytes

_SLIPS = (
    (r"[“”‘’]", 'Use straight quotes, as in "Q7".'),
    (r"= *[+-]?\d+,\d", "Write numbers with a decimal point."),
    (r"= *[+-]?\.\d", "Write a zero before the decimal point, as in 0.0445."),
    (r"= *(True|False|TRUE|FALSE)", "Write true or false in lower case."),
    (r"= *[^\W\d]", 'Put text in quotes, as in "Q7".'),
    (r"= *[\d.]+ *[^\d\s.,}#]", "Leave the unit off numbers, and put text in quotes."),
)


def parse_part_file(data: bytes, name: str) -> Part:
    """The part in a part file's bytes. `name` is for messages."""
    try:
        check_size(len(data), LARGEST_PART_FILE)
        return parse_part(_keys(decode(data)))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _keys(text: str) -> dict[str, object]:
    if not text.strip():
        raise InputError("the file is empty. Start from an example part file.")
    # Text pasted from a page or an email brings these along.
    text = text.replace("\xa0", " ").replace("\u200b", "")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        where = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(where[1]) - 1] if where else text.strip().split("\n")[-1]
        remedy = next(
            (remedy for slip, remedy in _SLIPS if re.search(slip, line)), "Write it as key = value."
        )
        if "overwrite" in str(error) or "twice" in str(error):
            remedy = "Give each key and table once."
        place = f"line {where[1]}" if where else "the last line"
        raise InputError(f"{place} cannot be read: {line.strip()[:60]}. {remedy}") from None
    except (RecursionError, ValueError):
        raise InputError("this is not a part file. Start from an example part file.") from None


def read_part(path: str | Path) -> Part:
    """The part in a TOML file."""
    data = read_named(Path(path), LARGEST_PART_FILE)
    return parse_part_file(data, str(path))


def part_file(part: Part) -> str:
    """The text of a part file that reads back as `part`."""
    return tomli_w.dumps(part.as_written())
