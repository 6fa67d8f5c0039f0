"""Results from before gearqc feed charts and capability, and release nothing."""

import pytest
from pytest import approx

from inspect_svc.features.imports import actions
from inspect_svc.ledger.store import SYSTEM
from inspect_svc.ledger.uploads import Upload
from inspect_svc.ledger.verifying import verify_ledger
from instruments.files.results.values import Wanted, open_results
from tests.support.desk import Desk, file_of
from tests.support.plant import PART
from tests.support.results import FURTHER
from tests.support.workbooks import WAYS
from tolerances.record import PieceRecord

TOTALS = [round(0.04 + n / 1000, 3) for n in range(1, 21)]
TABLE = [
    ["Date", "Lot", "Cavity", "Total composite"],
    *([f"2025-03-{n:02} 08:00", "OLD", n % 4 + 1, v] for n, v in enumerate(TOTALS, 1)),
]


@pytest.fixture
def desk(site):
    return Desk(site)


def send(desk, table=TABLE, way="csv", **keys):
    content = table if isinstance(table, str | bytes) else WAYS[way](Sheet=table)
    return desk.post("/history", part="T-1", file=file_of(content, "2025.csv"), **keys)


def test_it_is_charted_before_our_own_rolls_is_marked_and_releases_nothing(desk):
    lot = desk.lot("OLD", [0.07])
    assert send(desk)["added"] == 20
    process = desk.get(f"/parts/{desk.plant.revision.id}/process")
    assert process["values"] == approx([*TOTALS, 0.07], abs=0.001)
    assert [(each["lot"], each["imported"]) for each in process["points"][-2:]] == [
        ("OLD", True),
        ("OLD", False),
    ]
    assert desk.charted(since="2025-03-03", until="2025-03-10", cavity=1) == [0.044, 0.048]
    assert "imported from 2025.csv" in desk.page(f"/parts/{desk.plant.revision.id}/process")
    assert (desk.get(f"/lots/{lot}")["pieces"], len(desk.get("/inspections")["items"])) == ({"1": "pass"}, 1)
    assert verify_ledger(desk.plant.store).problem is None


def test_a_second_import_adds_only_what_is_new_however_it_was_saved(desk):
    send(desk, [*TABLE, TABLE[-1]])
    for way in WAYS:
        assert send(desk, [TABLE[0], *TABLE[:0:-1]], way) == {
            "id": None,
            "added": 0,
            "known": 20,
            "warnings": [],
        }
    wider = [[*TABLE[0], "Tooth-to-tooth"], *([*row, 0.01] for row in TABLE[1:4])]
    found = send(desk, wider)
    assert (found["added"], found["known"]) == (3, 3)
    assert desk.charted() == [*TOTALS, TOTALS[-1]]


def test_equal_values_of_another_press_or_serial_are_new(desk):
    def added(headings, row):
        return send(desk, f"Date,Total composite,Lot{headings}\n2025-03-01,0.04,{row}\n")["added"]

    assert [added(",Press,Serial", row) for row in ("0071,7,1", "71,8,1", "71,7,2", "71,07,001")] == [
        1,
        1,
        1,
        0,
    ]
    assert added("", "71") == 0


def test_taking_it_back_empties_the_charts_and_outdates_the_reports_that_used_it(desk):
    revision = str(desk.plant.revision.id)
    desk.lot("A", [0.04] * 3)
    desk.issue(revision, "toolroom")
    untouched, first = desk.number, send(desk)["id"]
    assert "imported from 2025.csv. gearqc did not measure them" in desk.issue(revision, "capability")
    desk.post(f"/history/{first}/withdraw", reason="It was another mold's.")
    assert len(desk.charted()) == 3
    assert ("were taken back" in desk.standing(), desk.standing(untouched)) == (True, "")
    assert "already" in desk.refusal(f"/history/{first}/withdraw", reason="Again.")
    assert send(desk)["added"] == 20
    assert "were taken back" in desk.standing()
    assert [each["withdrawn"] for each in desk.get("/history")["items"]] == [False, True]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lot,Total composite\nA,0.04\n", "line 2 has no date"),
        ("Date,Total composite\n2025-03-01,0.04\n,0.05\n", "line 3 has no date"),
        ("Date,Total composite\n03/04/2025,0.04\n", "day or the month first"),
        ("Date,Total composite\n2925-03-01,0.04\n", "still to come"),
        ("Date,Total composite\n2025-03-01,0.04\n2025-03-02,41\n", "line 3: Total composite error 41"),
        ("Date,Part No,Total composite\n2025-03-01,Z-9,0.04\n", "of part Z-9"),
    ],
)
def test_a_bad_file_imports_nothing(desk, text, words):
    assert words in desk.refusal("/history", part="T-1", file=file_of(text))
    assert desk.get("/history")["items"] == []


