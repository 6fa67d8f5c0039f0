"""What a run's next check asks for: which cavities have their turn, and which characteristics are due."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from tolerances.quality.control_plan import ControlPlan
from tolerances.quality.runs import Check, RunStanding

_NEVER = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Turn:
    cavities: tuple[int, ...]  # all that are open, with those in turn first
    in_turn: int | None = None  # how many, if not all
    not_due: tuple[str, ...] = ()

    @property
    def asked(self) -> tuple[int, ...]:
        return self.cavities[: self.in_turn]


def _due(standing: RunStanding, plan: ControlPlan, names: Sequence[str], now: datetime) -> set[str]:
    """Whatever is checked most often is in every check. The rest join the check that is nearest to their time."""
    hours = {name: plan.hours_of(name) or 0 for name in names}
    shortest = min(filter(None, hours.values()), default=0)
    soon = now + timedelta(hours=shortest / 2)
    most_often = min(hours.values())
    return {name for name in names if hours[name] == most_often or standing.falls_due.get(name, now) <= soon}


def _in_turn(
    good: Sequence[Check], cavities: Sequence[int], count: int, samples: Mapping[str, int | None]
) -> list[int]:
    """Each piece comes from the cavity that has waited longest for something that this piece is checked for.

    Plain rotation would give a characteristic of every second check, or of the first piece only, the same cavities
    each time.
    """
    last = {
        (cavity, name): next((check.began for check in reversed(good) if check.gave(cavity, name)), _NEVER)
        for cavity in cavities
        for name in samples
    }
    chosen: list[int] = []
    for place in range(count):
        names = [name for name, size in samples.items() if size is None or place < size]
        waiting = (cavity for cavity in cavities if cavity not in chosen)
        ages = ((sorted(last[cavity, name] for name in names), cavity) for cavity in waiting)
        if names:
            chosen.append(min(ages)[1])
    return chosen


def next_turn(
    standing: RunStanding,
    plan: ControlPlan,
    cavities: tuple[int, ...],
    features: Sequence[str],
    further: Mapping[str, int | None],
    now: datetime,
) -> Turn:
    """`cavities` are those that are open. `further` are the characteristics, with any sample of their own."""
    if standing.needs_whole_shot:
        return Turn(cavities)
    samples = dict.fromkeys(features) | dict(further)
    due = _due(standing, plan, list(samples), now)
    if standing.to_answer:
        due |= {*standing.to_answer, *features}
    not_due = tuple(name for name in samples if name not in due)
    count = plan.cavities_per_check
    if standing.to_answer or count is None or count >= len(cavities):
        return Turn(cavities, None, not_due)
    first = _in_turn(standing.good, cavities, count, {name: samples[name] for name in due})
    return Turn((*first, *(cavity for cavity in cavities if cavity not in first)), len(first), not_due)
