"""What the layout by feature relies on."""

import re
import subprocess
import sys
import tomllib
from collections import Counter

import pytest

from inspect_svc.discovery import template_folders
from inspect_svc.ledger.kinds import all_kinds
from inspect_svc.station.states import MOVES
from tests.support.reference import ROOT

ARCHITECTURE = (ROOT / "docs/architecture.md").read_text("utf-8")

# As release 1.1.0 stored them, and as its floor PCs pulled them.
SINCE_1_0 = (
    "plant account station equipment calibration revision approval lot decision gauge_study wear_study"
)
SINCE_1_1 = "amendment calibration_void supplier run run_event mold_event"

OPENS_A_STORE = """
import sys
from pathlib import Path
from inspect_svc.hooks import Question
from inspect_svc.ledger.store import Store
Store(Path(sys.argv[1])).close()
modules = [vars(each) for name, each in list(sys.modules.items()) if name.startswith("inspect_svc.")]
questions = {name: each for module in modules for name, each in module.items() if isinstance(each, Question)}
print(len(questions), *(name for name, each in questions.items() if each._answer is None))
"""


@pytest.mark.slow
def test_a_program_that_only_opens_the_store_has_every_question_answered(tmp_path):
    printed = subprocess.run(
        [sys.executable, "-c", OPENS_A_STORE, tmp_path], capture_output=True, text=True, check=True
    )
    count, *unanswered = printed.stdout.split()
    assert int(count) > 0
    assert unanswered == []


def test_floor_pcs_are_sent_the_kinds_that_their_release_knows():
    for version, names in ((1, SINCE_1_0), (2, SINCE_1_1)):
        assert {kind.name for kind in all_kinds() if kind.sent_to_floor == version} == set(names.split())


def test_no_template_hides_another():
    names = Counter(path.name for folder in template_folders() for path in folder.glob("*.html"))
    assert "lot.html" in names
    assert [name for name, count in names.items() if count > 1] == []


def test_no_test_file_imports_another():
    texts = (path.read_text("utf-8") for path in (ROOT / "tests").rglob("*.py"))
    assert [
        found for text in texts for found in re.findall(r"(?m)^from tests\S*\.(test_\w+|conftest)", text)
    ] == []


def test_the_manuals_diagram_has_the_features_in_their_order():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"][
        "contracts"
    ]
    (layers,) = (each["layers"] for each in contracts if each.get("containers") == ["inspect_svc.features"])
    diagram = re.search(r"flowchart TD(.*?)```", ARCHITECTURE, re.S)[1]
    rows = [layer.replace("|", "·") for layer in layers]
    assert [row for row in rows if row not in diagram] == [], "Draw these in docs/architecture.md."
    places = [diagram.index(row) for row in rows]
    assert places == sorted(places)


def test_the_stations_diagram_shows_its_table():
    drawn = set(re.findall(r"(\w+) --> (\w+): (\w+)", ARCHITECTURE))
    faults = ("SaveFailed", "GaugeLost", "ZeroLossNotSaved")
    assert drawn == {
        (source, move.target, event.__name__)
        for event, move in MOVES.items()
        for source in move.sources
        if move.target not in (None, source) and event.__name__ not in faults
    }
