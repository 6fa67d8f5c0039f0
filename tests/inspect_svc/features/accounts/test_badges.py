"""A badge passes from someone who has left to someone new."""

from tests.support.forms import OpenForm, text_of


def test_a_leavers_badge_can_be_freed(desk):
    leaver = desk.plant.account("operator", password=None, badge="B7", pin="1234").subject
    newcomer = OpenForm(desk.web, "/accounts/new")
    refused = newcomer.send(login="joe", name="Joe", badge="B7", pin="4321")
    assert "The account operator has this badge" in text_of(refused)
    edit = OpenForm(desk.web, f"/accounts/{leaver}/edit")
    assert "untick Active" in text_of(edit.send(badge=""))
    assert edit.send(active="false").status_code == 303
    assert newcomer.send().status_code == 303
    assert "could not sign in" in text_of(OpenForm(desk.web, edit.path).send(active="true"))
