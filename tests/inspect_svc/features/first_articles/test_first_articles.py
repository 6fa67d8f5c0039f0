"""First articles, against planted values."""

from pytest import approx

from tests.support.paperwork import DRAWN, doubt_of, sheet_of
from tests.support.plant import BORE, FLASH, PART
from tests.support.press import BAD, Press


def test_first_article_results_go_by_balloon_and_cavity(desk):
    quality = PART["quality"] | {"balloon": 10}
    desk.plant.part(DRAWN | {"quality": quality, "mold": {"cavities": 2}, "characteristic": [FLASH, BORE]})
    press = Press(desk)
    press.shot(0.031, 0.033)
    for bore in (6.011, 6.022):
        desk.measure("", "No flash", good=True, run="R-1")
        assert "NOT COMPLETE" in desk.issue(press.id, "first_article", reason="More was measured.")
        desk.measure("", "Bore", bore, run="R-1")
    press.did("signed_off")
    press.shot(BAD)
    text = desk.issue(press.id, "first_article", reason="Whole.")
    assert "CONFORMS" in text
    assert (
        "3 Bore 6.000 to 6.050 mm G-1 2 6.0220 mm pass 10 Total composite error max 0.080 mm G-1, M-48 1 0.0310 mm"
        in text
    )
    rows = sheet_of(desk.get("/workbook", kind="first_article", of=press.id))
    assert [(row["Balloon"], row["Cavity"], row["Value"]) for row in rows[:2]] == [
        ("3", 1, 6.011),
        ("3", 2, 6.022),
    ]
    assert rows[-1]["Value"] == "good"
    assert rows[6]["Highest value"] - rows[6]["Value"] == approx(0.031, abs=2e-4)
    assert "NONCONFORMING" in desk.issue(desk.lot("A", [BAD]), "first_article")


def test_a_first_article_and_a_capability_report_fall_with_their_gauge_or_a_record(desk):
    revision, press = desk.plant.part(DRAWN).id, Press(desk)
    first = press.shot()
    assert "CONFORMS" in desk.issue(press.id, "first_article")
    desk.issue(revision, "capability")
    press.did("signed_off")
    press.shot()
    assert doubt_of(desk, press.id) is doubt_of(desk, revision) is None
    desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    assert "G-1 was put in doubt" in doubt_of(desk, press.id)
    assert "G-1 was put in doubt" in doubt_of(desk, revision)
    assert "IN DOUBT" in desk.issue(press.id, "first_article", reason="The gauge.")
    desk.post(f"/inspections/{first[0]['id']}/void", reason="Wrong gear.")
    assert all(each["doubt"] for each in desk.get("/reports", of=press.id)["items"])
