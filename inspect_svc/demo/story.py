"""Four months in the demo plant: an off-center cavity, a drifting press, a rejected lot and an audit."""

from dataclasses import replace
from datetime import timedelta

from inspect_svc.demo.floor import GAUGE, OTHER_SUPPLIER, PRESS, SUPPLIER, Floor, Shaping, shaped
from inspect_svc.features.documents.actions import IssueForm, issue
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.lots.decisions import DecisionForm, LookBackForm, decide, decide_look_back
from inspect_svc.features.lots.look_backs import look_backs
from inspect_svc.features.plant.queries import today
from inspect_svc.features.reviews.actions import ReviewForm, make_review
from inspect_svc.features.runs.actions import Done, RunEventForm, RunForm, record_run_event, start_run
from inspect_svc.features.runs.models import Run
from inspect_svc.features.studies.actions import StudyForm, WearForm, start_study, start_wear_study
from inspect_svc.features.suppliers.actions import ClosureForm, add_finding, close_finding, record_audit
from inspect_svc.features.suppliers.models import AuditForm, FindingForm, Supplier
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.store import Store
from inspect_svc.progress import Progress
from instruments.virtual.gear import MoldedGear, Nick
from tolerances.record import StudyStep

_URL = "http://127.0.0.1:8000"
_WEEKS = 7


def _drive_gears(worst: float) -> Shaping:
    """Make the lots of drive gears. The core pin of cavity 3 is off center."""

    def shape(gear: MoldedGear, cavity: int) -> MoldedGear:
        wobble = (gear.seed * 37 % 21 - 10) / 10
        return (
            replace(gear, eccentricity=worst * (1 + 0.04 * wobble), high_point=115 + 6 * wobble)
            if cavity == 3
            else gear
        )

    return shape


def _pump_gears(shrunk: float) -> Shaping:
    return lambda gear, cavity: replace(gear, size=gear.size - shrunk)


def _nicked(gear: MoldedGear, cavity: int) -> MoldedGear:
    return replace(gear, nicks=(Nick(200, 0.04),)) if gear.seed % 5 == 0 else gear


def _production(floor: Floor, progress: Progress) -> None:
    for step in range(_WEEKS):
        progress(step, _WEEKS + 2)
        if step == 1:
            floor.calibrate(
                "Master 0.8-48", 112, "out_and_adjusted", "Runout 0.006 mm against 0.003 mm; arbor replaced."
            )
            floor.later(days=1)
        lot = floor.lot(f"A-{101 + step}", "PG-3280", SUPPLIER, _drive_gears(0.023))
        if floor.decide(lot) and step == _WEEKS - 1:
            for kind in ("lot", "certificate"):
                issue(floor.store, floor.actor("engineer"), IssueForm(), kind, lot.id, _URL)
        floor.decide(
            floor.lot(
                f"P-{201 + step}", "PM-0830", PRESS, _pump_gears(0.0065 * max(0, step - 3)), press=PRESS
            )
        )
        if step in (0, 4):
            floor.decide(
                floor.lot(
                    f"C-{301 + step}",
                    "CG-4816",
                    OTHER_SUPPLIER,
                    _nicked if step else shaped(),
                    scheme="fixed",
                    sample_size=6,
                )
            )
        floor.later(days=14)


def _look_back(floor: Floor) -> None:
    with floor.store.read() as view:
        found = look_backs(view)[0]
    reason = "The master's runout adds to the total error, so these gears are better than they measured."
    form = LookBackForm(lot_id=found.undecided[0], action="no_effect", reason=reason)
    floor.do("engineer", decide_look_back, form, found.cause.id)


