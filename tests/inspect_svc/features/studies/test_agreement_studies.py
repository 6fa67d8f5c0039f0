"""Two benches on the same gears, and appraisers on a visual check."""

import pytest
from pytest import approx
from scipy.stats import ttest_ind

from tests.support.desk import file_of
from tests.support.plant import BORE, PART
from tests.support.workbooks import WAYS

BORES = [6.005, 6.030, 6.012, 6.024]
THEIRS = "Piece,Bore\n4,6.0311\n3,6.0189\n2,6.0371\n1,6.0119\n"  # 7 µm more, give or take 0.1
BIAS = "+0.0070 ± 0.0002 mm (95 %, from 4 pairs)"
LOOKS = [
    ["Part", "A-1", "A-2", "B-1", "B-2", "Reference"],
    [1, 1, 1, 1, 1, 1],
    [2, 0, 0, 0, 1, 0],
    [3, 1, 1, 0, 0, 1],
]


@pytest.fixture
def drawn(desk):
    desk.plant.part(
        PART | {"revision": "B", "characteristic": [BORE, {"name": "No flash", "kind": "attribute"}]}
    )
    return desk


def test_our_bench_against_a_suppliers(drawn):
    desk, form = (
        drawn,
        {"name": "With Acme", "part": "T-1", "characteristic": "Bore", "gauge": "G-1", "gears": 4},
    )
    assert "same gauge" in desk.refusal("/comparisons", other_gauge="g-1", **form)
    found = desk.post("/comparisons", other="Acme", **form)
    path, study = f"/comparisons/{found['id']}", found["document"]["sides"][0]["study_id"]
    assert "no result yet" in desk.refusal("/reports", kind="comparison", of=found["id"])
    while step := desk.get(f"/studies/{study}")["next_step"]:
        last = desk.measure("", "Bore", BORES[int(step["gear"]) - 1], study={"id": study} | step)
    assert "from its station" in desk.refusal(f"{path}/values", side="first", file=file_of(THEIRS))
    assert "which gear" in desk.refusal(f"{path}/values", file=file_of("Bore\n6.01\n6.02\n"))
    result = desk.post(f"{path}/values", file=file_of(THEIRS + "5,6.02\n"))
    assert (result["conclusion"], result["result"]["bias"]) == ("they differ", approx(0.007))
    text = desk.issue(found["id"], "comparison")
    assert f"Acme less G-1: {BIAS}" in text
    assert "Only one bench measured gear 5" in text
    desk.post(f"/inspections/{last['id']}/void", reason="Dirty.")
    assert "voided" in desk.standing()
    assert "7 of 8 guided measurements. Records that were ignored: 1 void." in desk.page(f"/studies{path}")


def test_a_suppliers_values_are_paired_only_on_someones_word(drawn):
    desk, lot = drawn, drawn.lot("A", sample_size=4)
    for piece, bore in enumerate(BORES, 1):
        desk.measure("A", "Bore", bore, piece=piece)
    low, high = ttest_ind([6.0119, 6.0371, 6.0189, 6.0311], BORES, equal_var=False).confidence_interval()
    for same_gears, words in ((False, f"+0.0070 mm ± {(high - low) / 2:.4f} (95 %)"), (True, BIAS)):
        desk.post(f"/lots/{lot}/supplier-values", file=file_of(THEIRS), same_gears=same_gears)
        assert words in desk.page(f"/lots/{lot}")


def test_a_study_says_that_it_ignored_another_gauges_roll(desk):
    desk.plant.equipment("gauge", "G-2")
    study = desk.post("/studies", name="S", gauge="G-1", part="T-1", appraisers="A")
    desk.roll(None, gauge="G-2", study={"id": study["id"]} | study["next_step"])
    assert "ignored: 1 on another gauge, G-2." in desk.page(f"/studies/{study['id']}")


@pytest.mark.parametrize("way", [*WAYS, "long"])
def test_an_attribute_study_reads_alike_in_any_layout(drawn, way):
    words = {1: "OK", 0: "NG"}
    long = [
        [name[0], part, words[call], words[truth]]
        for part, *calls, truth in LOOKS[1:]
        for name, call in zip(LOOKS[0][1:], calls, strict=False)
    ]
    content = (
        WAYS[way](Sheet=LOOKS)
        if way in WAYS
        else WAYS["csv"](Sheet=[["Operator", "Sample", "Result", "Standard"], *long])
    )
    found = drawn.post(
        "/attribute-studies", name="Flash", part="T-1", characteristic="No flash", file=file_of(content)
    )
    counts = [
        (each["misses"]["count"], each["false_alarms"]["count"]) for each in found["result"]["appraisals"]
    ]
    assert counts == [(0, 0), (1, 2)]
    assert "NOT FIT" in drawn.issue(found["id"], "attribute_study")


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Part,A-1,A-2\n1,OK,OK\n", "no row of headings"),
        ("Part,A-1,A-2,Reference\n1,OK,maybe,OK\n", "line 2: 'maybe'"),
        ("Part,A-1,A-2,Reference\n1,OK,OK,\n", "piece 1 has no reference"),
        ("Part,Appraiser,Result,Reference\n1,A,OK,OK\n1,A,OK,NG\n", "another reference"),
    ],
)
def test_an_unclear_attribute_sheet_is_refused(drawn, sheet, words):
    form = {"name": "Flash", "part": "T-1", "characteristic": "No flash"}
    assert words in drawn.refusal("/attribute-studies", file=file_of(sheet), **form)
