"""The report on a gauge study, against a published example."""

from tests.support.desk import file_of
from tests.support.reference import ROOT


def test_the_anova_table_is_aiags(desk):
    file = file_of((ROOT / "tests/data/aiag_grr.csv").read_bytes())
    study = desk.post("/studies", name="AIAG", gauge="G-1", part="T-1", file=file)["id"]
    # 88.362 / 9 = 9.818 and 3.1673 / 2 = 1.5836, each over the interaction's 0.35898 / 18 = 0.019943.
    text = desk.issue(study, "study")
    assert "9 88.362 9.818 492.3" in text
    assert "2 3.1673 1.5836 79.41" in text
