"""The Z1.4 switching rules, replayed over one supplier's lots of one part."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from tolerances.quality.sampling import Severity

# "between" is a count between accept and reject, on reduced inspection. Resubmitted lots are left out.
Event = Literal["accepted", "between", "rejected", "reduced_approved", "corrective_action"]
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


def _after(severity: str, spell: list[Event], event: Event) -> Standing | None:
    """The switch that `event` makes, if any. `spell` is the lots since the last switch, this one included."""
    if severity == "normal":
        if event == "rejected" and spell[-5:].count("rejected") >= 2:
            return Standing("tightened", "2 of the last 5 or fewer lots were rejected.")
        if event == "reduced_approved" and spell[-10:] == ["accepted"] * 10:
            return Standing("reduced", "10 lots in a row were accepted, and reduced inspection was approved.")
    elif severity == "tightened":
        if spell[-5:] == ["accepted"] * 5:
            return Standing("normal", "5 lots in a row were accepted on tightened inspection.")
        if spell.count("rejected") >= 5:
            return Standing("stopped", "5 lots were rejected on tightened inspection.")
    elif severity == "reduced":
        if event == "rejected":
            return Standing("normal", "A lot was rejected on reduced inspection.")
        if event == "between":
            return Standing("normal", "A lot on reduced inspection had more than its accept number.")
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
    for each in events:
        event = each.result if isinstance(each, Inspected) else each
        lenient = isinstance(each, Inspected) and _RIGOR[each.severity] < _RIGOR[current.severity]
        if lenient and event != "rejected":
            continue  # passing an easier plan earns nothing
        if event in ("accepted", "between", "rejected"):
            spell.append("rejected" if event == "rejected" else "accepted")
        if switched := _after(current.severity, spell, event):
            current, spell = switched, []
    return Standing(
        current.severity, current.why, current.severity == "normal" and spell[-10:] == ["accepted"] * 10
    )
