"""Each mistake in a lot, a calibration or a name can be taken back, and the history shows it."""

from datetime import timedelta
from uuid import UUID

import pytest

from inspect_svc.features.lots.models import Amendment
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.ledger.entries import Writer
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import readings
from tests.support.lots import BAD, GOOD, assert_no_longer_holds
from tests.support.plant import PART


@pytest.mark.slow
def test_a_corrected_certificate_prints_the_corrected_text(desk):
    lot, revision = desk.certified("A", customer="Exampel Inc.", order="PO-1"), desk.plant.revision.id
    first = desk.number
    desk.post(
        f"/lots/{lot}/amendments",
        customer="Example Inc.",
        order="",
        press="P4",
        size="5,000",
        reason="Typos.",
    )
    desk.release(lot, replaces=desk.get(f"/lots/{lot}")["decision"]["id"], reason="It was 5,000 all along.")
    desk.post(f"/parts/{revision}/name", name="Idler gear", reason="It had none.")
    desk.api.put(f"/api/v1/suppliers/{desk.plant.supplier}", json={"name": "Acme Molding"})
    assert "Issue a correction" in desk.page(f"/reports/{first}")
    text = desk.issue(lot, reason="Typos.")
    for words in ("Example Inc.", "P4", "3 of 5,000", "T-1 rev. A, Idler gear", "Acme Molding", first):
        assert words in text
    assert "Exampel" not in text
    assert "PO-1" not in text
    assert "changed since" not in desk.page(f"/reports/{desk.number}")
    assert "customer from Exampel Inc. to Example Inc.; order from PO-1 to none" in desk.page(f"/lots/{lot}")
    assert "Idler gear" in desk.issue(desk.get("/inspections")["items"][0]["id"], "inspection")
    assert desk.get(f"/parts/{revision}")["state"] == "approved"
    assert desk.get(f"/lots/{lot}")["holds"] is True


def test_a_larger_lot_needs_a_larger_sample_and_gets_it_when_reopened(desk):
    # By the c=0 table at AQL 10: 2 pieces of a lot of 2, and 3 of 26 to 50.
    lot = desk.certified("A", [GOOD] * 2, scheme="c0", aql="10", size=2, sample_size=None)
    desk.post(f"/lots/{lot}/amendments", size=30, reason="A typo.")
    assert_no_longer_holds(desk, lot, "Reopen the lot, and finish the sample")
    assert "decided" in desk.refusal("/inspections", **desk.job("A"))
    assert desk.post(f"/lots/{lot}/reopen", reason="One more piece.")["state"] == "open"
    assert "open already" in desk.refusal(f"/lots/{lot}/reopen", reason="Twice.")
    assert "was reopened" in desk.page("/")
    desk.roll("A")
    assert "needs a reason" in desk.refusal(f"/lots/{lot}/decision", ruling="released")
    assert desk.release(lot, reason="The sample is whole.")["holds"] is True
    assert "3 of 30" in desk.issue(lot, reason="The size was wrong.")


def test_a_smaller_sample_does_not_lose_a_fail(desk):
    lot = desk.lot("A", [GOOD, GOOD, BAD])
    assert "cannot be eased" in desk.refusal(f"/lots/{lot}/amendments", sample_size=2, reason="Less.")
    # As 1.1.0 could store it.
    old = desk.plant.see(lot_of, UUID(lot)).doc
    smaller = Amendment(**dict(old) | {"plan": old.plan.model_copy(update={"sample_size": 2})})
    desk.plant.do(Writer.append, smaller, UUID(lot))
    assert desk.get(f"/lots/{lot}")["state"] == "failed"
    assert "1 nonconforming" in desk.issue(lot, "lot")


def test_an_amendment_needs_a_change_a_reason_and_a_possible_time(desk):
    desk.plant.part(PART | {"revision": "B", "mold": {"wait_hours": 24}})
    now = desk.plant.store.clock()
    lot = desk.lot("A", [GOOD], molded_at=(now - timedelta(days=30)).isoformat())
    path = f"/lots/{lot}/amendments"
    assert "change nothing" in desk.refusal(path, size=500, reason="None.")
    assert "reason is missing" in desk.refusal(path, size=600)
    assert "Void those rolls" in desk.refusal(
        path, molded_at=(now - timedelta(hours=3)).isoformat(), reason="Month."
    )


