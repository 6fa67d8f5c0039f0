"""Lots are opened, rolled, voided, amended, calibrated and decided at random, beside a plain model of them."""

import shutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import Desk
from tests.support.reference import pages_of
from tests.support.site import Site

SEEN = set()  # each state and holding that the runs reached
PICK = st.integers(0, 11)
WORDS = {"open": "OPEN", "accepted": "AWAITS DECISION", "failed": "FAILS THE PLAN"}


@dataclass
class Roll:
    id: str
    piece: int
    good: bool
    reason: bool
    void: bool = False


@dataclass
class Lot:
    id: str
    number: str
    size: int
    rolls: list = field(default_factory=list)
    ruling: str | None = None
    ever_released: bool = False
    certified: bool = False
    look_backs: dict = field(default_factory=dict)  # by finding: the rolls that it takes in, and its decision

    @property
    def gears(self):
        """Whether each piece is good."""
        found = {}
        for roll in self.rolls:
            if not roll.void and (found.get(roll.piece, True) or roll.reason):
                found[roll.piece] = roll.good
        return found

    @property
    def has_failed(self):
        return any(not (roll.good or roll.void) for roll in self.rolls)

    @property
    def state(self):
        if not all(self.gears.values()):
            return self.ruling or "failed"
        return self.ruling or ("accepted" if set(self.gears) >= set(range(1, self.size + 1)) else "open")

    @property
    def doubted(self):
        return any(
            action == "recalled" or (action is None and any(not roll.void for roll in rolls))
            for rolls, action in self.look_backs.values()
        )

    @property
    def sound(self):
        whole = set(self.gears) >= set(range(1, self.size + 1))
        return whole and all(self.gears.values()) and not self.doubted

    @property
    def holds(self):
        return (self.ruling == "released" and self.sound) if self.ever_released else None


