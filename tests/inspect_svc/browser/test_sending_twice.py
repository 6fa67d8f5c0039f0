"""Reload, Back and a second tab, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.support.browsing import click, fill, sign_in
from tests.support.forms import OpenForm


@pytest.fixture
def url(desk, page):
    with desk.site.served() as url:
        sign_in(page, url, "admin")
        yield url


def test_a_reload_makes_no_second_token(desk, page, url):
    page.goto(f"{url}/tokens/new")
    fill(page, "Issue the token", name="MES")
    expect(page.locator("#secret")).to_contain_text("gq_")
    page.reload()
    expect(page.get_by_role("status")).to_contain_text("no second one was made")
    expect(page.get_by_role("cell", name="MES")).to_have_count(1)


def test_a_reload_of_a_refused_form_keeps_what_was_typed(desk, page, url):
    page.goto(f"{url}/plant")
    OpenForm(desk.web, "/plant").send(address="1 Mill Road")
    fill(page, "Save", name="Gear Works")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was saved")
    page.reload()
    expect(page.locator("#name")).to_have_value("Gear Works")
    expect(page.locator("#address")).to_have_value("1 Mill Road")


def test_back_and_submit_saves_only_what_is_new(desk, page, url):
    page.goto(f"{url}/suppliers/{desk.plant.supplier}/audits/new")
    saved = []
    for scope in ("Molding", "Molding", "Packing"):
        fill(page, on="2024-03-01", auditor="Ann", scope=scope)
        page.locator("main button.primary").click()
        page.wait_for_url(lambda address: not address.endswith("/new"))
        saved.append(page.url)
        page.go_back()
    assert saved[0] == saved[1] != saved[2]


def test_back_to_ones_own_edit_is_not_stale(desk, page, url):
    page.goto(f"{url}/plant")
    for address in ("1 Mill Road", "2 Mill Road"):
        fill(page, "Save", address=address)
        expect(page.locator("main")).to_contain_text(address)
        page.go_back()


def test_a_stale_form_with_a_file_is_merged_in_place(desk, page, url):
    page.goto(f"{url}/plant/documents")
    OpenForm(desk.web, "/plant/documents").send(second_person="true")
    fill(page, "Save", paper="A4")
    expect(page.get_by_role("alert")).to_contain_text("was “not ticked” and is now “ticked”")
    expect(page.locator("#second_person")).to_be_checked()
    click(page, "Save")
    expect(page.locator("h1")).to_have_text("Settings")
    values = OpenForm(desk.web, "/plant/documents").values
    assert (values["paper"], values["second_person"]) == ("A4", "true")
