"""Which check of a run a piece belongs to, and its place in it."""

from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from uuid import UUID, uuid4

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.molds import mold_of
from inspect_svc.features.runs.plans import plan_of_run
from inspect_svc.features.runs.queries import happenings_of, standing_of_run
from inspect_svc.features.runs.shots import checks_of, shot_records, shot_tally
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import ClockStep
from tolerances.errors import InputError
from tolerances.part import Part
from tolerances.quality.lots import Tally
from tolerances.quality.rotation import Turn, next_turn
from tolerances.quality.runs import Check, RunStanding
from tolerances.record import Shot

_LONGEST_PAUSE = timedelta(hours=2)  # after which a piece is of another shot
_LATEST_REDO = timedelta(minutes=30)  # the same, once the shot is complete
_LOOKED_AT = 200  # of a run's latest checks


@dataclass(frozen=True)
class ShotInHand:
    shot: Shot
    sample: Tally
    molded_at: datetime | None  # known only for a cold re-check
    following: "ShotInHand | None" = None  # the next check, once this one has had its turn

    def _next_piece(self, name: str) -> int | None:
        """A characteristic that is not due may be measured all the same, on the pieces that are in turn."""
        if name not in self.shot.not_due or name in self.sample.features:
            return self.sample.next_piece(name)
        pieces = range(1, (self.shot.in_turn or len(self.shot.cavities)) + 1)
        return next((piece for piece in pieces if (piece, name) not in self.sample.counted), None)

    def cavity_for(self, name: str, cavity: int | None, piece: int | None) -> int:
        """Give the cavity that was named, or that of the piece, or else the next one."""
        cavities = self.shot.cavities
        if cavity and cavity not in cavities:
            raise InputError("That cavity is blocked, or the mold has no such cavity. Choose an open one.")
        if not cavity and (piece or 0) > len(cavities):
            raise InputError(
                "A shot has one piece from each open cavity, and no such piece. Name the cavity."
            )
        piece = cavities.index(cavity) + 1 if cavity else piece or self._next_piece(name)
        if piece:
            return cavities[piece - 1]
        if self.sample.unmeasured and name in self.shot.not_due and name in self.sample.features:
            raise Conflict(
                "No roll is due in this check. Press Measure, or name a cavity to roll it all the same."
            )
        if any(map(self.sample.next_piece, self.sample.features)) and name in self.sample.features:
            raise Conflict("This feature is done. Scan the run again for the next one.")
        if self.sample.unmeasured and name in self.sample.features:
            raise Conflict("The rolls are done. Press Measure for the rest of the drawing.")
        raise Conflict("The shot is complete.")

    def piece_of(self, cavity: int) -> int:
        return self.shot.cavities.index(cavity) + 1

    def has(self, name: str, cavity: int | None, piece: int | None) -> bool:
        """Tell whether such a piece would take the place of one that is on record, or is the next check's."""
        if self.following and self.following._asks_for(name, cavity, piece):
            return True
        if cavity in self.shot.cavities:
            piece = self.piece_of(cavity)
        return (piece, name) in self.sample.counted if piece else self._next_piece(name) is None

    def _asks_for(self, name: str, cavity: int | None, piece: int | None) -> bool:
        place = self.piece_of(cavity) if cavity in self.shot.cavities else piece or 1
        return place <= self.sample.wanted(name)


def _is_over(view: Reader, run: Entry[Run], check: Check) -> bool:
    """Tell whether a check takes no more pieces.

    Pieces from before and after a change or a long pause are not one shot.
    """
    changes = (each for each in happenings_of(view, run) if each.kind not in ("note", "added", "signed_off"))
    changed = check.rechecks is None and any(each.at > check.began for each in changes)
    # A check's records must all be by one clock.
    stepped = any(
        each.seq > first.seq
        for each in view.every(ClockStep)[-1:]
        for first in shot_records(view, check.id, 1)
    )
    return changed or stepped or view.now - check.at > (_LATEST_REDO if check.complete else _LONGEST_PAUSE)


def _hot_check(checks: list[Check], hot_id: UUID) -> Check:
    for check in checks:
        if check.id == hot_id and check.rechecks is None:
            return check
    raise NotFound("This run has no such recent check to check again. Choose one of its hot checks.")


def _begun(view: Reader, part: Part, check: Check, checks: list[Check]) -> ShotInHand | None:
    """Give the shot of a check that has begun, or None if another floor PC has its records."""
    shot = next((entry.doc.shot for entry in shot_records(view, check.id, 1)), None)
    if shot is None:
        return None
    molded_at = _hot_check(checks, shot.rechecks).began if shot.rechecks else None
    return ShotInHand(shot, shot_tally(view, shot, part), molded_at)


def turn_of_run(view: Reader, run: Entry[Run], part: Part, standing: RunStanding) -> Turn:
    """Say what a check that began now would ask for."""
    return next_turn(
        standing,
        plan_of_run(view, run),
        mold_of(view, part, run.doc.mold).open_cavities,
        [data.name for data in part.feature_data],
        {each.name: each.sample_size for each in part.further},
        view.now,
    )


def new_shot(
    view: Reader, run: Entry[Run], part: Part, rechecks: UUID | None, shot_id: UUID | None = None
) -> ShotInHand:
    hot = _hot_check(checks_of(view, run.id, _LOOKED_AT), rechecks) if rechecks else None
    standing = standing_of_run(view, run)
    if hot is None and standing.ended:
        raise Conflict("This run has ended. Choose another.")
    if hot:
        turn = Turn(tuple(hot.by_cavity), not_due=hot.left_out)
        failed = (
            standing.hold.failed_on if standing.hold and hot.id in standing.hold.hot_answers else frozenset()
        )
    else:
        turn = turn_of_run(view, run, part, standing)
        failed = standing.to_answer
    in_full = tuple(each.name for each in part.further if each.name in failed)
    shot = Shot(id=shot_id or uuid4(), run=run.named, rechecks=rechecks, in_full=in_full, **asdict(turn))
    return ShotInHand(shot, shot_tally(view, shot, part), hot.began if hot else None)


def latest_shot(view: Reader, run: Entry[Run], part: Part, rechecks: UUID | None) -> ShotInHand | None:
    """Give the latest shot, if more pieces may still belong to it, complete or not."""
    checks = checks_of(view, run.id, _LOOKED_AT)
    last = next((check for check in reversed(checks) if check.rechecks == rechecks), None)
    begun = None if last is None or _is_over(view, run, last) else _begun(view, part, last, checks)
    if last is None or begun is None or rechecks or not (begun.shot.in_turn or begun.shot.not_due):
        return begun
    # A fail elsewhere may have come since it began, and needs more than it asks for.
    if not last.failed_at and not standing_of_run(view, run).to_answer.isdisjoint(last.sampled):
        return None
    return replace(begun, following=new_shot(view, run, part, None)) if last.complete else begun


def named_shot(view: Reader, run: Entry[Run], part: Part, shot_id: UUID, rechecks: UUID | None) -> ShotInHand:
    """Give the shot of this id, or begin it. A station names its shot, so that it stops when that is complete."""
    checks = checks_of(view, run.id, _LOOKED_AT)
    check = next((each for each in checks if each.id == shot_id), None)
    if check is None and not shot_records(view, shot_id, 1):
        return new_shot(view, run, part, rechecks, shot_id)
    begun = None if check is None or _is_over(view, run, check) else _begun(view, part, check, checks)
    if begun is None:
        raise Conflict("This check is over. Scan the run to start another.")
    return begun
