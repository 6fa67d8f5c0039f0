"""One selection feeds the charts, the advice, the reports and the exports."""

import csv
import io
from datetime import timedelta

import pytest
from pytest import approx

from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.models import ControlLimits
from inspect_svc.features.process.queries import ProcessQuery, chart_id
from inspect_svc.features.selections import queries
from tests.support.press import Press
from tests.support.reference import pages_of


def microns(desk, **query):
    return sorted({round(1000 * each / 5) * 5 for each in desk.charted(**query)})


def exported(desk, **query):
    return list(csv.DictReader(io.StringIO(desk.get("/export", **query).decode("utf-8-sig"))))


@pytest.fixture
def shop(desk):
    """Each source has a total error of its own."""
    runs = {
        "TRY": Press(desk, "TRY", press="Press 9", trial=True),
        "R-1": Press(desk, "R-1"),
        "R-2": Press(desk, "R-2", mold="M-2", press="Press 5"),
    }
    for run, total in zip(runs.values(), (0.1, 0.03, 0.04), strict=True):
        run.shot(*[total] * 4)
    desk.lot("A", [0.05] * 3, customer="Motors", resin_lot="RL-7")
    return runs


@pytest.mark.parametrize("few", [20_000, 0])
def test_each_name_selects_its_own_pieces(desk, shop, monkeypatch, few):
    monkeypatch.setattr(queries, "_FEW", few)
    cases = [
        ({}, [30, 40, 50]),
        ({"run": "try"}, [100]),
        ({"trials": True}, [30, 40, 50, 100]),
        ({"mold": "m-1"}, [30]),
        ({"mold": "M-1", "trials": True}, [30, 100]),
        ({"press": "Press 5"}, [40]),
        ({"supplier": "Acme"}, [50]),
        ({"lot": "A", "cavity": 2}, [50]),
        ({"mold": "M-2", "press": "Press 4"}, []),
        ({"mold": "M-7"}, []),
    ]
    assert [microns(desk, **query) for query, _ in cases] == [wanted for _, wanted in cases]


def test_pages_and_pdfs_print_the_selection_and_warn_of_mixed_molds(desk, shop):
    revision = desk.plant.revision.id
    assert "All production: 11 pieces Warning Molds M-2 and M-1 are mixed" in desk.page(
        f"/parts/{revision}/process"
    )
    assert "Mold M-7 (not on record): 0 pieces" in desk.page(f"/parts/{revision}/process?mold=M-7")
    assert "Run R-1: 4 pieces" in pages_of(desk.get(f"/parts/{revision}/process/pdf", run="R-1"))[0]


def test_reports_on_other_pieces_do_not_correct_each_other(desk, shop):
    revision = str(desk.plant.revision.id)
    assert "Pieces Mold M-1" in desk.issue(revision, "capability", mold="M-1")
    first = desk.number
    desk.issue(revision, "capability", mold="M-2")
    assert (desk.standing(first), desk.standing()) == ("", "")
    assert "would correct" in desk.refusal("/reports", kind="capability", of=revision, mold="m-1")
    assert "Leave out mold" in desk.refusal("/reports", kind="first_article", of=shop["R-1"].id, mold="M-1")
    desk.post(f"/runs/{shop['R-1'].id}/trial", trial=True, reason="It was the tool shop's.")
    assert "have changed" in desk.standing(first)
    assert microns(desk) == [40, 50]


def test_exports_say_whose_each_piece_is_and_leave_trials_out(desk, shop):
    rows = exported(desk)
    names = ["supplier", "customer", "press", "mold", "resin_lot", "lot_state", "findings"]
    assert list(rows[0])[-8:] == ["run", *names]
    assert [rows[0][name] for name in names[:-1]] == ["", "", "Press 4", "M-1", "RL-1", ""]
    assert [rows[-1][name] for name in names[:-1]] == ["Acme", "Motors", "", "", "RL-7", "awaits decision"]
    assert [
        len(exported(desk, **query)) for query in ({}, {"q": "TRY"}, {"trials": True}, {"mold": "M-2"})
    ] == [11, 4, 15, 4]
    assert "eccentricity" in exported(desk, run="TRY")[0]["findings"]
    assert len(desk.get("/inspections")["items"]) == 15
    assert "No mold M-7" in desk.api.get("/api/v1/export?mold=M-7").text


def test_a_period_takes_a_time(desk):
    desk.roll(None, 0.03)
    desk.plant.later(hours=2)
    desk.roll(None, 0.04)
    between = desk.plant.store.clock() - timedelta(hours=1)
    for written in (
        between.isoformat(),
        between.astimezone(desk.plant.see(zone_of)).strftime("%Y-%m-%d %H:%M"),
    ):
        assert (microns(desk, since=written), microns(desk, until=written)) == ([40], [30])
        assert len(exported(desk, since=written)) == 1
    assert desk.api.get("/api/v1/export?since=2026-01-01 25:00").status_code == 422


def test_advice_is_for_one_mold_since_its_repair(desk):
    revision, old, other = (
        str(desk.plant.revision.id),
        Press(desk).going(),
        Press(desk, "R-2", mold="M-2", press="P"),
    )
    desk.post("/lots", number="L-1", run="R-1", size=50, scheme="fixed", sample_size=3)

    def rolls(**query):
        found = desk.get(f"/parts/{revision}/cavities", **query)
        return found["mold"], [each["rolls"] for each in found["features"][""]["cavities"]]

    old.shot()
    other.shot()
    assert (rolls(), rolls(mold="M-1")) == (("M-2", [1] * 4), ("M-1", [2] * 4))
    assert "Limits Of T-1" in desk.issue(revision, "toolroom", mold="M-1")
    desk.plant.later(hours=1)
    old.did("repair")
    assert "have changed" in desk.standing()
    old.shot(*[0.03] * 4)
    desk.roll("L-1", 0.05, cavity=1)  # molded before the repair, and measured after it
    assert rolls() == ("M-1", [1] * 4)
    repair = next(each for each in desk.get(f"/parts/{revision}/process")["marks"] if "epair" in each["text"])
    assert microns(desk, after=repair["id"]) == [30]


def test_fixed_limits_belong_to_a_mold(desk):
    revision, first = desk.plant.revision, Press(desk)

    def center(**query):
        found = desk.get(f"/parts/{revision.id}/process", **query)
        return found["fixed"] and found["charts"][0]["center"]

    for step in range(3):
        first.shot(*(0.03 + 0.002 * ((step + each) % 3) for each in range(4)))
    # As release 1.1.0 stored them.
    chart = chart_id(revision.part, revision.characteristic("total_composite", ""), ProcessQuery())
    desk.plant.do(lambda tx: tx.append(ControlLimits(center=0.035, sigma=0.001), chart, "Old."))
    assert center() == 0.035
    Press(desk, "R-2", mold="M-2", press="P").shot()
    path = f"/parts/{revision.id}/control-limits"
    assert "belong to one mold" in desk.refusal(path, reason="Approved.")
    desk.post(path, reason="Approved.", run="R-1")
    assert (center(mold="M-1"), center(mold="M-2"), center()) == (approx(0.032, abs=0.001), False, False)