def test_a_canceled_lot_gives_up_its_number_and_its_readings(desk):
    wrong, trace = desk.lot("A", sample_size=1), readings()
    desk.roll("A", trace=trace)
    assert desk.post(f"/lots/{wrong}/cancel", reason="Wrong supplier.")["state"] == "canceled"
    assert "canceled" in desk.refusal("/inspections", **desk.job("A"))
    assert "Reopen it" in desk.refusal(f"/lots/{wrong}/decision", ruling="released")
    right = desk.lot("A", sample_size=1)
    assert desk.roll("A", trace=trace)["counts"]
    assert "An earlier lot of this number: canceled" in desk.page(f"/lots/{right}/decide")
    assert "taken the number" in desk.refusal(f"/lots/{wrong}/reopen", reason="After all.")
    desk.post(f"/lots/{right}/cancel", reason="The first was right.")
    assert desk.post(f"/lots/{wrong}/reopen", reason="After all.")["state"] == "accepted"
    assert verify_ledger(desk.plant.store).problem is None


def test_a_fail_does_not_vanish_by_canceling(desk):
    assert "failed gears" in desk.refusal(f"/lots/{desk.lot('A', [BAD])}/cancel", reason="Start over.")


def test_a_voided_calibration_leaves_its_lots_in_doubt_until_the_right_one_is_entered(desk):
    lot = desk.certified("A")
    wrong = desk.get(f"/equipment/{desk.plant.gauge}")["calibrations"][0]["id"]
    desk.post(f"/calibrations/{wrong}/void", reason="The due date was mistyped.")
    assert "already void" in desk.refusal(f"/calibrations/{wrong}/void", reason="Twice.")
    assert desk.roll(None)["reasons"][0]["code"] == "unfit_equipment"
    assert_no_longer_holds(desk, lot, "was voided")
    desk.calibrate(desk.plant.gauge, ago=1, lasts=180)
    assert desk.get(f"/lots/{lot}")["holds"] is True
    assert "The due date was mistyped." in desk.page(f"/equipment/{desk.plant.gauge}")


def test_a_finding_on_the_wrong_gauge_is_voided(desk):
    lot, wrong = desk.certified("A"), desk.calibrate(desk.plant.gauge, "out_of_tolerance")
    desk.post(f"/calibrations/{wrong}/void", reason="It was another gauge.")
    assert desk.get(f"/lots/{lot}")["holds"] is True
    assert desk.roll(None)["verdict"] == "pass"


def test_a_look_back_is_decided_for_many_lots_or_for_none(desk):
    lots, untouched = [desk.certified(number) for number in "ABC"], desk.lot("D")
    path = f"/look-backs/{desk.calibrate(desk.plant.gauge, 'out_and_adjusted')}/decisions/many"
    assert "Lot D is not in" in desk.refusal(
        path, lot_ids=[*lots, untouched], action="no_effect", reason="Small."
    )
    assert len(desk.get("/lots", state="no_longer_holds")["items"]) == 3
    assert len(desk.post(path, lot_ids=lots[:2], action="no_effect", reason="Small.")["items"]) == 2
    assert [desk.get(f"/lots/{lot}")["holds"] for lot in lots] == [True, True, False]


@pytest.mark.parametrize(
    ("written", "size"),
    [("2.000", 2000), ("50,000", 50_000), ("1 200 000", 1_200_000), ("2.5", None), ("1,20", None)],
)
def test_a_lot_size_is_read_as_people_write_it(desk, gearqc, written, size):
    keys = {"number": "A", "part": "T-1", "size": written, "supplier": "Acme"}
    desk.site.post(desk.web, "/lots/new", "/lots/new", **keys)
    desk.send("/lots", **keys | {"number": "B"})
    assert [each["document"]["plan"]["lot_size"] for each in desk.get("/lots")["items"]] == (
        [size] * 2 if size else []
    )
    plan = gearqc("plan", "--scheme", "c0", "--aql", "1.0", "--lot-size", written)
    assert (f"of {size:,}." if size else "not a count") in plan.output


def test_search_finds_a_lot_by_all_that_is_known_of_it(desk):
    desk.lot("Other")
    lot = desk.certified("A", resin_lot="R-2611", order="PO 77", customer="Żółć Inc.", mold="M-9")
    desk.post(f"/lots/{lot}/amendments", press="Press 12", reason="Left out.")
    for text in ("r-26", "PO  77", "żółć", "m-9", "press 12", desk.number.lower()):
        assert [each["id"] for each in desk.get("/lots", q=text)["items"]] == [lot], text
    assert desk.get("/lots", q="%")["items"] == []
    assert "Download the PDF" in desk.page(f"/lots?q={desk.number}")


