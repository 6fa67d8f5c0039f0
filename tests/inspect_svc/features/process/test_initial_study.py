"""A run's initial process study, and its submission."""

import io
import zipfile

import numpy as np
import pytest
from pytest import approx

from tests.support.desk import file_of
from tests.support.plant import BORE, PART
from tests.support.press import CONTROL, Press
from tests.support.reference import pages_of
from tests.support.sheets import STUDY
from tests.support.workbooks import csv


def molded(desk, shots, drift=0.0, **control):
    """Give a run whose bores are 6.020 ± 0.002 mm, within limits of 6.000 and 6.050, and those bores."""
    desk.plant.part(PART | {"revision": "B", "characteristic": [BORE], "control": CONTROL | control})
    run, random = Press(desk, trial=True), np.random.default_rng(3)
    bores = (random.normal(6.02, 0.002, (shots, 4)) + drift * np.linspace(-1, 1, shots)[:, None]).round(4)
    for shot in bores.tolist():
        for _ in shot:
            run.shot(random.lognormal(np.log(0.035), 0.05), size=random.normal(0, 0.001))
        for piece, bore in enumerate(shot, 1):
            desk.measure("", "Bore", bore, run="R-1", cavity=piece)
    return run, bores


def verdicts(desk, run):
    lines = desk.get(f"/runs/{run.id}/process-study")["lines"]
    return {(each["characteristic"], each["cavity"]): each for each in lines}


def contents(desk, run):
    archive = zipfile.ZipFile(io.BytesIO(desk.get(f"/runs/{run.id}/submission")))
    return archive, " ".join(" ".join(pages_of(archive.read("00 cover.pdf"))).split())


@pytest.mark.slow
def test_a_capable_run_is_signed_and_submitted_until_a_piece_fails(desk):
    run, bores = molded(desk, 25)
    lines = verdicts(desk, run)
    for cavity, own in ((None, bores), (3, bores[:, 2])):
        ppk = min(6.05 - own.mean(), own.mean() - 6) / (3 * own.std(ddof=1))
        assert (lines["Bore", cavity]["capability"]["ppk"], lines["Bore", cavity]["pieces"]) == (
            approx(ppk),
            own.size,
        )
    assert {key: each["verdict"] for key, each in lines.items() if each["verdict"] != "capable"} == {}
    row = "Bore all 100 0 of 100 yes"
    assert row in desk.page(f"/runs/{run.id}/process-study")
    assert row in desk.issue(run.id, "process_study")
    number = desk.number
    study = {"name": "Bore R&R", "gauge": "G-1", "part": "T-1", "characteristic": "Bore"}
    desk.issue(
        desk.post(
            "/studies",
            file=file_of(
                csv(
                    Sheet=[
                        ["part", "appraiser", "trial", "value"],
                        *([*key, value] for key, value in STUDY.items()),
                    ]
                )
            ),
            **study,
        )["id"],
        "study",
    )
    archive, cover = contents(desk, run)
    assert archive.read(f"02 {number}.pdf") == desk.get(f"/reports/{number}")
    assert "Missing: Gauge study: Total composite error, on G-1;" in cover
    assert "Not ready: First article; Gauge study: Bore, on G-1." in cover
    assert "every 4 h" in pages_of(archive.read(archive.namelist()[-1]))[0]
    desk.measure("", "Bore", 6.055, run="R-1", cavity=2)
    assert "have changed" in desk.standing(number)
    assert f"report {number} is out of date" in contents(desk, run)[1]
    assert [verdicts(desk, run)["Bore", cavity]["verdict"] for cavity in (None, 1, 2)] == [
        "not_capable",
        "capable",
        "not_capable",
    ]


@pytest.mark.slow
def test_a_drift_within_the_limits_is_unstable(desk):
    run, _ = molded(desk, 25, drift=0.005, ppk=1.0)
    bore = verdicts(desk, run)["Bore", None]
    assert (bore["verdict"], bore["outside"], bore["capability"]["ppk"] > 1) == ("unstable", 0, True)


def test_a_short_run_has_too_few_pieces(desk):
    run, _ = molded(desk, 2, ppk=2)
    found = desk.get(f"/runs/{run.id}/process-study")
    assert (found["verdict"], found["target"]) == ("too_few", 2)
    assert "100 pieces in 25 subgroups" in found["reasons"][0]
    assert "Leave out cavity" in desk.refusal("/reports", kind="process_study", of=run.id, cavity=1)


def test_a_run_with_no_shot_has_a_cover_that_says_so(desk):
    cover = contents(desk, Press(desk))[1]
    assert "NOT COMPLETE Missing: First article;" in cover
    assert "Control plan missing" in cover


def test_a_radius_that_is_out_at_one_end_is_counted_though_its_mean_is_in(desk):
    limit = desk.plant.revision.feature().limits.testing_radius
    usual = desk.roll(None)["id"] and desk.charted(characteristic="testing_radius")[0]
    for size in (0.001, 0.002, 0.003, limit.max - usual - 0.01):
        desk.roll(None, size=size)
    found = desk.get(f"/parts/{desk.plant.revision.id}/process", characteristic="testing_radius", subgroup=2)
    assert max(found["values"]) < limit.max
    assert (found["outside"], found["capability"]["outside"], found["capability"]["count"]) == (1, 1, 5)


def test_a_study_owns_up_to_fails_that_it_leaves_out_and_to_a_repair(desk, monkeypatch):
    run = Press(desk).going()
    desk.plant.later(hours=1)
    until = desk.plant.store.clock().isoformat()
    run.shot(0.1)
    left_out = "Fails of this run that are not among these pieces: 1."
    assert left_out in desk.issue(run.id, "process_study", until=until)
    assert f"{left_out} They" in desk.page(f"/runs/{run.id}/submission")
    run.did("repair")
    assert "have changed" in desk.standing()
    assert desk.get(f"/runs/{run.id}/process-study", until=until)["verdict"] == "redo"
    monkeypatch.setattr("inspect_svc.features.process.initial_study.MOST_STUDIED", 3)
    assert "more than the 3 pieces" in desk.get(f"/runs/{run.id}/process-study")["reasons"][0]
    assert "No lot nope" in desk.refusal("/reports", kind="process_study", of=run.id, lot="nope")


def test_a_gauge_study_against_more_than_the_drawing_allows_is_not_ready(desk):
    run = Press(desk).going()
    sheet = csv(
        Sheet=[["part", "appraiser", "trial", "value"], *([*key, value] for key, value in STUDY.items())]
    )
    desk.issue(
        desk.post("/studies", name="S", gauge="G-1", part="T-1", tolerance=80, file=file_of(sheet))["id"],
        "study",
    )
    assert "rated against 80 mm, and the drawing allows only 0.0800 mm" in desk.page(
        f"/runs/{run.id}/submission"
    )
