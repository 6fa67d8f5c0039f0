"""Many parts from one spreadsheet."""

import json

import pytest

from instruments.files.part_sheets import parse_part_sheet
from tests.support.desk import file_of
from tolerances import InputError

HEAD = "Part number;Rev;Units;Teeth;Module;Pressure angle;Span min;Span max;Span teeth;Master teeth;"
HEAD += "Master tooth thickness;Standard;Grade;Characteristic;Characteristic min;Notes\n"


def row(number, teeth=40, grade="9", more=";;"):
    return f"{number};A;mm;{teeth};1;20;13,75;13,80;5;40;1,5708;DIN 3963;{grade};{more}\n"


SHEET = (
    HEAD
    + row("P-1", more="Bore;6,0;ask Sales")
    + "P-1;A"
    + ";" * 12
    + "Hub;9\n"
    + row("P-2", "forty")
    + row("P-3")
)


def test_a_preview_names_each_bad_row_and_saves_nothing(desk):
    sheet = SHEET + row("P-4", grade="Q99") + row("P-3", 41) + row("P\u20131") + row("T-1")
    items = desk.post("/parts/sheet", file=file_of(sheet), preview=True)["items"]
    problems = {tuple(each["rows"]): each["problem"] for each in items}
    assert problems[2, 3] == ""
    assert problems[(4,)].startswith("Gear teeth must be a whole number")
    assert "differ in teeth" in problems[5, 7]
    assert "no grade 'Q99'" in problems[(6,)]
    assert "prints the same" in problems[(8,)]
    assert "approved with other values" in problems[(9,)]
    assert len(desk.get("/parts")["items"]) == 1


def test_a_mended_sheet_is_sent_again_and_its_drafts_approved_at_once(desk):
    first = desk.post("/parts/sheet", file=file_of(SHEET))["items"]
    assert [each["outcome"] for each in first] == ["new", "bad", "new"]
    mended = SHEET.replace("forty", "40").replace("Hub;9", "Hub;8")
    second = desk.post("/parts/sheet", file=file_of(mended))["items"]
    assert [each["outcome"] for each in second] == ["changed", "new", "unchanged"]
    assert "was changed" in desk.refusal("/parts/approvals", versions=[first[0]["entry"]], confirmed=True)
    versions = [each["entry"] for each in second]
    assert "confirm" in desk.refusal("/parts/approvals", versions=versions)
    approved = desk.post("/parts/approvals", versions=versions, confirmed=True)["items"]
    assert [each["state"] for each in approved] == ["approved"] * 3
    assert [each["min"] for each in approved[0]["document"]["part"]["characteristic"]] == [6, 8]
    assert approved[0]["limits"][""]["total_composite"]["max"] == 0.045


def test_a_column_that_is_not_understood_is_refused():
    with pytest.raises(InputError, match="Did you mean 'tooth to tooth'"):
        parse_part_sheet(b"number,tooth to toth\nP,0.02\n", "parts.csv")


def test_no_limit_is_lost_or_misread():
    head = "number,rev,units,teeth,module,pressure angle,master teeth,master tooth thickness,total composite,"
    head += "characteristic,characteristic kind,characteristic min,\n"
    gear = ",A,mm,60,1,20,40,1.57,0.08,"
    rows = [
        f"P{gear}Bore,Length,6",
        ",,,,,,,,,Hub,,9",
        "p,,,,,,,,,Web,,1",
        f"Q{gear}Bore,,6,6.05",
        f'R{gear}Bore,,"1,200"',
    ]
    whole, shifted, doubtful = parse_part_sheet((head + "\n".join(rows)).encode(), "parts.csv")
    assert [each.name for each in whole.part.further] == ["Bore", "Hub", "Web"]
    assert "under no heading" in shifted.problem
    assert "thousands" in doubtful.problem


def test_a_compound_gear_has_a_row_for_each_feature():
    head = "number,units,feature,teeth,module,pressure angle,master teeth,master tooth thickness,total composite\n"
    (found,) = parse_part_sheet(
        (head + "C,mm,wheel,60,1,20,40,1.57,0.08\nC,,pinion,18,1,20,40,1.57,0.05\n").encode(), "c"
    )
    assert [each.gear.teeth for each in found.part.features] == [60, 18]


@pytest.mark.parametrize("name", ["parts.xlsx", "parts.csv"])
def test_the_template_imports_by_command(gearqc, site, name):
    data = ("--data", site.service.store.folder)
    assert gearqc("parts", name, "--template").exit_code == 0
    assert gearqc("parts", name, "--template").exit_code == 2
    assert "Nothing was saved" in gearqc("parts", name, "--preview", *data).stdout
    assert "not the login" in gearqc("parts", name, "--approve", "nobody", *data).stderr
    done = json.loads(gearqc("parts", name, "--approve", "admin", "--json", *data).stdout)
    assert done["approved"] == 1
    assert done["items"][0]["rows"] == [2, 3]


def test_the_part_form_speaks_of_its_fields_in_words(desk):
    form = {"number": "F", "units": "mm", "feature.0.name": "", "feature.0.gear.tooth_thickness.min": "1"}
    text = desk.site.post(desk.web, "/parts/new", **form).text
    assert "Gear teeth is missing" in text
    assert "Gear tooth thickness max is missing" in text
