"""A plant works and errs at random for days, and every claim's standing is compared with a plain model's."""

import random
from dataclasses import dataclass, field
from itertools import count

import pytest

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import Desk

SIZE, SAMPLE = 100, 2
GAUGES, RESINS, CUSTOMERS = ("G-1", "G-2"), ("R-1", "R-2"), ("Motors", "Clocks")
WHY = {"reason": "As noted."}


@dataclass(eq=False)
class Roll:
    id: str
    piece: int
    good: bool
    finding: str | None = None  # the calibration that found its gauge out of tolerance
    void: bool = False


@dataclass(eq=False)
class Lot:
    id: str
    number: str
    resin: str
    customer: str
    rolls: list = field(default_factory=list)
    ruling: str | None = None
    decisions: int = 0
    ever_released: bool = False
    edits: int = 0  # of any kind
    look_backs: dict = field(default_factory=dict)  # by finding: its decisions, oldest first
    sorts: list = field(default_factory=lambda: [0])  # what each version of its sort found bad
    report: str | None = None  # of the nonconformance
    told: dict = field(default_factory=dict)  # by customer: the news, each time

    @property
    def gears(self):
        return {roll.piece: roll for roll in self.rolls if not roll.void}

    @property
    def good(self):
        return SIZE - sum(not roll.good for roll in self.gears.values()) - self.sorts[-1]

    @property
    def findings(self):
        """Each look-back that takes it in, with the decision in force."""
        found = {roll.finding for roll in self.gears.values() if roll.finding}
        last = {finding: actions[-1] for finding, actions in self.look_backs.items()}
        return {each: last.get(each) for each in found} | {
            each: "recalled" for each in last if last[each] == "recalled"
        }

    def doubts(self, roll):
        return roll.void or (roll.finding is not None and self.findings[roll.finding] != "no_effect")


@dataclass
class Shipment:
    id: str
    lot: Lot
    customer: str
    quantity: int
    withdrawn: bool = False


@dataclass
class Report:
    number: str
    kind: str
    subject: object
    said: object
    was_sound: bool


