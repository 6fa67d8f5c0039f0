"""Wear followed by repeated rolls beside an unrun control gear, after Hall and Alvord."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tolerances.limits import Limit, Limits
from tolerances.model import Length, Model
from tolerances.rolling.evaluation import Evaluation

Worn = Literal["total_composite", "tooth_to_tooth", "testing_radius"]
WORN: tuple[Worn, ...] = ("total_composite", "tooth_to_tooth", "testing_radius")


@dataclass(frozen=True)
class WearRoll:
    """The control gear is rolled at each stage, and carries that stage's cycles."""

    gear: str
    cycles: int
    evaluation: Evaluation


class WearLine(Model):
    """One characteristic of one gear."""

    gear: str
    characteristic: Worn
    cycles: tuple[int, ...]
    changes: tuple[Length, ...]  # since the first stage, net of the control
    rate: Length | None = None  # a million cycles
    cycles_left: float | None = None  # None where it is not heading for a limit


def _value(evaluation: Evaluation, name: Worn) -> float | None:
    judged = getattr(evaluation, name)
    value: float | None = judged.mean if name == "testing_radius" else judged.value
    return value


def _cycles_left(
    last: Evaluation, name: Worn, limit: Limit | None, rate: float, control: float
) -> float | None:
    if limit is None or abs(rate) < 1e-15:
        return None
    radius = last.testing_radius
    if rate > 0:
        room = limit.max - (
            ((radius.high if name == "testing_radius" else _value(last, name)) or 0) - control
        )
    elif limit.min is not None and radius.low is not None:
        room = radius.low - control - limit.min
    else:
        return None
    return max(0.0, room / abs(rate))


def wear_lines(rolls: Iterable[WearRoll], control: str, limits: Limits) -> list[WearLine]:
    """A stage counts only where the control was rolled too. The rate is a straight line's, from three stages."""
    stages: dict[str, dict[int, Evaluation]] = defaultdict(dict)
    for roll in rolls:
        stages[roll.gear][roll.cycles] = roll.evaluation
    unrun, lines = stages.pop(control, {}), []
    for name in WORN:
        base = {cycles: value for cycles, each in unrun.items() if (value := _value(each, name)) is not None}
        for gear, rolled in stages.items():
            values = {
                cycles: value for cycles, each in rolled.items() if (value := _value(each, name)) is not None
            }
            cycles = sorted(values.keys() & base.keys())
            if not cycles:
                continue
            net = np.array([values[stage] - base[stage] for stage in cycles])
            line = WearLine(gear=gear, characteristic=name, cycles=tuple(cycles), changes=tuple(net - net[0]))
            if len(cycles) >= 3:
                rate, moved = float(np.polyfit(cycles, net, 1)[0]), base[cycles[-1]] - base[cycles[0]]
                left = _cycles_left(rolled[cycles[-1]], name, getattr(limits, name), rate, moved)
                line = line.model_copy(update={"rate": rate * 1e6, "cycles_left": left})
            lines.append(line)
    return lines
