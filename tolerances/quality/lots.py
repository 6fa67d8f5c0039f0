"""A lot's sample, as it follows from the rolls: which of them count, and why the others do not."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal
from uuid import UUID

from tolerances.quality.sampling import Plan
from tolerances.rolling.evaluation import Verdict, one_verdict

Outcome = Literal["open", "accepted", "rejected"]

# Why a roll does not count. Only an "extra" truly measured a further gear: it came late, found the sample full, or
# was offered for a failed piece that it is not. It is charted, and if it fails it counts against the lot.
Aside = Literal[
    "void", "invalid", "provisional", "duplicate", "unconfirmed", "replaced", "unexplained", "canceled", "study",
    "extra",
]  # fmt: skip


@dataclass(frozen=True)
class PieceRoll:
    """What the tally needs of one inspection. `aside` is given where that roll alone shows that it cannot count."""

    id: UUID
    piece: int | None
    feature: str
    verdict: Verdict
    cavity: int | None = None
    has_reason: bool = False
    serial: str | None = None
    aside: Aside | None = None
    seq: int = 0
    follows_a_fail: bool = False

    @property
    def ever_failed(self) -> bool:
        return self.verdict == "fail" or self.follows_a_fail

    def is_another_gear_than(self, other: "PieceRoll") -> bool:
        marks = ((self.cavity, other.cavity), (self.serial, other.serial))
        return any(mine and its and mine != its for mine, its in marks)


@dataclass(frozen=True)
class Tally:
    plan: Plan
    features: tuple[str, ...]
    counted: dict[tuple[int, str], PieceRoll]  # by piece and feature
    pieces: dict[int, Verdict]  # "invalid" is a piece with a feature still to roll
    set_aside: tuple[PieceRoll, ...] = ()  # every other roll, each with its `aside`
    further: Mapping[str, int | None] = field(
        default_factory=dict
    )  # characteristics, with any sample of their own
    cavities: tuple[int, ...] = ()  # that must each give a piece

    @property
    def names(self) -> tuple[str, ...]:
        """All that a piece is rolled or measured for."""
        return (*self.features, *self.further)

    def wanted(self, name: str) -> int:
        """How many pieces, from the first, this feature or characteristic needs."""
        return min(self.further.get(name) or self.plan.sample_size, self.plan.sample_size)

    @property
    def unsampled(self) -> list[int]:
        """Cavities that must give a piece, and have not."""
        sampled = {roll.cavity for (_, name), roll in self.counted.items() if name in self.features}
        return [cavity for cavity in self.cavities if cavity not in sampled]

    @property
    def unmeasured(self) -> list[str]:
        """Further characteristics whose samples are not complete."""
        return [name for name in self.further if self.next_piece(name)]

    @property
    def extra_fails(self) -> list[PieceRoll]:
        """Which of two stations reached the server first must not decide a lot."""
        return [roll for roll in self.set_aside if roll.aside == "extra" and roll.verdict == "fail"]

    @property
    def dropped_fails(self) -> list[PieceRoll]:
        """Fails that are not held against the lot. Whoever releases it must see them."""
        return [roll for roll in self.set_aside if roll.aside != "extra" and roll.verdict == "fail"]

    @property
    def failed(self) -> int:
        return sum(verdict == "fail" for verdict in self.pieces.values()) + len(self.extra_fails)

    @property
    def done(self) -> int:
        return sum(verdict != "invalid" for verdict in self.pieces.values())

    @property
    def outcome(self) -> Outcome:
        if self.failed >= self.plan.reject:
            return "rejected"
        complete = self.done >= self.plan.sample_size and not (self.unmeasured or self.unsampled)
        return "accepted" if complete else "open"

    def next_piece(self, feature: str) -> int | None:
        """The first piece whose `feature` is still to roll."""
        pieces = range(1, self.wanted(feature) + 1)
        return next((piece for piece in pieces if (piece, feature) not in self.counted), None)

    def cavity_of_piece(self, piece: int | None) -> int | None:
        known = (roll.cavity for (other, _), roll in self.counted.items() if other == piece)
        return next(filter(None, known), None)

    def next_cavity(self, feature: str, cavities: Sequence[int], rotation: int = 0) -> int:
        """The cavity for the next piece: its own, if another feature was rolled; else the one most behind."""
        if own := self.cavity_of_piece(self.next_piece(feature)):
            return own
        taken = Counter(roll.cavity for (_, name), roll in self.counted.items() if name == feature)
        for place in range(1, self.plan.sample_size + 1):
            cavity = cavities[cavity_of(place, len(cavities), self.plan.sample_size, rotation) - 1]
            taken[cavity] -= 1
            if taken[cavity] < 0:
                return cavity
        return cavities[0]


def _why_not_in_place_of(earlier: PieceRoll, roll: PieceRoll) -> Aside | None:
    """A fail is replaced only by the same gear, and with a reason."""
    if earlier.ever_failed and roll.is_another_gear_than(earlier):
        return "extra"
    return "unexplained" if earlier.verdict == "fail" and not roll.has_reason else None


def tally(
    plan: Plan,
    features: Sequence[str],
    rolls: Iterable[PieceRoll],
    further: Mapping[str, int | None] | None = None,
    cavities: tuple[int, ...] = (),
) -> Tally:
    """Each piece counts once, by its latest sound roll. Give the rolls oldest first."""
    counted: dict[tuple[int, str], PieceRoll] = {}
    set_aside = []
    for roll in rolls:
        if roll.aside or roll.verdict == "invalid" or roll.piece is None:
            usual: Aside = "invalid" if roll.verdict == "invalid" else "extra"
            set_aside.append(replace(roll, aside=roll.aside or usual))
            continue
        key = roll.piece, roll.feature
        earlier = counted.get(key)
        if earlier is None:
            counted[key] = roll
        elif why_not := _why_not_in_place_of(earlier, roll):
            set_aside.append(replace(roll, aside=why_not))
        else:
            set_aside.append(replace(earlier, aside="replaced"))
            counted[key] = replace(
                roll,
                cavity=roll.cavity or earlier.cavity,
                serial=roll.serial or earlier.serial,
                follows_a_fail=earlier.ever_failed,
            )
    # An amendment may have made the sample smaller.
    for key in [key for key in counted if key[0] > plan.sample_size]:
        set_aside.append(replace(counted.pop(key), aside="extra"))
    sample = Tally(plan, tuple(features), counted, {}, tuple(set_aside), further or {}, cavities)
    wanted = {name: sample.wanted(name) for name in sample.names}
    for piece in sorted({piece for piece, _ in counted}):
        # What was measured beyond its own smaller sample counts too.
        found = (
            counted.get((piece, name)) for name in wanted if piece <= wanted[name] or (piece, name) in counted
        )
        sample.pieces[piece] = one_verdict(roll.verdict if roll else None for roll in found)
    return sample


def cavity_of(piece: int, cavities: int, sample_size: int, rotation: int = 0) -> int:
    """The cavity to take `piece` from. A sample smaller than the mold is spread across it.

    Each lot's `rotation` is one more than the last one's, so that no cavity is always skipped.
    """
    place = (piece - 1) * cavities // sample_size if sample_size < cavities else piece - 1
    return (place + rotation) % cavities + 1
