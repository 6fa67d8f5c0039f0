"""What is true of gears. Pure: no I/O, no clock, no database."""

from typing import TYPE_CHECKING

from tolerances.exports import on_first_use

__all__ = ["Conditions", "Evaluation", "InputError", "Part", "Record", "Trace", "evaluate", "parse_part"]

if TYPE_CHECKING:
    from tolerances.errors import InputError
    from tolerances.part import Part, parse_part
    from tolerances.record import Record
    from tolerances.rolling.conditions import Conditions
    from tolerances.rolling.evaluate import evaluate
    from tolerances.rolling.evaluation import Evaluation
    from tolerances.rolling.trace import Trace
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "Conditions": "rolling.conditions",
            "Evaluation": "rolling.evaluation",
            "InputError": "errors",
            "Part": "part",
            "Record": "record",
            "Trace": "rolling.trace",
            "evaluate": "rolling.evaluate",
            "parse_part": "part",
        },
    )
