"""Every kind of report falls with what it rests on, and one that is made afterwards says so."""

import io
import re

import openpyxl
import pytest

from inspect_svc.features.documents.kinds import report_kinds
from inspect_svc.features.plant.queries import today
from tests.support.bench_checks import finished_check
from tests.support.desk import file_of
from tests.support.plant import BORE, PART
from tests.support.press import BAD, GOOD, Press
from tests.support.reference import DATA, pages_of

WHY = {"reason": "As noted."}
MATE = {"teeth": 40, "tooth_thickness": {"min": 1.5, "max": 1.52}, "expansion": 100}
APPLICATION = {"mate": MATE, "center_distance": {"min": 36.1, "max": 36.15}, "torque": 1, "face_width": 6}


# Each makes a subject from rolls with gauge G-1, and gives it with one of those rolls and its page.
def a_roll(desk):
    roll = desk.roll(None)["id"]
    return roll, roll, f"/inspections/{roll}"


def a_lot(desk):
    lot = desk.lot("L", sample_size=4)
    rolls = [desk.roll("L", cavity=cavity)["id"] for cavity in (1, 2, 3, 4)]
    desk.release(lot)
    return lot, rolls[0], f"/lots/{lot}"


def a_part(desk):
    return desk.plant.revision.id, a_lot(desk)[1], f"/parts/{desk.plant.revision.id}/cavities"


def a_shipment(desk):
    roll = a_lot(desk)[1]
    return (shipment := desk.ship("S-1", "L")), roll, f"/shipments/{shipment}"


def a_review(desk):
    lot, roll, _ = a_lot(desk)
    review = desk.post("/reviews", of=lot, application=APPLICATION)["id"]
    return review, roll, f"/reviews/{review}"


def a_held_run(desk):
    press = Press(desk).going()
    roll = press.shot(BAD, GOOD, GOOD, GOOD)[0]["id"]
    report = desk.post("/nonconformances", of=press.id, problem="Off center.")["id"]
    return report, roll, f"/nonconformances/{report}"


def a_study(desk):
    study = desk.post("/studies", name="S", gauge="G-1", part="T-1", gears=2, appraisers="Day", trials=2)[
        "id"
    ]
    steps = desk.get(f"/studies/{study}")["document"]["steps"]
    rolls = [
        desk.roll(None, 0.03 + 0.002 * place, study={"id": study} | step) for place, step in enumerate(steps)
    ]
    return study, rolls[0]["id"], f"/studies/{study}"


def a_wear_study(desk):
    wear = desk.post("/wear-studies", name="Wear", part="T-1", gears=1, test="Dry.")
    gears = (wear["document"]["control"], *wear["document"]["gears"])
    steps = ({"id": wear["id"], "gear": gear, "cycles": cycles} for cycles in (0, 9000) for gear in gears)
    rolls = [desk.roll(None, study=step) for step in steps]
    return wear["id"], rolls[0]["id"], f"/wear-studies/{wear['id']}"


def a_bench_check(desk):
    desk.plant.station(remote=True)
    check = finished_check(desk, speed=False, reverse=False)
    desk.post(f"/bench-checks/{check}/sign")
    return check, desk.get("/inspections")["items"][0]["id"], f"/bench-checks/{check}"


def a_run(desk):
    press = Press(desk)
    return press.id, press.shot()[0]["id"], f"/runs/{press.id}/process-study"


def a_comparison(desk):
    found = desk.post("/comparisons", name="C", part="T-1", gauge="G-1", other="Acme", gears=3)
    study = desk.get(f"/studies/{found['document']['sides'][0]['study_id']}")
    rolls = [desk.roll(None, study={"id": study["id"]} | step) for step in study["document"]["steps"]]
    desk.post(f"/comparisons/{found['id']}/values", file=file_of("Piece,TCE\n1,0.041\n2,0.042\n3,0.040\n"))
    return found["id"], rolls[0]["id"], f"/studies/comparisons/{found['id']}"


MEASURED = {
    "process_study": a_run,
    "comparison": a_comparison,
    "inspection": a_roll,
    "lot": a_lot,
    "certificate": a_lot,
    "first_article": a_lot,
    "capability": a_part,
    "toolroom": a_part,
    "shipment": a_shipment,
    "review": a_review,
    "nonconformance": a_held_run,
    "study": a_study,
    "wear": a_wear_study,
    "bench_check": a_bench_check,
}


