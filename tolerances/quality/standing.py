"""Where a lot stands, and why. Every page, list, report and reply takes it from here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tolerances.quality.lots import Tally

Ruling = Literal["released", "rejected", "use_as_is", "sort", "scrap", "return"]
Decided = Ruling | Literal["canceled", "reopened"]
# "accepted" and "failed" are the plan's; the rest are an engineer's.
LotState = Literal["open", "accepted", "failed", "canceled"] | Ruling
Result = Literal["accepted", "between", "rejected"]

# Each group of a lot's states is declared here alone.
UNDECIDED: tuple[LotState, ...] = ("open", "accepted", "failed")
RELEASED_STATES = ("released", "use_as_is")  # its parts may be used
DEVIATIONS = ("use_as_is", "sort", "scrap", "return")
TURNED_DOWN = ("failed", "rejected", "sort", "scrap", "return")  # by its plan, or by an engineer
NEVER_USED = ("rejected", "scrap", "return")  # none of its parts will be
AWAITS_PIECES: tuple[LotState, ...] = ("open", "failed")  # a failed lot's piece may be rolled again
NO_RESUBMISSION = ("released", "canceled")  # nothing was turned down, so nothing can come back
RECOUNTED = ("canceled", "reopened")  # the lot gives up its readings, or takes them back


@dataclass(frozen=True)
class Obstacle:
    """Something that stands between a lot and its release."""

    code: Literal[
        "incomplete",
        "fails_plan",
        "late_fail",
        "look_back",
        "recalled",
        "same_number",
        "suspect",
        "first_shot",
        "larger",
        "quarantine",
        "held_delivery",
    ]
    why: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.why} {self.remedy}"


@dataclass(frozen=True)
class Suspect:
    """A look-back that takes in the lot."""

    equipment: str
    cause: str  # such as "since found out of tolerance"
    decided: bool
    recalled: bool


@dataclass(frozen=True)
class LotStanding:
    sample: Tally
    ruling: Ruling | Literal["canceled"] | None  # the one in force
    was_released: bool  # released or used as is, now or earlier
    obstacles: tuple[Obstacle, ...]  # to the ruling in force, if that lets the lot go; else to a release
    obstacles_to_release: tuple[Obstacle, ...]

    @property
    def state(self) -> LotState:
        if self.ruling:
            return self.ruling
        outcome = self.sample.outcome
        return "failed" if outcome == "rejected" else outcome

    @property
    def holds(self) -> bool | None:
        """Whether the decision to let the lot go still stands; None if it never had one."""
        if not self.was_released:
            return None
        return self.ruling in RELEASED_STATES and not self.obstacles

    @property
    def why_no_certificate(self) -> str | None:
        if self.ruling != "released":
            return "The lot is not released."
        return " ".join(map(str, self.obstacles)) or None

    @property
    def result(self) -> Result | None:
        """What the lot came to, for the supplier's record. Uninspected, it counts only if turned down."""
        sample = self.sample
        if self.ruling == "canceled" or not (sample.done or sample.failed or self.ruling in TURNED_DOWN):
            return None
        if sample.outcome == "rejected" or self.ruling not in (None, "released"):
            return "rejected"
        if sample.outcome == "open":
            return None
        return "between" if sample.failed > sample.plan.accept else "accepted"

    @property
    def moves_switching(self) -> bool:
        """Only a Z1.4 lot moves the switching rules, and only on what its sample showed."""
        return self.sample.plan.scheme == "z1.4" and (self.sample.outcome != "open" or self.sample.failed > 0)


