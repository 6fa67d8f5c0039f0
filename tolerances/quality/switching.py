"""The Z1.4 switching rules, replayed over one supplier's lots of one part."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

from tolerances.quality.sampling import Severity

# "between" is a count between accept and reject, on reduced inspection. Resubmitted lots are left out.
Event = Literal[
    "accepted",
    "between",
    "rejected",
    "reduced_approved",
    "reduced_ended",
    "corrective_action",
    "paused",
    "repaired",
]
# Z1.4 leaves reduced inspection when production becomes irregular or delayed (8.3.4), and gives no time. A part that
# comes every month or two is still steady, and one whose mold sat on the shelf for a season is not.
LONG_PAUSE = timedelta(days=90)
_LOTS_TO_REDUCE = 10
_LEAVES_REDUCED: dict[Event, str] = {
    "rejected": "A lot was rejected on reduced inspection.",
    "between": "A lot on reduced inspection had more than its accept number.",
    "reduced_ended": "An engineer ended reduced inspection.",
    "paused": f"Reduced inspection ended when no lot came for over {LONG_PAUSE.days} days.",
    "repaired": "Reduced inspection ended when the mold was repaired.",
}
_RIGOR = {"reduced": 0, "normal": 1, "tightened": 2, "stopped": 3}


@dataclass(frozen=True)
class Inspected:
    """A lot's result, and the severity of its plan. It may have been opened before the last switch."""

    result: Event
    severity: Severity


@dataclass(frozen=True)
class Standing:
    severity: Severity | Literal["stopped"] = "normal"
    why: str = "Inspection starts on normal."
    may_reduce: bool = False  # an approval would now switch to reduced


def _earns_reduced(spell: list[Event]) -> bool:
    return spell[-_LOTS_TO_REDUCE:] == ["accepted"] * _LOTS_TO_REDUCE


def _after(severity: str, spell: list[Event], event: Event) -> Standing | None:
    """The switch that `event` makes, if any. `spell` is the lots since the last switch, this one included."""
    if severity == "normal":
        if event == "rejected" and spell[-5:].count("rejected") >= 2:
            return Standing("tightened", "2 of the last 5 or fewer lots were rejected.")
        if event == "reduced_approved" and _earns_reduced(spell):
            return Standing("reduced", "10 lots in a row were accepted, and reduced inspection was approved.")
    elif severity == "tightened":
        if spell[-5:] == ["accepted"] * 5:
            return Standing("normal", "5 lots in a row were accepted on tightened inspection.")
        if spell.count("rejected") >= 5:
            return Standing("stopped", "5 lots were rejected on tightened inspection.")
    elif severity == "reduced":
        if event in _LEAVES_REDUCED:
            return Standing("normal", _LEAVES_REDUCED[event])
    elif event == "corrective_action":
        return Standing("tightened", "Inspection restarted after a corrective action.")
    return None


def standing(events: Iterable[Event | Inspected]) -> Standing:
    """The severity for the next lot, and why.

    >>> standing(["rejected", "accepted", "rejected"]).severity
    'tightened'
    """
    current = Standing()
    spell: list[Event] = []
    steady_from = (
        0  # the place in `spell` after the last pause or repair: earlier lots say little of later ones
    )
    for each in events:
        event = each.result if isinstance(each, Inspected) else each
        lenient = isinstance(each, Inspected) and _RIGOR[each.severity] < _RIGOR[current.severity]
        if lenient and event != "rejected":
            continue  # passing an easier plan earns nothing
        if event in ("accepted", "between", "rejected"):
            spell.append("rejected" if event == "rejected" else "accepted")
        elif event in ("paused", "repaired"):
            steady_from = len(spell)
        if switched := _after(current.severity, spell, event):
            current, spell, steady_from = switched, [], 0
    return Standing(
        current.severity, current.why, current.severity == "normal" and _earns_reduced(spell[steady_from:])
    )