def test_every_kind_that_rests_on_measurements_is_tried_here():
    assert set(report_kinds()) == {*MEASURED, "audit", "attribute_study"}


@pytest.mark.slow
@pytest.mark.parametrize("kind", MEASURED)
def test_a_report_falls_with_its_gauge_or_a_void_and_a_later_one_says_so(desk, kind):
    subject, roll, page = MEASURED[kind](desk)
    assert "IN DOUBT" not in desk.issue(subject, kind) + desk.page(page)
    first = desk.number
    desk.roll(None)
    desk.calibrate(desk.plant.blocks, "out_and_adjusted")
    assert desk.standing() == ""

    finding = desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    assert "G-1" in desk.standing()
    assert "out of tolerance" in desk.page(page)
    assert first in desk.get(f"/look-backs/{finding}")["reach"]["reports"]
    if report_kinds()[kind].is_certificate:
        assert "out of tolerance" in desk.refusal("/reports", kind=kind, of=subject, **WHY)
    else:
        draft = " ".join(pages_of(desk.get("/draft", kind=kind, of=subject)))
        assert "out of tolerance" in draft
        assert not {"PASS", "CONFORMS", "RELEASED", "ACCEPTABLE"} & set(draft.split())

    desk.post(f"/calibrations/{finding}/void", reason="It was another gauge's certificate.")
    assert desk.standing() == ""
    desk.post(f"/inspections/{roll}/void", reason="The wrong gear.")
    assert desk.standing()
    assert desk.standing() in desk.page(f"/reports/{first}")


def test_a_report_that_is_issued_in_doubt_is_marked_and_does_not_hold(desk):
    roll = desk.roll(None)["id"]
    desk.calibrate(desk.plant.master, "out_of_tolerance")
    assert "marked as in doubt" in desk.page(f"/issue/inspection/{roll}")
    text = desk.issue(roll, "inspection")
    assert "IN DOUBT The calibration of M-48 was put in doubt" in text
    assert "PASS" not in text
    assert "M-48" in desk.standing()


def test_charts_workbooks_and_measurements_say_that_their_gauge_is_in_doubt(desk):
    revision = desk.plant.part(PART | {"revision": "B", "characteristic": [BORE]}).id
    desk.lot("L", [GOOD] * 3)
    bore = desk.measure("L", "Bore", 6.02)["id"]
    part = f"/parts/{revision}"
    assert desk.get(f"{part}/process")["doubts"] == []
    desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    workbook = openpyxl.load_workbook(io.BytesIO(desk.get("/workbook", kind="capability", of=revision)))
    for text in (
        desk.page(f"{part}/process"),
        desk.page(f"/measurements/{bore}"),
        *pages_of(desk.get(f"{part}/process/pdf"))[:1],
        *desk.get(f"{part}/process")["doubts"],
        str(desk.get(f"{part}/cavities")["doubts"]),
        str(list(workbook.worksheets[1].values)),
    ):
        assert "G-1 was put in doubt" in text


def test_lists_and_runs_mark_what_is_in_doubt(desk):
    press = Press(desk).going()
    lot = a_lot(desk)[0]
    finding = desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    desk.roll(None)
    assert desk.page("/inspections").count("in doubt") == 8
    assert "Some of its checks are in doubt" in desk.page(f"/runs/{press.id}")
    desk.post(f"/look-backs/{finding}/decisions", lot_id=lot, action="no_effect", **WHY)
    assert desk.page("/inspections").count("in doubt") == 4


def test_a_study_from_a_file_falls_with_its_gauge(desk):
    file = file_of((DATA / "aiag_grr.csv").read_bytes())
    desk.issue(desk.post("/studies", name="AIAG", gauge="G-1", part="T-1", file=file)["id"], "study")
    assert desk.standing() == ""
    finding = desk.calibrate(desk.plant.gauge, "out_of_tolerance")
    assert "G-1" in desk.standing()
    assert desk.get(f"/look-backs/{finding}")["reach"]["reports"] == [desk.number]


