import json
import shutil
import subprocess
import sys

import pytest
from pytest import approx

from inspect_svc.cli import COMMANDS
from inspect_svc.ledger.signing import load_key
from instruments.virtual.gear import MoldedGear
from reports.exports.tables import trace_csv
from tests.support.reference import DATA, ROOT, pages_of
from tests.support.rolls import even_roll

PART, COMPOUND = ROOT / "examples/drive-gear.toml", ROOT / "inspect_svc/demo/parts/cluster-gear.toml"


@pytest.fixture
def rolls(tmp_path):
    (folder := tmp_path / "rolls").mkdir()
    for name, gear, turns in (
        ("good", MoldedGear(80), 1),
        ("bad", MoldedGear(80, eccentricity=0.06), 1),
        ("short", MoldedGear(80), 0.7),
    ):
        (folder / f"{name}.csv").write_bytes(b"".join(trace_csv(even_roll(gear, turns=turns))))
    return folder


def document(result, code=0):
    assert result.exit_code == code, result.output
    return json.loads(result.stdout)


def test_limits_say_where_they_came_from(gearqc):
    limits = document(gearqc("limits", PART, "--json"))
    assert limits["total_composite"] == {
        "min": None,
        "max": 0.0036,
        "source": "AGMA 2000-A88 Q7",
        "certainty": "cross-checked",
    }
    assert "1.2418 to 1.2475 in" in gearqc("limits", PART).stdout


@pytest.mark.parametrize(
    ("name", "code", "verdict"), [("good", 0, "pass"), ("bad", 1, "fail"), ("short", 3, "invalid")]
)
def test_the_exit_code_is_the_verdict_and_nothing_else_is_written(
    gearqc, rolls, tmp_path, name, code, verdict
):
    assert (
        document(gearqc("inspect", PART, rolls / f"{name}.csv", "--zero", 2.2447, "--json"), code)["verdict"]
        == verdict
    )
    assert list(tmp_path.iterdir()) == [rolls]
    gearqc("inspect", PART, rolls / f"{name}.csv", "--zero", 2.2447, "--pdf", "out.pdf")
    assert verdict.upper() in pages_of((tmp_path / "out.pdf").read_bytes())[0]


def test_an_invalid_roll_names_its_file_and_the_remedy(gearqc, rolls):
    said = gearqc("inspect", PART, "rolls/short.csv", "--no-size").stdout
    assert (
        "short.csv: only 0.7 of a revolution was recorded. Roll the gear one full turn and try again." in said
    )


def test_a_folder_gives_a_summary_and_one_bad_file_stops_nothing(gearqc, rolls):
    assert "1 fail, 1 pass, 1 invalid" in gearqc("inspect", PART, rolls, "--no-size").stdout
    (rolls / "empty.csv").touch()
    results = document(gearqc("inspect", PART, rolls, "--no-size", "--json"), 2)["results"]
    assert [each.get("verdict", "error") for each in results] == ["fail", "error", "pass", "invalid"]


def test_a_compound_gear_gets_one_verdict(gearqc, tmp_path):
    for teeth, eccentricity in ((48, 0.01), (16, 0.05)):
        (tmp_path / f"{teeth}.csv").write_bytes(
            b"".join(trace_csv(even_roll(MoldedGear(teeth, eccentricity=eccentricity))))
        )
    found = document(
        gearqc(
            "inspect",
            COMPOUND,
            "48.csv",
            "16.csv",
            "--feature",
            "wheel",
            "--feature",
            "pinion",
            "--no-size",
            "--json",
        ),
        1,
    )
    assert [found["verdict"], *(each["verdict"] for each in found["results"])] == ["fail", "pass", "fail"]


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (["limits", "absent.toml"], "absent.toml: there is no such file"),
        (["inspect", PART], "one of the three"),
        (["inspect", PART, "rolls/good.csv", "--zero", "nan"], "zero"),
        (["inspect", PART, "rolls/good.csv", "--marks", 9, 3], "marks"),
        (["inspect", PART, "rolls/good.csv", "--pdf", "no/folder.pdf"], "does not exist"),
        (["inspect", PART, "--protocol", "starrett", "--port", "/dev/no-such-gauge"], "cannot be opened"),
        (["inspect", COMPOUND, "rolls/good.csv"], "wheel, pinion"),
        (
            ["tolerance", "--standard", "agma-390", "--grade", 7, "--teeth", 30, "--diametral-pitch", 8],
            "20 to 200",
        ),
        (["plan", "--scheme", "c0", "--lot-size", 0, "--aql", 1], "lot size"),
        (["capability", "rolls/good.csv", "--column", "nope", "--max", 1], "no column 'nope'"),
        (["grr", "rolls/good.csv"], "no column"),
        (["verify", "--data", "nowhere"], "holds no gearqc database"),
        (["demo", "--data", "rolls", "--port", 0], "left untouched"),
    ],
)
def test_bad_input_gets_one_message_and_stores_nothing(gearqc, rolls, tmp_path, words, says):
    result = gearqc(*words)
    assert result.exit_code == 2
    assert result.stdout == ""
    assert result.stderr.count("\n") == 1
    assert says in result.stderr
    assert says in document(gearqc(*words, "--json"), 2)["error"]["message"]
    assert list(tmp_path.iterdir()) == [rolls]