@pytest.mark.parametrize("recalled", [True, False])
def test_canceling_is_no_way_out_of_a_look_back(desk, recalled):
    lot = desk.lot("A", [0.04] * 3)
    found = desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    if recalled:
        desk.post(f"/look-backs/{found}/decisions", lot_id=lot, action="recalled", reason="Reads low.")
    assert "cannot be canceled" in desk.refusal(f"/lots/{lot}/cancel", reason="Gone.")


def test_readings_that_are_sent_again_stay_in_their_look_back(desk):
    desk.lot("A", sample_size=1)
    trace = readings()
    desk.post(f"/inspections/{desk.roll('A', trace=trace)['id']}/void", reason="Wrong lot.")
    desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    desk.plant.later(hours=1)
    lot = desk.lot("B", sample_size=1)
    assert desk.roll("B", trace=trace)["counts"]
    assert "look-back" in desk.refusal(f"/lots/{lot}/decision", ruling="released")
    assert verify_ledger(desk.plant.store).problem is None


def test_a_finding_looks_back_past_a_good_result_of_its_own_day(desk):
    lot = desk.certified("A")
    desk.plant.later(days=3)
    desk.calibrate(desk.plant.gauge)
    desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    assert desk.get(f"/lots/{lot}")["holds"] is False


def test_a_fail_that_went_to_the_wrong_lot_first_counts_once_it_is_void_there(desk):
    desk.lot("A")
    lot, trace = desk.lot("B", [0.04] * 2), readings(0.1)
    wrong = desk.roll("A", trace=trace)
    desk.roll("B", trace=trace)
    desk.post(f"/inspections/{wrong['id']}/void", reason="Wrong lot.")
    assert desk.get("/lots", q="B")["items"][0]["failed"] == 1
    assert "are void there. It counts against the lot." in desk.page(f"/lots/{lot}")
    desk.roll("B", trace=trace)
    assert desk.get(f"/lots/{lot}")["failed"] == 1
    assert verify_ledger(desk.plant.store).problem is None


def test_a_plan_is_not_eased_after_a_fail_and_a_certificate_tells_of_any_change(desk):
    failed, good = desk.lot("A", [0.1, 0.04, 0.04]), desk.lot("B", [0.04] * 2)
    assert "cannot be eased" in desk.refusal(f"/lots/{failed}/amendments", accept=1, reason="Why not.")
    desk.post(f"/lots/{good}/amendments", sample_size=2, reason="Agreed.")
    desk.release(good)
    assert "after inspection began, from Fixed sample: 3 pieces" in desk.issue(good)


def test_a_piece_that_once_failed_keeps_its_cavity(desk):
    desk.lot("A")
    desk.roll("A", 0.1, cavity=4)
    desk.roll("A", piece=1, reason="Dirt.")
    assert "its own cavity" in desk.refusal("/inspections", **desk.job("A", piece=1, cavity=1))


@pytest.mark.parametrize("size", ["2.00", "2.0000", "02.000"])
def test_a_count_with_decimals_is_refused(desk, size):
    assert "no decimals" in desk.refusal("/lots", number="A", part="T-1", supplier="Acme", size=size)


def test_a_hot_part_is_asked_about_and_a_void_leaves_the_screen(desk):
    station = desk.plant.station(port=None)
    desk.plant.set_bench(station)
    screen = f"/stations/{station}/screen"
    desk.site.post(desk.web, f"{screen}/touch", action="scan", text="T-1")
    assert (
        "If the number is °F"
        in desk.site.post(desk.web, f"/stations/{station}/options", part_temperature=68).text
    )

    def pass_a_gear():
        desk.site.post(desk.web, f"{screen}/dial", lowest=-0.02, highest=0.02, tooth_swing=0.01)
        assert desk.web.get(f"{screen}/state").json["panel"]["word"] == "PASS"

    pass_a_gear()
    desk.post(f"/inspections/{desk.get('/inspections')['items'][0]['id']}/void", reason="Wrong gear.")
    shown = desk.web.get(f"{screen}/state").json
    assert shown["panel"]["word"] == "READY"
    assert shown["recent"] == []
    pass_a_gear()
    desk.calibrate(desk.plant.gauge, "out_of_tolerance")
    assert desk.web.get(f"{screen}/state").json["panel"]["word"] == "NOT READY"