class Lots(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.site = Site(self.folder / "data").set_up()
        self.desk, self.lots, self.since_check = Desk(self.site), [], []

    def teardown(self):
        try:
            assert verify_ledger(self.site.plant.store).problem is None
        finally:
            self.site.service.close()
            shutil.rmtree(self.folder)

    def pick(self, place):
        return self.lots[place % len(self.lots)]

    def tried(self, allowed, path, **body):
        reply = self.desk.send(path, **body)
        assert reply.status_code in ((200,) if allowed else (409, 422)), reply.text
        return reply.json if allowed else None

    @initialize()
    def a_certified_lot(self):
        self.open(2)
        for _ in range(2):
            self.roll(0, True)
        self.decide(0, "released")
        self.certify(0)

    @precondition(lambda self: len(self.lots) < 3)
    @rule(size=st.integers(1, 2))
    def open(self, size):
        number = f"L-{len(self.lots)}"
        self.lots.append(Lot(self.desk.lot(number, sample_size=size), number, size))

    def keep(self, lot, made, good, reason):
        lot.rolls.append(Roll(made["id"], made["piece"], good, reason))
        self.since_check.append((lot, lot.rolls[-1]))

    @rule(place=PICK, good=st.sampled_from([True, True, False]))
    def roll(self, place, good):
        lot = self.pick(place)
        wanted = lot.ruling is None and not set(lot.gears) >= set(range(1, lot.size + 1))
        if made := self.tried(wanted, "/inspections", **self.desk.job(lot.number, 0.04 if good else 0.1)):
            self.keep(lot, made, good, False)

    @rule(place=PICK, piece=st.integers(1, 2), good=st.booleans(), reason=st.booleans())
    def roll_again(self, place, piece, good, reason):
        lot = self.pick(place)
        allowed = lot.ruling is None and piece <= lot.size and (reason or lot.gears.get(piece, True))
        job = self.desk.job(lot.number, 0.04 if good else 0.1, piece=piece, reason="Dirt." if reason else "")
        if made := self.tried(allowed, "/inspections", **job):
            self.keep(lot, made, good, reason)

    @rule(place=PICK, which=PICK)
    def void(self, place, which):
        if rolls := self.pick(place).rolls:
            roll = rolls[which % len(rolls)]
            self.tried(not roll.void, f"/inspections/{roll.id}/void", reason="A mistake.")
            roll.void = True

    @rule(place=PICK, size=st.integers(1, 3))
    def amend(self, place, size):
        lot = self.pick(place)
        allowed = size != lot.size and lot.ruling != "canceled" and not (size < lot.size and lot.has_failed)
        if self.tried(allowed, f"/lots/{lot.id}/amendments", sample_size=size, reason="A typo."):
            lot.size = size

    @rule(in_tolerance=st.booleans())
    def calibrate(self, in_tolerance):
        """Always on a day of its own, so that it is plain which rolls came before it."""
        self.site.plant.later(days=1)
        found = self.desk.calibrate(
            self.site.plant.gauge, "in_tolerance" if in_tolerance else "out_and_adjusted"
        )
        self.site.plant.later(days=1)
        self.desk.web = self.site.signed_in("admin")
        for lot, roll in () if in_tolerance else self.since_check:
            lot.look_backs.setdefault(found, [[], None])[0].append(roll)
        self.since_check = []

    @rule(place=PICK, action=st.sampled_from(["no_effect", "recalled"]))
    def decide_look_backs(self, place, action):
        lot = self.pick(place)
        for found, each in lot.look_backs.items():
            listed = each[1] == "recalled" or any(not roll.void for roll in each[0])
            if self.tried(
                listed, f"/look-backs/{found}/decisions", lot_id=lot.id, action=action, reason="Looked."
            ):
                each[1] = action

    @rule(place=PICK, ruling=st.sampled_from(["released", "released", "rejected"]))
    def decide(self, place, ruling):
        lot = self.pick(place)
        earlier = self.desk.get(f"/lots/{lot.id}")["decision"]
        allowed = lot.ruling != "canceled" and (ruling == "rejected" or lot.sound)
        keys = {"ruling": ruling, "reason": "Decided.", "replaces": earlier and earlier["id"]}
        if self.tried(allowed, f"/lots/{lot.id}/decision", **keys):
            lot.ruling, lot.ever_released = ruling, lot.ever_released or ruling == "released"

    @rule(place=PICK)
    def cancel(self, place):
        lot = self.pick(place)
        if self.tried(
            lot.ruling != "canceled" and not (lot.has_failed or lot.doubted),
            f"/lots/{lot.id}/cancel",
            reason="No.",
        ):
            lot.ruling = "canceled"

    @rule(place=PICK)
    def reopen(self, place):
        lot = self.pick(place)
        self.tried(lot.ruling is not None, f"/lots/{lot.id}/reopen", reason="Again.")
        lot.ruling = None

    @rule(place=PICK)
    def certify(self, place):
        lot = self.pick(place)
        if self.tried(bool(lot.holds), "/reports", kind="certificate", of=lot.id, reason="Anew."):
            lot.certified = True

    @rule(place=PICK)
    def print_a_report(self, place):
        lot = self.pick(place)
        text = " ".join(pages_of(self.desk.get("/draft", kind="lot", of=lot.id))[0].split())
        assert ("no longer holds" in text) == (lot.holds is False)
        assert f"{list(lot.gears.values()).count(False)} nonconforming" in text

    @invariant()
    def every_view_agrees(self):
        listed, home = {each["id"]: each for each in self.desk.get("/lots")["items"]}, self.desk.page("/")
        for lot in self.lots:
            expected = {
                "state": lot.state,
                "holds": lot.holds,
                "failed": list(lot.gears.values()).count(False),
            }
            for shown in (self.desk.get(f"/lots/{lot.id}"), listed[lot.id]):
                assert {key: shown[key] for key in expected} == expected
            fallen = lot.holds is False
            word = (
                "SUSPENDED"
                if fallen and lot.ruling == "released"
                else WORDS.get(lot.state, lot.state.upper())
            )
            page = self.desk.page(f"/lots/{lot.id}")
            assert word in page
            assert ("no longer holds" in page) == fallen
            assert (f"Lot {lot.number} of" in home) == (
                lot.state == "failed" or (fallen and (lot.certified or lot.ruling in (None, "released")))
            )
            for report in self.desk.get("/reports", of=lot.id)["items"]:
                assert ("no longer holds" in (report["doubt"] or "")) == fallen
            SEEN.add((lot.state, lot.holds))
        assert len(self.desk.charted()) == sum(
            len(lot.gears) for lot in self.lots if lot.ruling != "canceled"
        )


@pytest.mark.slow
def test_no_certificate_stands_for_a_lot_that_the_model_rejects_and_every_view_agrees():
    run_state_machine_as_test(
        Lots, settings=settings(max_examples=8, stateful_step_count=25, phases=[Phase.generate])
    )
    assert {("released", True), ("released", False), ("open", None), ("canceled", False)} <= SEEN