def _deviation_and_audit(floor: Floor) -> None:
    lot = floor.lot("A-108", "PG-3280", SUPPLIER, _drive_gears(0.041))
    review = floor.do("engineer", make_review, ReviewForm(), lot.id)
    reason = "Cavity 3 is over on total error. The review shows backlash and contact to spare."
    floor.do(
        "engineer",
        decide,
        DecisionForm(ruling="use_as_is", reason=reason, review_id=review.id),
        lot.id,
    )
    issue(floor.store, floor.actor("engineer"), IssueForm(), "lot", lot.id, _URL)
    floor.later(days=2)
    with floor.store.read() as view:
        day = today(view)
    form = AuditForm(
        on=day, auditor="Demo auditor", scope="Mold maintenance and final inspection of PG-3280."
    )
    audit = floor.do("engineer", record_audit, form, floor.id_of(Supplier, SUPPLIER))
    for text, evidence, action, days in (
        ("Regrind is not recorded by lot.", "Three setup sheets.", "Add regrind to the setup sheet.", 3),
        (
            "The core pin of cavity 3 is worn.",
            "Toolroom sheet; lot A-108.",
            "Replace the pin and its bushing.",
            30,
        ),
    ):
        keys = {
            "text": text,
            "evidence": evidence,
            "action": action,
            "owner": "Supplier's toolroom",
            "due": day + timedelta(days),
        }
        finding = floor.do("engineer", add_finding, FindingForm.model_validate(keys), audit.id)
        if days == 3:
            floor.do(
                "engineer",
                close_finding,
                ClosureForm(reason="The new sheet was seen in use."),
                finding.id,
            )


def _studies(floor: Floor) -> None:
    floor.set_bench("PM-0830")
    form = StudyForm(
        name="Indicator G-1 on pump gears",
        gauge=GAUGE,
        part="PM-0830",
        gears=5,
        appraisers="Shift A, Shift B",
        trials=2,
    )
    study = floor.do("engineer", start_study, form)
    for step in study.doc.steps:
        job = Job(study=StudyStep(id=study.id, gear=step.gear))
        floor.roll(job, shaped(eccentricity=0.005 + 0.002 * int(step.gear)), seed=int(step.gear))
    test = "0.4 N·m at 1,800 rpm against steel, greased once."
    wear = floor.do(
        "engineer",
        start_wear_study,
        WearForm(name="Pump gear endurance", part="PM-0830", gears=2, test=test),
    )
    for millions in (0, 5, 10, 20):
        swelling = 0.0002 * millions
        for gear in range(3):
            worn = millions * (0.8 + 0.2 * gear) if gear else 0
            shape = shaped(size=0.01 + swelling - 0.0007 * worn, tooth_form=0.005 + 0.00015 * worn)
            floor.roll(Job(study=StudyStep(id=wear.id, gear="-", cycles=millions * 10**6)), shape, seed=gear)


def _presses(floor: Floor) -> None:
    """Play the last shift: one press is held, one is due, one runs well after a repair, and one awaits its sign-
    off.
    """

    def start(press: str, part: str, mold: str) -> Entry[Run]:
        form = RunForm(part=part, press=press, mold=mold, resin_lot="R-2291", check_hours=4)
        return floor.do("operator", start_run, form)

    def did(run: Entry[Run], kind: Done, reason: str = "") -> None:
        floor.later(minutes=5)
        floor.do("operator", record_run_event, RunEventForm(kind=kind, reason=reason), run.id)

    due = start("Press 2", "PM-0830", "M-0830-B")
    held = start("Press 1", "PG-3280", "M-3280-C")
    good = start(PRESS, "PM-0830", "M-0830")
    for run in (due, held, good):
        floor.shot(run, _pump_gears(0.012) if run is good else shaped())
        did(run, "signed_off")
    floor.later(hours=3.5)
    did(good, "adjusted", "Hold pressure raised by 5 %: the gears were running small.")
    floor.shot(good, shaped())
    floor.shot(held, _drive_gears(0.05))
    floor.shot(start("Press 3", "PM-0830", "M-0830-C"), shaped())


def tell_story(store: Store, passwords: dict[str, str], progress: Progress) -> None:
    floor = Floor(store)
    clock = store.clock
    floor.at(clock() - timedelta(days=14 * _WEEKS + 8))
    floor.set_up(passwords)
    _production(floor, progress)
    _look_back(floor)
    _deviation_and_audit(floor)
    progress(_WEEKS + 1, _WEEKS + 2)
    _studies(floor)
    floor.at(clock() - timedelta(hours=9))
    floor.lot("A-109", "PG-3280", SUPPLIER, _drive_gears(0.023), pieces=6)
    floor.at(clock() - timedelta(hours=5.5))
    _presses(floor)
    store.clock = clock
