"""How readings arrive: gauges, files and a virtual bench."""

from typing import TYPE_CHECKING

from tolerances.exports import on_first_use

__all__ = ["Columns", "GaugeSettings", "capture_roll", "read_part", "read_trace"]

if TYPE_CHECKING:
    from instruments.capture import capture_roll
    from instruments.files.parts import read_part
    from instruments.files.traces import Columns, read_trace
    from instruments.settings import GaugeSettings
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "Columns": "files.traces",
            "GaugeSettings": "settings",
            "capture_roll": "capture",
            "read_part": "files.parts",
            "read_trace": "files.traces",
        },
    )