def _of_the_sample(sample: Tally, decided: bool, used_as_is_at: int | None) -> list[Obstacle]:
    if sample.outcome == "open":
        why = f"Only {sample.done} of the {sample.plan.sample_size} pieces in its sample count."
        remedy = "Reopen the lot, and finish the sample." if decided else "Finish the sample."
        if sample.unsampled and sample.done >= sample.plan.sample_size:
            why = f"Its control plan needs a piece from cavity {', '.join(map(str, sample.unsampled))}."
            remedy += " If it was molded with that cavity blocked, amend its molding time."
        if sample.unmeasured:
            why += f" Still to be measured: {', '.join(sample.unmeasured)}."
        return [Obstacle("incomplete", why, remedy)]
    if used_as_is_at is not None:
        # The engineer weighed the fails that were known, and no others.
        fails = (roll for roll in (*sample.counted.values(), *sample.extra_fails) if roll.verdict == "fail")
        if any(roll.seq > used_as_is_at for roll in fails):
            return [
                Obstacle("late_fail", "A failed gear arrived after the decision.", "Decide the lot again.")
            ]
        return []
    if sample.outcome == "accepted":
        return []
    if sample.failed - len(sample.extra_fails) < sample.plan.reject:
        why = "A failed gear arrived beyond the sample or after the decision, and with it the lot fails the plan."
        remedy = "Reject the lot or record a deviation. If that roll was a mistake, void it."
        return [Obstacle("late_fail", why, remedy)]
    return [Obstacle("fails_plan", "Its sample fails the plan.", "Reject it, or record a deviation.")]


def _of_its_size(decided: int | None, now: int) -> list[Obstacle]:
    if decided is None or now <= decided:
        return []
    why = f"It was made larger after the decision, from {decided:,} to {now:,} pieces."
    return [Obstacle("larger", why, "Decide the lot again.")]


def _of_the_equipment(suspects: Sequence[Suspect]) -> list[Obstacle]:
    found = []
    for each in suspects:
        why = f"It was measured with {each.equipment}, {each.cause}."
        if each.recalled:
            remedy = "Get the parts back, and reject, sort, scrap or return the lot."
            found.append(Obstacle("recalled", f"{why} Its look-back recalled the lot.", remedy))
        elif not each.decided:
            found.append(Obstacle("look_back", why, "Decide its look-back."))
    return found


def lot_standing(
    sample: Tally,
    decisions: Sequence[tuple[int, Decided]],
    suspects: Sequence[Suspect] = (),
    bad_namesake: str | None = None,
    of_its_run: Obstacle | None = None,
    size_decided: int | None = None,
    quarantines: Sequence[str] = (),
    deliveries: Sequence[str] = (),
) -> LotStanding:
    """`decisions` are by their place in the ledger, oldest first.

    `bad_namesake` is an earlier lot that failed, whose number prints like this one's. `size_decided` is the
    lot's size at its last decision. `quarantines` are the reasons of those that are on it. `deliveries` say what
    floor PCs sent under its number, or its run's, that the server could not place.
    """
    seq, last = decisions[-1] if decisions else (0, None)
    ruling = None if last == "reopened" else last
    others = _of_the_equipment(suspects)
    if bad_namesake:
        why = f"An earlier lot {bad_namesake}, whose number prints the same, failed or was turned down."
        others.append(Obstacle("same_number", why, "Look at both, and give these parts a new lot number."))
    if of_its_run:
        others.append(of_its_run)
    for reason in quarantines:
        why = f"It is on hold, in quarantine: {reason.rstrip('.')}."
        others.append(Obstacle("quarantine", why, "Lift the quarantine, or turn the lot down."))
    if deliveries:
        why = (
            f"A floor PC sent something that may bear on it, and that waits for an engineer: {deliveries[0]}."
        )
        others.append(Obstacle("held_delivery", why, "Turn the lot down, or settle that on the home page."))
    decided = ruling is not None
    grown = _of_its_size(size_decided, sample.plan.lot_size) if ruling in RELEASED_STATES else []
    return LotStanding(
        sample=sample,
        ruling=ruling,
        was_released=any(each in RELEASED_STATES for _, each in decisions),
        obstacles=(*_of_the_sample(sample, decided, seq if ruling == "use_as_is" else None), *grown, *others),
        obstacles_to_release=(*_of_the_sample(sample, decided, None), *others),
    )
