"""A lot's traces from a zip or a folder."""

import io
import zipfile

import pytest

from instruments.files.archives import unpacked
from instruments.files.trace_names import pieces_named
from tests.support.desk import Desk, file_of, trace_file
from tests.support.plant import ZERO
from tolerances import InputError


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def sent(files, **keys):
    return {"lot": "A", "gauge": "G-1", "zero": ZERO, "file": file_of(zipped(files), "rolls.zip")} | keys


@pytest.mark.parametrize(
    ("names", "gears"),
    [
        (["P1_C3.csv", "P2_C4.csv"], [(1, 3), (2, 4)]),
        (["2026-01-05 piece 02 cavity 1.txt", "2026-01-06 Piece 7 Cav 2.txt"], [(2, 1), (7, 2)]),
        (["cavity 3/roll 12.csv", "cavity 4/roll 11.csv"], [(12, 3), (11, 4)]),
        (["PG-3280_001.csv", "PG-3280_002.csv"], [(1, None), (2, None)]),
        (["7.csv"], [(7, None)]),
        (["cav1.csv", "cav2.csv"], [(None, 1), (None, 2)]),
        (["C1_P1.csv", "C1_P2.csv", "C2_P1.csv"], [(None, 1), (None, 1), (None, 2)]),
        (["test_1041.csv", "test_1042.csv"], [(None, None), (None, None)]),
    ],
)
def test_names_give_the_pieces_and_the_cavities(names, gears):
    assert [(each.piece, each.cavity) for each in pieces_named(names, 20)] == gears


@pytest.mark.parametrize(
    "names",
    [
        ["P1.csv", "P1 (2).csv", "P2.csv"],
        ["P1.csv", "P1 (2).csv"],
        ["P1_1.csv", "P1_2.csv"],
        ["1.csv", "2.csv", "2 again.csv"],
        ["1.csv", "1.xlsx"],
        ["gear7_run1.csv", "gear7_run2.csv"],
        ["1041 trial 1.csv", "1041 trial 2.csv"],
        ["SN1041_1.csv", "SN1041_2.csv"],
        ["140301.csv", "090359.csv"],
        ["20261220_140301.csv", "20261220_140412.csv"],
        ["14-03-22.csv", "14-04-01.csv"],
    ],
)
def test_files_that_may_be_of_one_gear_need_someones_word(names):
    with pytest.raises(InputError, match="numbered in order"):
        pieces_named(names, 20)
    assert len(pieces_named(names, 20, each_is_a_gear=True)) == len(names)


def test_a_zip_decides_a_lot_and_saves_nothing_twice(site):
    desk = Desk(site)
    lot = desk.lot("A")
    files = {f"A/P{n}_C{5 - n}.csv": trace_file(total) for n, total in ((3, 0.04), (1, 0.04), (2, 0.09))}
    files |= {"__MACOSX/A/._P1_C4.csv": "x", "A/Thumbs.db": "x"}
    for _ in range(2):
        items = desk.post("/inspections/many", **sent(files))["items"]
    assert [(each["piece"], each["cavity"], each["verdict"]) for each in items] == [
        (1, 4, "pass"),
        (2, 3, "fail"),
        (3, 2, "pass"),
    ]
    assert len(desk.get("/inspections")["items"]) == 3
    assert desk.get(f"/lots/{lot}")["state"] == "failed"
    assert "Give the reason" in desk.refusal("/inspections/many", **sent({"P2_C3.csv": trace_file()}))


def test_a_fail_beyond_the_sample_counts_and_a_copy_does_not(site):
    desk = Desk(site)
    lot, copied = desk.lot("A"), trace_file()
    files = {"101.csv": copied, "102.csv": copied, "103.csv": trace_file(), "104.csv": trace_file(0.09)}
    items = desk.post("/inspections/many", **sent(files))["items"]
    assert [each["aside"] for each in items] == [None, "duplicate", None, None]
    assert desk.get(f"/lots/{lot}")["state"] == "failed"


def test_one_name_is_one_gear_in_every_upload(site):
    desk = Desk(site)
    desk.lot("A")
    names = ("SN1041.csv", "SN1042.csv", "sn01041.csv")
    found = [desk.post("/inspections/many", **sent({name: trace_file()}))["items"][0] for name in names]
    assert [each["piece"] for each in found] == [1, 2, 1]


def test_one_bad_file_saves_none(site):
    desk = Desk(site)
    desk.lot("A")
    assert "P2.csv: " in desk.refusal(
        "/inspections/many", **sent({"P1.csv": trace_file(), "P2.csv": "notes"})
    )
    assert "P1_C9.csv: The mold has" in desk.refusal("/inspections/many", **sent({"P1_C9.csv": trace_file()}))
    assert desk.get("/inspections")["items"] == []


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: zipped({f"{n}.csv": "1" for n in range(501)}), "more than 500 files"),
        (lambda: zipped({"inner.zip": zipped({"1.csv": "1"})}), "a zip within it"),
        (lambda: zipped({"a/" * 9 + "1.csv": "1"}), "over 8 folders deep"),
        (lambda: zipped({"1.csv": "1" * 99})[:-30], "damaged"),
        (
            lambda: zipped({"1.csv": "1" * 4660}).replace(b"\x34\x12\0\0", b"\0\0\0\x7f"),
            "unpacks to more than",
        ),
        (lambda: zipped({"1.csv": "1" * 4660}).replace(b"\x34\x12\0\0", b"\x09\0\0\0"), "damaged"),
    ],
)
def test_a_zip_past_its_limits_is_refused_unpacked(make, words):
    with pytest.raises(InputError, match=words):
        unpacked(make())
