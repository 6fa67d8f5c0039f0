"""A change to equipment needs a reason, and shows on its page."""

import pytest

from tests.support.forms import OpenForm, text_of

MASTER = {"kind": "master", "name": "M-48", "teeth": 48, "module": 1, "pressure_angle": 20}
MASTER |= {"tooth_thickness": 1.5708}


def test_a_change_on_the_page_needs_a_reason_and_shows_in_the_history(desk):
    form = OpenForm(desk.web, f"/equipment/{desk.plant.master}/edit")
    refused = form.send(tooth_thickness="1.5712", serial="77")
    assert refused.status_code == 422
    assert "needs a reason, and this changes Serial, Tooth thickness" in text_of(refused)
    shown = desk.page(form.shown_again(refused).send(reason="Reground").location)
    assert "Test admin Serial: from none to 77 Tooth thickness: from 1.5708 mm to 1.5712 mm Reground" in shown
    assert "Test engineer Added" in shown


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"name": "M-48a", "serial": "7", "active": False}, 200),
        ({"units": "in", "tooth_thickness": 0.0618425}, 200),  # 1.5708 mm
        ({"teeth": 50}, 422),
        ({"module": 0.8}, 422),
        ({"helix_angle": 10}, 422),
        ({"tooth_thickness": 1.5709}, 422),
        ({"tooth_thickness": 1.5709, "reason": "Reground"}, 200),
    ],
)
def test_the_api_needs_a_reason_only_for_what_a_verdict_rests_on(desk, change, status):
    assert desk.api.put(f"/api/v1/equipment/{desk.plant.master}", json=MASTER | change).status_code == status


def test_the_forms_rounding_of_inches_is_no_change(desk):
    gauge = desk.post("/equipment", kind="gauge", name="G-2", units="in", step=0.00003937008)["id"]
    assert "Saved with no change" in desk.page(OpenForm(desk.web, f"/equipment/{gauge}/edit").send().location)