def test_the_other_commands_that_need_no_database(gearqc):
    dial = gearqc("inspect", PART, "--dial", -0.001, 0.001, 0.0005, "--zero", 2.2447, "--json")
    assert document(dial)["origin"] == "hand"
    plan = gearqc("plan", "--scheme", "z1.4", "--lot-size", 3200, "--aql", 2.5, "--level", "III", "--json")
    assert document(plan)["sample_size"] == 200
    assert document(gearqc("grr", DATA / "aiag_grr.csv", "--json"))["ndc"] == 4
    rings = document(
        gearqc(
            "capability",
            DATA / "pistonrings.csv",
            "--column",
            "diameter",
            "--subgroup",
            "sample",
            "--max",
            74.05,
            "--json",
        )
    )
    assert rings["count"] == 200
    assert rings["cp"] is None
    mold = gearqc("mold", PART, "--shrinkage", 0.025, "--json")
    assert document(mold)["cavity_pitch_diameter"] == approx(2.5625)
    fitness = gearqc("fitness", ROOT / "inspect_svc/demo/parts/drive-gear.toml", "--json")
    assert document(fitness)["mesh"]["binds"] is False
    assert len(document(gearqc("ports", "--json"))["protocols"]) == 14
    read = gearqc("read", "--protocol", "modbus", "--port", "virtual", "--count", 3, "--json")
    assert len(document(read)["readings"]) == 3


def test_trying_the_simulated_bench_does_not_blame_a_cable(gearqc):
    tried = gearqc("ports", "--try", "virtual")
    assert tried.exit_code == 2
    assert "simulated bench speaks every protocol" in tried.output


def test_pack_export_backup_restore_and_verify(gearqc, demo_folder, tmp_path):
    data = ["--data", shutil.copytree(demo_folder[0], tmp_path / "data"), "--json"]
    (tmp_path / "key.pem").write_bytes(load_key(tmp_path / "data/signing-key.pem", create=False).public.pem)
    document(gearqc("pack", "pack.zip", "--part", "CG-4816", *data))
    assert document(gearqc("verify", "pack.zip", "--key", "key.pem", "--json"))["recomputed"] == 24
    assert document(gearqc("export", "lot.xlsx", "--lot", "A-101", *data))["inspections"] == 8
    assert gearqc("password", "admin", *data, input="a new password\n" * 2).exit_code == 0
    document(gearqc("backup", "backup.zip", *data))
    restored = document(gearqc("restore", "backup.zip", "--data", "new", "--json"))
    assert document(gearqc("verify", *data)) == restored | {"lots_in_doubt": []}
    assert document(gearqc("verify", *data, "--checkpoint", "99999:" + "0" * 16), 1)["intact"] is False


@pytest.mark.parametrize("flag", ["--help", "-h"])
def test_every_command_has_help(gearqc, flag):
    assert [name for name in COMMANDS if "--json" not in gearqc(name, flag).stdout] == []


def test_inspecting_a_file_imports_nothing_slow(rolls):
    script = "import sys; from inspect_svc.cli import main; main(standalone_mode=False); print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", script, "inspect", PART, rolls / "good.csv", "--no-size"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert {"scipy.signal", "scipy.stats", "flask", "sqlalchemy", "reportlab", "rich", "openpyxl"} & set(
        run.stdout.split()
    ) == set()


def test_a_mistyped_zero_is_bad_input_and_no_fail(gearqc, rolls):
    one = gearqc("inspect", PART, rolls / "good.csv", "--zero", "0.2245")
    assert one.exit_code == 2
    assert "good.csv: These readings would put the gear out of mesh" in one.stderr
    both = document(
        gearqc("inspect", PART, rolls / "good.csv", rolls / "bad.csv", "--zero", "22.45", "--json"), 2
    )
    assert ["the zero" in each["error"] for each in both["results"]] == [True, True]


def test_limits_tells_of_a_limit_that_no_drawing_can_mean(gearqc, rolls, tmp_path):
    drawing = PART.read_text().replace("[quality]", "[quality]\nSLIP")
    (path := tmp_path / "part.toml").write_text(drawing.replace("SLIP", "tooth_to_tooth = 0.015"))
    warned = gearqc("limits", path)
    assert (warned.exit_code, "is over the total" in warned.stderr) == (0, True)
    path.write_text(drawing.replace("SLIP", "testing_radius = { min = 1.32, max = 1.33 }"))
    refused = gearqc("limits", path)
    assert (refused.exit_code, "standard teeth give 1.25" in refused.stderr) == (2, True)
    assert gearqc("inspect", path, rolls / "good.csv", "--no-size").exit_code == 0


def test_a_part_list_is_previewed_before_there_is_a_plant(gearqc, tmp_path):
    file, data = tmp_path / "parts.csv", tmp_path / "data"
    headings = "Part No.,units,Teeth,module,PA,master teeth,master tooth thickness,total composite"
    file.write_text(f"{headings}\nA-1,mm,30,1,20,48,1.5708,0.08\n")
    found = document(gearqc("parts", file, "--preview", "--data", data, "--json"))
    assert (found["items"][0]["outcome"], data.exists()) == ("new", False)
