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
Exclusion = Literal[
    "void", "invalid", "provisional", "duplicate", "unconfirmed", "replaced", "unexplained", "canceled", "study",
    "extra", "returned",
]  # fmt: skip


@dataclass(frozen=True)
class PieceRoll:
    """What the tally needs of one inspection. `exclusion` is given where that roll alone shows that it cannot count."""

    id: UUID
    piece: int | None
    feature: str
    verdict: Verdict
    cavity: int | None = None
    has_reason: bool = False
    serial: str | None = None
    exclusion: Exclusion | None = None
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
    excluded: tuple[PieceRoll, ...] = ()  # every other roll, each with its `exclusion`
    further: Mapping[str, int | None] = field(
        default_factory=dict
    )  # characteristics, with any sample of their own
    cavities: tuple[int, ...] = ()  # that must each give a piece
    # These follow from `counted`. They are kept so that a large sample need not be gone through for each piece.
    unbroken: Mapping[str, int] = field(default_factory=dict)  # by name, how many pieces from the first count
    taken: Counter[tuple[str, int | None]] = field(default_factory=Counter)  # by name and cavity
    verdicts: Counter[Verdict] = field(default_factory=Counter)  # of `pieces`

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
        return [each for each in self.cavities if not any(self.taken[name, each] for name in self.features)]

    @property
    def unmeasured(self) -> list[str]:
        """Further characteristics whose samples are not complete."""
        return [name for name in self.further if self.next_piece(name)]

    @property
    def extra_fails(self) -> list[PieceRoll]:
        """Which of two stations reached the server first must not decide a lot."""
        return [roll for roll in self.excluded if roll.exclusion == "extra" and roll.verdict == "fail"]

    @property
    def dropped_fails(self) -> list[PieceRoll]:
        """Fails that are not held against the lot. Whoever releases it must see them."""
        return [roll for roll in self.excluded if roll.exclusion != "extra" and roll.verdict == "fail"]

    @property
    def failed(self) -> int:
        return self.verdicts["fail"] + len(self.extra_fails)

    @property
    def has_had_a_fail(self) -> bool:
        """One that was rolled again is among them, since voiding the second roll brings it back."""
        return self.failed > 0 or any(roll.exclusion != "void" for roll in self.dropped_fails)

    @property
    def done(self) -> int:
        return self.verdicts["pass"] + self.verdicts["fail"]

    @property
    def outcome(self) -> Outcome:
        if self.failed >= self.plan.reject:
            return "rejected"
        complete = self.done >= self.plan.sample_size and not (self.unmeasured or self.unsampled)
        return "accepted" if complete else "open"

    def next_piece(self, feature: str) -> int | None:
        """The first piece whose `feature` is still to roll."""
        piece = self.unbroken.get(feature, 0) + 1
        return piece if piece <= self.wanted(feature) else None

    def cavity_of_piece(self, piece: int | None, besides: str | None = None) -> int | None:
        """The cavity that a piece's records name, leaving out its record of `besides`."""
        names = (name for name in self.names if name != besides)
        rolls = filter(None, (self.counted.get((piece or 0, name)) for name in names))
        return next((roll.cavity for roll in sorted(rolls, key=lambda roll: roll.seq) if roll.cavity), None)

    def may_be_from(self, piece: int, name: str, cavity: int | None) -> bool:
        """Whether the piece's other records allow that `name` was found on a gear from this cavity."""
        return cavity is None or self.cavity_of_piece(piece, besides=name) in (None, cavity)

    def piece_for(self, name: str, cavity: int | None) -> int | None:
        """The first piece that still lacks `name`, and may be from this cavity."""
        pieces = range(self.unbroken.get(name, 0) + 1, self.wanted(name) + 1)
        lacking = (piece for piece in pieces if (piece, name) not in self.counted)
        return next((piece for piece in lacking if self.may_be_from(piece, name, cavity)), None)

    def next_cavity(self, feature: str, cavities: Sequence[int], rotation: int = 0) -> int:
        """The cavity for the next piece: its own, if another feature was rolled; else the one most behind."""
        if own := self.cavity_of_piece(self.next_piece(feature)):
            return own
        size = self.plan.sample_size
        first_round = range(1, min(size, len(cavities)) + 1)
        in_turn = [cavities[cavity_of(place, len(cavities), size, rotation) - 1] for place in first_round]
        place, cavity = min(
            (place + self.taken[feature, cavity] * len(in_turn), cavity)
            for place, cavity in enumerate(in_turn, 1)
        )
        return cavity if place <= size else cavities[0]

    def plus(self, rolls: Iterable[PieceRoll]) -> "Tally":
        """Each piece counts once, by its latest sound roll. Give the rolls oldest first."""
        counted, excluded, taken = self.counted.copy(), list(self.excluded), self.taken.copy()
        touched = set()
        for roll in rolls:
            if roll.exclusion or roll.verdict == "invalid" or roll.piece is None:
                usual: Exclusion = "invalid" if roll.verdict == "invalid" else "extra"
                excluded.append(replace(roll, exclusion=roll.exclusion or usual))
                continue
            key = roll.piece, roll.feature
            earlier = counted.get(key)
            if earlier and (why_not := _why_not_in_place_of(earlier, roll)):
                excluded.append(replace(roll, exclusion=why_not))
                continue
            if earlier:
                excluded.append(replace(earlier, exclusion="replaced"))
                taken[roll.feature, earlier.cavity] -= 1
            counted[key] = _in_place_of(earlier, roll) if earlier else roll
            taken[roll.feature, counted[key].cavity] += 1
            touched.add(key)
        # An amendment may have made the sample smaller.
        for key in sorted(key for key in touched if key[0] > self.plan.sample_size):
            excluded.append(replace(counted.pop(key), exclusion="extra"))
            taken[key[1], excluded[-1].cavity] -= 1
        grown = replace(self, counted=counted, excluded=tuple(excluded), taken=taken)
        return grown._judged(sorted({piece for piece, _ in touched if piece <= self.plan.sample_size}))

    def _judged(self, changed: list[int]) -> "Tally":
        """Give the tally with the verdicts of these pieces brought up to date."""
        pieces, verdicts, unbroken = self.pieces.copy(), self.verdicts.copy(), dict(self.unbroken)
        wanted = {name: self.wanted(name) for name in self.names}
        last, in_order = next(reversed(pieces), 0), True
        for piece in changed:
            # What was measured beyond its own smaller sample counts too.
            names = (name for name in wanted if piece <= wanted[name] or (piece, name) in self.counted)
            found = (self.counted.get((piece, name)) for name in names)
            if piece in pieces:
                verdicts[pieces[piece]] -= 1
            elif piece < last:
                in_order = False
            pieces[piece] = one_verdict(roll.verdict if roll else None for roll in found)
            verdicts[pieces[piece]] += 1
        for name in self.names:
            while (unbroken.setdefault(name, 0) + 1, name) in self.counted:
                unbroken[name] += 1
        pieces = pieces if in_order else dict(sorted(pieces.items()))
        return replace(self, pieces=pieces, verdicts=verdicts, unbroken=unbroken)


def _in_place_of(earlier: PieceRoll, roll: PieceRoll) -> PieceRoll:
    return replace(
        roll,
        cavity=roll.cavity or earlier.cavity,
        serial=roll.serial or earlier.serial,
        follows_a_fail=earlier.ever_failed,
    )


def _why_not_in_place_of(earlier: PieceRoll, roll: PieceRoll) -> Exclusion | None:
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
    return Tally(plan, tuple(features), {}, {}, (), further or {}, cavities).plus(rolls)


def cavity_of(piece: int, cavities: int, sample_size: int, rotation: int = 0) -> int:
    """The cavity to take `piece` from. A sample smaller than the mold is spread across it.

    Each lot's `rotation` is one more than the last one's, so that no cavity is always skipped.
    """
    place = (piece - 1) * cavities // sample_size if sample_size < cavities else piece - 1
    return (place + rotation) % cavities + 1
