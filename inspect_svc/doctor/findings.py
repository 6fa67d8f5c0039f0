"""What one check found."""

from dataclasses import dataclass
from typing import Literal

Level = Literal["ok", "warning", "fault"]
Found = tuple[Level, str]


@dataclass(frozen=True)
class Finding:
    check: str
    level: Level
    message: str  # of a warning or a fault, it ends with the remedy
