"""The capability report, against planted values."""

from pytest import approx

from tests.support.paperwork import DRAWN, sheet_of
from tests.support.plant import BORE


def test_the_capability_report_has_the_indices_of_planted_bores(desk):
    revision = desk.plant.part(DRAWN | {"characteristic": [BORE]}).id
    for bore in [6.018, 6.022] * 10:
        desk.measure("", "Bore", bore, part="T-1")
    ppk, cpk = 0.02 / (3 * 0.002 * (20 / 19) ** 0.5), 0.02 / (3 * 0.004 / 1.128)
    assert f"20 6.0200 mm normal {ppk:.2f}" in desk.issue(revision, "capability")
    bore = sheet_of(desk.get("/workbook", kind="capability", of=revision))[-1]
    assert [bore["Ppk"], bore["Cpk"]] == approx([ppk, cpk], abs=1e-3)
