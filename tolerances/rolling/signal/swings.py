"""Leave out the swings of the slide as a gear is loaded and unloaded.

Only the ends of a capture are ever cut, and what is left must cover the gear by itself to pass.
So a nick cannot be trimmed away: the revolution that is judged holds it too.
"""

from dataclasses import dataclass

import numpy as np

from tolerances.rolling.signal.noise import Mask, moving_range, quantile, runs
from tolerances.rolling.trace import Array

SURELY_IN_MESH = 0.1  # modules of range: such a trace holds no loading or unloading
_OUT_OF_MESH = 1.5  # modules: no nick lifts the slide this far
_FAR, _LEAST_FAR = (
    2.5,
    0.05,
)  # times the usual distance from the middle, and modules more, for a very round gear
_LASTING = 2.5  # teeth: longer than a nick or a bounce
_SOON = 4  # teeth after the slide has calmed, within which a rest still belongs to the loading


@dataclass(frozen=True)
class Span:
    start: int
    stop: int  # one past the last reading
    lifted: bool = False  # the slide was also pulled back between two stretches of rolling


def _settled(values: Array, resting: Mask, period: int, usual_swing: float) -> int:
    """The first reading after the slide has landed and stopped bouncing."""
    ahead = moving_range(values, 2 * period + 1)[period:]
    calm = int(np.argmax(ahead <= usual_swing)) if len(ahead) else 0
    rests = [(start, stop) for start, stop in runs(resting) if stop > calm and start <= calm + _SOON * period]
    if rests:
        return max(calm, rests[0][1] - max(1, period // 2))
    return calm + period // 2


def rolled_span(values: Array, rolling: Mask, resting: Mask, period: float, module: float) -> Span:
    """The readings to judge. `rolling` marks where the gear surely turns in mesh; `period` is readings a tooth."""
    level = quantile(values[rolling], 0.5)
    distance = np.abs(values - level)
    away = distance > min(
        _FAR * quantile(distance[rolling], 0.9) + _LEAST_FAR * module, _OUT_OF_MESH * module
    )
    if not away.any():
        return Span(0, len(values))
    rolled = np.cumsum(np.append(0, rolling & ~away))
    pieces = [
        (start, stop) for start, stop in runs(~away) if rolled[stop] - rolled[start] >= _LASTING * period
    ]
    if not pieces:
        return Span(0, len(values))

    mounts = [pieces[0]]
    for start, stop in pieces[1:]:
        between = slice(mounts[-1][1], start)
        held = max(last - first for first, last in runs(away[between])) > _LASTING * period
        if distance[between].max() > _OUT_OF_MESH * module or (held and rolling[between].mean() < 0.5):
            mounts.append((start, stop))
        else:
            mounts[-1] = (mounts[-1][0], stop)
    start, stop = max(mounts, key=lambda mount: rolled[mount[1]] - rolled[mount[0]])

    length = max(2, round(period))
    piece, rests = values[start:stop], resting[start:stop]
    usual_swing = 1.3 * quantile(moving_range(piece, 2 * length + 1)[rolling[start:stop]], 0.8)
    head = _settled(piece, rests, length, usual_swing) if start > 0 else 0
    tail = _settled(piece[::-1], rests[::-1], length, usual_swing) if stop < len(values) else 0
    if head + tail > len(piece) - 2 * length:
        head = tail = 0
    return Span(start + head, stop - tail, lifted=len(mounts) > 1)
