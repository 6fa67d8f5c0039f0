"""An engineer keeps a supplier's records, in Chromium."""

import json
import zipfile

from playwright.sync_api import expect

from inspect_svc.features.suppliers.actions import save_supplier
from inspect_svc.features.suppliers.models import SupplierForm
from tests.support.audits import day, new_audit, new_finding
from tests.support.browsing import click, fill, sign_in
from tests.support.desk import file_of


def test_an_audit_is_corrected_and_its_finding_reopened(desk, page):
    audit = new_audit(desk, summary="Fine.")
    finding = new_finding(desk, audit, file=file_of("A pin.", "pin.txt"))
    desk.post(f"/findings/{finding}/closure", reason="Replaced.")
    with desk.site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/audits/{audit}")
        click(page, "Correct the audit")
        fill(page, "Save", on=day(desk, 1), auditor="Sam", summary="", reason="Pat was ill.")
        expect(page.locator("[data-problem]")).to_contain_text("in the future")
        fill(page, "Save", on=day(desk, -1))
        click(page, "Reopen")
        fill(page, "Reopen it", reason="That was another pin.")
        click(page, "Correct")
        fill(page, "Save", grade="major", reason="It scraps gears.")
        for told in ("“Pat” to “Sam”", "“Fine.” to none", "was reopened", "“minor” to “major”", "pin.txt"):
            expect(page.locator("main")).to_contain_text(told)


def test_reduced_inspection_is_approved_and_ended(desk, page):
    z14 = {"scheme": "z1.4", "sample_size": None, "size": 2}
    for number in range(10):
        desk.plant.rolled_lot(f"L-{number}", ("pass", "pass"), **z14)
    with desk.site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/suppliers/{desk.plant.supplier}")
        for change in ("Approve", "End"):
            click(page, f"{change} reduced inspection of T-1")
            fill(page, "Save", reason="Agreed.")
        expect(page.locator("main")).to_contain_text("Normal. An engineer ended reduced inspection.")
    assert "Why this plan An engineer ended" in desk.page(f"/lots/{desk.lot('NEXT', **z14)}")


def test_the_pack_of_a_supplier_that_is_out_of_use_holds_no_other(desk, page):
    desk.post("/suppliers", name="Rival")
    desk.plant.rolled_lot("OURS")
    desk.plant.rolled_lot("THEIRS", supplier="Rival")
    desk.plant.do(save_supplier, SupplierForm(name="Acme", active=False), desk.plant.supplier)
    with desk.site.served() as url:
        sign_in(page, url, "admin")
        page.goto(f"{url}/suppliers/{desk.plant.supplier}")
        click(page, "Audit pack")
        with page.expect_download() as download:
            click(page, "Download the pack")
        with zipfile.ZipFile(download.value.path()) as pack:
            assert json.loads(pack.read("manifest.json"))["scope"]["supplier"] == "Acme"
            assert b"THEIRS" not in pack.read("records.jsonl")