def test_the_rows_of_other_parts_and_of_one_piece(desk):
    revision = desk.plant.part(PART | {"revision": "B", "characteristic": FURTHER}).id
    rows = [
        ("T-1", 1, "Bore", 6.001),
        ("T-1", 1, "Bore", 6.015),
        ("Z-9", 1, "Bore", 9),
        ("t-1", 2, "Bore", 6.002),
        ("T-1", 2, "No flash", "NG"),
    ]
    found = send(
        desk, [["Date", "Part number", "Piece", "Feature", "Value"], *(["1.3.2025", *row] for row in rows)]
    )
    assert found["warnings"] == ["1 rows are not of part T-1, and were left out."]
    assert desk.charted(revision, characteristic="Bore") == [6.015, 6.002]
    assert (
        desk.get(f"/parts/{revision}/process", characteristic="No flash")["capability"]
        == "1 of the last 1 were bad."
    )


def test_an_import_that_is_cut_short_or_overtaken_shows_nothing(desk, monkeypatch):
    monkeypatch.setattr(actions, "_BLOCK", 8)
    form, file = actions.HistoryForm(part="T-1"), Upload("2025.csv", WAYS["csv"](Sheet=TABLE))

    def overtake(share):
        if share > 0.7 and not desk.get("/history")["items"]:
            assert desk.charted() == []
            send(desk)

    with pytest.raises(actions.Conflict, match="changed in the meantime"):
        actions.import_history(desk.plant.store, SYSTEM, form, file, overtake)
    assert desk.charted() == TOTALS


@pytest.mark.slow
def test_a_long_file_is_imported_by_a_process_of_its_own(desk):
    rows = "".join(
        f"2024-{1 + n // 500:02}-{1 + n % 500 // 20:02} {n % 20}:00,L{n // 50},0.0{40 + n % 30}\n"
        for n in range(5000)
    )
    assert send(desk, f"Date,Lot,Total composite\n{rows}")["added"] == 5000
    assert desk.charted() == [(40 + n % 30) / 1000 for n in range(4875, 5000)]
    assert "2025.csv T-1 5,000" in desk.page("/history")
    assert "line 5002" in desk.refusal(
        "/history", part="T-1", file=file_of(f"Date,Lot,Total composite\n{rows}March,L,0.04\n")
    )


def test_q_das_out_and_in_again_gives_the_same_values_limits_lots_and_cavities(desk):
    further = [
        *FURTHER,
        {"name": "Ø Nabe 孔", "min": 2.9, "max": 3.1},
        {"name": "Ø Nabe 轴", "min": 2.9, "max": 3.1},
    ]
    revision = desk.plant.part(PART | {"revision": "B", "characteristic": further})
    lots = ["A", "Los für Müller \\ 2026-000123"]
    for number in lots:
        desk.lot(number, [0.04, 0.05])
        rows = "1,6.0012345,5.99,good,3.01,3.02\n2,6.002,,NG,3.03,3.04\n".replace("3.0", f"3.0{len(number)}")
        desk.post(
            "/measurements/sheet",
            lot=number,
            gauge="G-1",
            file=file_of(f"Piece,Bore,,No flash,Ø Nabe 孔,Ø Nabe 轴\n{rows}"),
        )
    file = desk.get("/export", format="dfq")
    values, warnings = open_results(
        file, "out.dfq", Wanted(revision.characteristics, is_a_sample=False)
    ).values()
    assert warnings == []
    records = desk.plant.see(lambda view: [each.doc for each in view.every(PieceRecord)])
    expected = [
        (record.lot.name, record.piece, record.cavity, each.name, round(value, 9))
        for record in records
        for each in revision.characteristics
        if each.feature == record.feature and each.distribution
        for value in record.values_of(each.name)
    ]
    found = [
        (each.origin.lot, int(each.origin.serial), each.origin.cavity, each.characteristic.name, each.value)
        for each in values
        if each.good is None
    ]
    assert sorted(found) == sorted(expected)
    assert [each.good for each in values if each.good is not None] == [True, False] * 2
    assert send(desk, file)["added"] == 0