class Works:
    """Each action is tried whether or not it is allowed, and must be refused just when the model says so."""

    def __init__(self, desk, seed):
        self.desk, self.random, self.numbers = desk, random.Random(seed), count(1)
        self.gauges = {"G-1": desk.plant.gauge, "G-2": desk.plant.equipment("gauge", "G-2")}
        self.unchecked = {name: [] for name in GAUGES}
        self.lots, self.shipments, self.reports, self.quarantines = [], [], [], {}
        self.seen = set()

    # What is so.

    def obstacles(self, lot):
        found = {"quarantine" for named in self.quarantines.values() if named in (lot.number, lot.resin)}
        found |= {
            "recalled" if action else "look_back"
            for action in lot.findings.values()
            if action in (None, "recalled")
        }
        if not all(roll.good for roll in lot.gears.values()):
            return found | {"fail"}
        return found | ({"incomplete"} if len(lot.gears) < SAMPLE else set())

    def is_valid(self, lot):
        return lot.ruling == "released" and not self.obstacles(lot)

    def shipped(self, lot):
        return [each for each in self.shipments if each.lot is lot and not each.withdrawn]

    def left(self, lot):
        return lot.good - sum(each.quantity for each in self.shipped(lot))

    def causes(self, lot):
        holds = {each for each, named in self.quarantines.items() if named in (lot.number, lot.resin)}
        findings = {each for each, action in lot.findings.items() if action in (None, "recalled")}
        return self.obstacles(lot) | holds | findings

    def news(self, lot):
        found = {-self.left(lot)} if self.left(lot) < 0 else set()
        if lot.ever_released and not self.is_valid(lot):
            found |= {f"decision {lot.decisions}", *(self.causes(lot) if lot.ruling == "released" else ())}
        return found

    def untold(self, lot):
        have = {each.customer for each in self.shipped(lot)}
        have |= {lot.customer for each in self.reports if each.kind == "certificate" and each.subject is lot}
        news = self.news(lot)
        return {name for name in have if news and not any(news <= told for told in lot.told.get(name, ()))}

    def is_sound(self, kind, subject, said=None):
        """Whether nothing that a report rests on is at fault."""
        match kind:
            case "certificate":
                return self.is_valid(subject) and all(
                    each.customer == subject.customer for each in self.shipped(subject)
                )
            case "shipment":
                return self.is_valid(subject.lot) and not subject.withdrawn and self.left(subject.lot) >= 0
            case "lot":
                return not self.obstacles(subject) & {"look_back", "recalled"}
            case "inspection":
                return not subject[0].doubts(subject[1])
            case "capability":
                return not any(lot.doubts(roll) for lot, roll in said)
        return True

    def says(self, kind, subject):
        """All that a report states, which must stay as it is."""
        if kind == "inspection":
            return None
        if kind == "capability":
            return [(lot, roll) for lot in self.lots for roll in lot.gears.values()]
        lot = subject.lot if kind == "shipment" else subject
        decided = {each: (len(lot.look_backs.get(each, ())), action) for each, action in lot.findings.items()}
        if kind == "lot":
            return lot.edits, decided, self.obstacles(lot), self.left(lot) < 0 and (lot.good, self.left(lot))
        return lot.edits, len(lot.sorts), {each for each in decided.items() if each[1][1] == "reinspected"}

    def holds(self, report):
        kind, subject = report.kind, report.subject
        latest = [each for each in self.reports if each.kind == kind and each.subject == subject][-1]
        now = self.says(kind, subject)
        if kind in ("certificate", "shipment"):
            is_current = now[:2] == report.said[:2] and now[2] <= report.said[2]
        else:
            is_current = kind == "capability" or now == report.said
        return (
            latest is report and is_current and report.was_sound and self.is_sound(kind, subject, report.said)
        )

    # What people do.

    def tried(self, allowed, path, **body):
        reply = self.desk.send(path, **body)
        assert reply.status_code in ((200,) if allowed else (409, 422)), (path, body, reply.text)
        return reply.json if allowed else None

    def open(self, _):
        number, resin, customer = (
            f"L-{next(self.numbers)}",
            self.random.choice(RESINS),
            self.random.choice(CUSTOMERS),
        )
        made = self.desk.lot(number, size=SIZE, sample_size=SAMPLE, resin_lot=resin, customer=customer)
        self.lots.append(lot := Lot(made, number, resin, customer))
        for action in (self.roll, self.roll, self.release, self.ship, self.issue, self.issue):
            action(lot)

    def roll(self, lot):
        good, gauge = self.random.random() < 0.93, self.random.choice(GAUGES)
        job = self.desk.job(lot.number, 0.04 if good else 0.1, gauge=gauge)
        if made := self.tried(lot.ruling is None and len(lot.gears) < SAMPLE, "/inspections", **job):
            lot.rolls.append(Roll(made["id"], made["piece"], good))
            lot.edits += 1
            self.unchecked[gauge].append(lot.rolls[-1])

    def void(self, lot):
        roll = self.random.choice(lot.rolls)
        if self.tried(not roll.void, f"/inspections/{roll.id}/void", **WHY):
            roll.void = True
            lot.edits += 1

    def decide(self, lot, ruling):
        earlier = self.desk.get(f"/lots/{lot.id}")["decision"]
        allowed = ruling == "rejected" or not self.obstacles(lot)
        if self.tried(
            allowed, f"/lots/{lot.id}/decision", ruling=ruling, replaces=earlier and earlier["id"], **WHY
        ):
            self.decided(lot, ruling)

    def decided(self, lot, ruling):
        lot.ruling = ruling
        lot.ever_released |= ruling == "released"
        lot.edits += 1
        lot.decisions += 1

    def release(self, lot):
        self.decide(lot, "released")

    def reject(self, lot):
        self.decide(lot, "rejected")

    def reopen(self, lot):
        if self.tried(lot.ruling is not None, f"/lots/{lot.id}/reopen", **WHY):
            self.decided(lot, None)

    def ship(self, lot):
        customer = self.random.choice([lot.customer] * 2 + list(CUSTOMERS))
        quantity = self.random.choice((30, 60, 95))
        keys = {
            "number": f"S-{next(self.numbers)}",
            "customer": customer,
            "lots": [{"lot": lot.number, "quantity": quantity}],
        }
        if made := self.tried(self.is_valid(lot) and quantity <= self.left(lot), "/shipments", **keys):
            self.shipments.append(Shipment(made["id"], lot, customer, quantity))

    def withdraw(self, lot):
        for each in self.shipped(lot)[:1]:
            each.withdrawn = bool(self.tried(True, f"/shipments/{each.id}/withdraw", **WHY))

    def sort(self, lot):
        bad = self.random.choice((0, 10, 50))
        counts = {"problem": "Flash.", "sorted": 90, "found_bad": bad}
        if lot.report:
            assert self.desk.put(f"/nonconformances/{lot.report}", **counts).status_code == 200
        elif lot.ever_released:
            lot.report = self.desk.post("/nonconformances", of=lot.id, **counts)["id"]
        if lot.report and bad != lot.sorts[-1]:
            lot.sorts.append(bad)

    def calibrate(self, _):
        """On a day of its own, so that it is plain which rolls came before it."""
        gauge, is_out = self.random.choice(GAUGES), self.random.random() < 0.6
        self.desk.plant.later(days=1)
        made = self.desk.calibrate(self.gauges[gauge], "out_and_adjusted" if is_out else "in_tolerance")
        self.desk.plant.later(days=1)
        self.desk.web = self.desk.site.signed_in("admin")
        for roll in self.unchecked[gauge] if is_out else ():
            roll.finding = made
        self.unchecked[gauge] = []

    def look_back(self, lot):
        action = self.random.choice(("no_effect", "no_effect", "reinspected", "recalled"))
        for finding in lot.findings:
            self.desk.post(f"/look-backs/{finding}/decisions", lot_id=lot.id, action=action, **WHY)
            lot.look_backs.setdefault(finding, []).append(action)

    def hold(self, lot):
        named = self.random.choice((lot.number, lot.resin))
        keys = {"resin_lot": named} if named in RESINS else {"lots": [named]}
        self.quarantines[self.desk.post("/quarantines", **keys, **WHY)["id"]] = named

    def lift(self, _):
        for quarantine in list(self.quarantines)[:1]:
            self.desk.post(f"/quarantines/{quarantine}/lift", **WHY)
            del self.quarantines[quarantine]

    def tell(self, lot):
        name = self.random.choice(CUSTOMERS)
        if self.tried(name in self.untold(lot), f"/lots/{lot.id}/notices", customer=name, **WHY):
            lot.told.setdefault(name, []).append(self.news(lot))

    def issue(self, lot):
        roll = self.random.choice(lot.rolls)
        subjects = [("certificate", lot, lot.id), ("lot", lot, lot.id), ("inspection", (lot, roll), roll.id)]
        subjects += [("shipment", each, each.id) for each in self.shipments if each.lot is lot]
        subjects.append(("capability", None, self.desk.plant.revision.id))
        kind, subject, of = self.random.choice(subjects)
        allowed = kind not in ("certificate", "shipment") or self.is_sound(kind, subject)
        if made := self.tried(allowed, "/reports", kind=kind, of=of, **WHY):
            said = self.says(kind, subject)
            self.reports.append(
                Report(made["document"]["number"], kind, subject, said, self.is_sound(kind, subject, said))
            )

    def step(self):
        weights = {
            "open": 2,
            "roll": 2,
            "void": 1,
            "release": 3,
            "reject": 1,
            "reopen": 1,
            "ship": 2,
            "withdraw": 1,
        }
        weights |= {"sort": 2, "calibrate": 2, "look_back": 4, "hold": 1, "lift": 3, "tell": 3, "issue": 10}
        (name,) = self.random.choices(list(weights), list(weights.values())) if self.lots else ["open"]
        getattr(self, name)(self.random.choice(self.lots[-3:] or [None]))
        return name

    def compare(self, after):
        desk = self.desk
        home = desk.web.get("/").text.partition("First-pass yield")[0]
        rows = {each["id"]: each for each in desk.get("/lots")["items"]}
        for lot in self.lots:
            holds = self.is_valid(lot) if lot.ever_released else None
            assert rows[lot.id]["holds"] == holds, after
            assert set(desk.get(f"/lots/{lot.id}")["untold"]) == self.untold(lot), after
            if self.untold(lot) or (holds is False and lot.ruling != "rejected"):
                assert lot.id in home, after
            self.seen.add(("untold", bool(self.untold(lot))))
        doubts = {each["id"]: each["doubt"] for each in desk.get("/shipments")["items"]}
        assert {each.id: self.is_sound("shipment", each) for each in self.shipments} == {
            shipment: doubt is None for shipment, doubt in doubts.items()
        }, after
        for report in self.reports:
            reasons = desk.standing(report.number)
            assert (not reasons) == self.holds(report), (after, report.kind, reasons)
            self.seen.add((report.kind, not reasons))


@pytest.mark.slow
def test_every_claim_stands_as_the_model_says(new_site, tmp_path):
    seen = set()
    for seed in range(3):
        desk = Desk(new_site(tmp_path / str(seed)).set_up())
        works = Works(desk, seed)
        for place in range(70):
            works.compare(f"seed {seed}, step {place}: {works.step()}")
        assert verify_ledger(desk.plant.store).problem is None
        seen |= works.seen
    kinds = ("certificate", "shipment", "lot", "inspection", "capability", "untold")
    assert seen == {(kind, holds) for kind in kinds for holds in (True, False)}
