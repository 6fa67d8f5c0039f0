"""A lot's sample, as it follows from the rolls."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal
from uuid import UUID

from tolerances.quality.sampling import Plan
from tolerances.rolling.evaluation import Verdict, one_verdict

Outcome = Literal["open", "accepted", "rejected"]


@dataclass(frozen=True)
class PieceRoll:
    """What the tally needs of one inspection. Voided and late ones are not given to it."""

    id: UUID
    piece: int
    feature: str
    verdict: Verdict
    cavity: int | None = None
    provisional: bool = False
    has_reason: bool = False


@dataclass(frozen=True)
class Tally:
    plan: Plan
    features: tuple[str, ...]
    counted: dict[tuple[int, str], PieceRoll]  # by piece and feature
    pieces: dict[int, Verdict]  # "invalid" is a piece with a feature still to roll

    @property
    def failed(self) -> int:
        return sum(verdict == "fail" for verdict in self.pieces.values())

    @property
    def done(self) -> int:
        return sum(verdict != "invalid" for verdict in self.pieces.values())

    @property
    def outcome(self) -> Outcome:
        if self.failed >= self.plan.reject:
            return "rejected"
        return "accepted" if self.done >= self.plan.sample_size else "open"

    def next_piece(self, feature: str) -> int | None:
        """The first piece whose `feature` is still to roll."""
        pieces = range(1, self.plan.sample_size + 1)
        return next((piece for piece in pieces if (piece, feature) not in self.counted), None)

    def next_cavity(self, feature: str, cavities: int) -> int:
        """The cavity for the next piece: its own, if another feature was rolled; else the one most behind."""
        piece = self.next_piece(feature)
        for (other, _), roll in self.counted.items():
            if other == piece and roll.cavity:
                return roll.cavity
        taken = Counter(roll.cavity for (_, name), roll in self.counted.items() if name == feature)
        for place in range(1, self.plan.sample_size + 1):
            cavity = cavity_of(place, cavities, self.plan.sample_size)
            taken[cavity] -= 1
            if taken[cavity] < 0:
                return cavity
        return 1


def tally(plan: Plan, features: Sequence[str], rolls: Iterable[PieceRoll]) -> Tally:
    """Each piece counts once, by its latest sound roll; a fail gives way only to a roll with a reason."""
    counted: dict[tuple[int, str], PieceRoll] = {}
    for roll in rolls:
        earlier = counted.get((roll.piece, roll.feature))
        if roll.verdict == "invalid" or roll.provisional or not 1 <= roll.piece <= plan.sample_size:
            continue
        if earlier is None or earlier.verdict == "pass" or roll.has_reason:
            counted[roll.piece, roll.feature] = roll
    pieces = {}
    for piece in sorted({piece for piece, _ in counted}):
        found = (counted.get((piece, feature)) for feature in features)
        pieces[piece] = one_verdict(roll.verdict if roll else None for roll in found)
    return Tally(plan, tuple(features), counted, pieces)


def cavity_of(piece: int, cavities: int, sample_size: int) -> int:
    """The cavity to take `piece` from. A sample smaller than the mold is spread across it."""
    if sample_size < cavities:
        return (piece - 1) * cavities // sample_size + 1
    return (piece - 1) % cavities + 1