def test_a_toolroom_sheet_rests_on_the_rolls_that_it_used_and_no_others(desk):
    oldest, *used = (desk.roll(None, cavity=1)["id"] for _ in range(13))  # it takes a cavity's latest 12
    desk.issue(desk.plant.revision.id, "toolroom")
    desk.post(f"/inspections/{oldest}/void", **WHY)
    assert desk.standing() == ""
    desk.post(f"/inspections/{used[0]}/void", **WHY)
    assert "voided" in desk.standing()


def test_only_a_look_back_of_no_effect_makes_a_certificate_and_its_rolls_valid_again(desk):
    lot, roll, _ = a_lot(desk)
    desk.issue(roll, "inspection")
    of_the_roll = desk.number
    desk.issue(lot)
    decisions = f"/look-backs/{desk.calibrate(desk.plant.gauge, 'out_and_adjusted')}/decisions"
    desk.post(decisions, lot_id=lot, action="customer_notified", **WHY)
    assert "Issue a correction" in desk.standing()
    assert "G-1" in desk.standing(of_the_roll)
    desk.post(decisions, lot_id=lot, action="no_effect", **WHY)
    assert desk.standing() == desk.standing(of_the_roll) == ""


def test_a_roll_that_was_replaced_and_a_report_that_was_corrected_do_not_hold(desk):
    desk.lot("L")
    roll = desk.roll("L")["id"]
    desk.issue(roll, "inspection")
    first = desk.number
    desk.issue(roll, "inspection", reason="The logo was wrong.")
    assert (desk.standing(first), desk.standing()) == (f"It was corrected by report {desk.number}.", "")
    desk.roll("L", BAD, piece=1)
    assert "replaced" in desk.standing()


def test_a_review_is_in_doubt_once_its_lot_has_other_gears(desk):
    lot = desk.lot("L", [GOOD, GOOD])
    desk.issue(desk.post("/reviews", of=lot, application=APPLICATION)["id"], "review")
    desk.roll("L", BAD)
    assert "Make a new review" in desk.standing()


def test_an_audit_report_is_out_of_date_once_a_finding_is_closed(desk):
    day = str(desk.plant.see(today))
    audit = desk.post(f"/suppliers/{desk.plant.supplier}/audits", on=day, auditor="Pat", scope="Molds.")["id"]
    worn = {"text": "Worn pin.", "action": "Replace it.", "owner": "Toolroom", "due": day}
    finding = desk.post(f"/audits/{audit}/findings", **worn)["id"]
    desk.issue(audit, "audit")
    assert desk.standing() == ""
    desk.post(f"/findings/{finding}/closure", **WHY)
    assert "changed since" in desk.standing()


def test_a_lots_report_is_out_of_date_when_its_run_makes_it_suspect(desk):
    press = Press(desk).going()
    lot = press.lot("L")
    desk.issue(lot, "lot")
    press.shot(BAD, GOOD, GOOD, GOOD)
    assert "changed since" in desk.standing()


def test_a_certificate_tells_of_a_look_back_that_had_an_effect(desk):
    lot = desk.certified("L")
    decisions = f"/look-backs/{desk.calibrate(desk.plant.gauge, 'out_and_adjusted')}/decisions"
    desk.post(decisions, lot_id=lot, action="customer_notified", **WHY)
    assert re.search("G-1, which was found out of tolerance.*: customer notified", desk.issue(lot, **WHY))


@pytest.mark.parametrize("kind", ["lot", "nonconformance", "first_article"])
def test_a_report_that_says_in_doubt_is_out_of_date_once_the_doubt_is_gone(desk, kind):
    lot = desk.lot("L", [BAD])
    subject = (
        desk.post("/nonconformances", of=lot, problem="Runout.")["id"] if kind == "nonconformance" else lot
    )
    finding = desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    assert desk.issue(subject, kind).count("G-1 was put in doubt") == 1
    assert "G-1" in desk.standing()
    desk.post(f"/calibrations/{finding}/void", reason="It was another gauge's certificate.")
    assert "changed since" in desk.standing()


def test_later_fails_and_sorts_put_the_reports_that_lack_them_out_of_date(desk):
    desk.issue(a_held_run(desk)[0], "nonconformance")
    desk.roll(None, BAD, run="R-1")
    assert "changed since" in desk.standing()
    lot = a_lot(desk)[0]
    desk.ship("S-1", "L")
    desk.issue(lot, "lot")
    desk.post("/nonconformances", of=lot, problem="Flash.", sorted=500, found_bad=450)
    assert "changed since" in desk.standing()
