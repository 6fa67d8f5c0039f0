"""Files of results, history and many traces, from the lot's and the part's pages."""

import pytest
from playwright.sync_api import expect

from tests.support.browsing import click, fill, sign_in
from tests.support.desk import trace_file
from tests.support.plant import PART, ZERO
from tests.support.results import FURTHER


@pytest.fixture
def url(site):
    with site.served() as address:
        yield address


def choose(page, text, name="cmm.csv"):
    page.locator("#file").set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def test_a_sheet_is_looked_at_corrected_and_saved(page, url, desk):
    desk.plant.part(PART | {"revision": "B", "characteristic": FURTHER[:1]})
    lot = desk.lot("A")
    sign_in(page, url, "admin")
    page.goto(f"{url}/lots/{lot}")
    click(page, "Upload results")
    fill(page, gauge="G-1")
    choose(page, "No.,<b>ID</b>,Hub\n1,6.001,12.1\n2,6.035,12.2\n")
    expect(page.locator("#preview")).to_contain_text("That may be a value of Bore")
    page.get_by_label("What <b>ID</b> is").select_option("Bore")
    expect(page.locator("#preview")).to_contain_text("counts lines")
    page.get_by_label("What No. is").select_option("piece")
    expect(page.locator("#preview")).to_contain_text("It gives 1 pass, 1 fail. Nothing is saved yet.")
    assert desk.get("/measurements")["items"] == []
    click(page, "Judge and save")
    expect(page.locator("main")).to_contain_text("From the file: 1 pass, 1 fail.")

    click(page, "Upload a sheet")
    choose(page, "No.,Bore\n1,6.004\n2,6.006\n")
    expect(page.locator("#preview")).to_contain_text("6.0040 to 6.0060 mm")
    click(page, "Save")
    expect(page.get_by_role("link", name="cmm.csv")).to_be_visible()


def test_a_folder_of_traces_fills_a_sample(page, url, desk, tmp_path):
    lot, folder = desk.lot("A"), tmp_path / "rolls"
    folder.mkdir()
    for piece in (1, 2, 3):
        (folder / f"P{piece}_C{piece + 1}.csv").write_text(trace_file())
    sign_in(page, url, "admin")
    page.goto(f"{url}/lots/{lot}")
    click(page, "Upload traces")
    fill(page, gauge="G-1", zero=ZERO)
    page.locator("#folder").set_input_files(folder)
    expect(page.locator("#preview")).to_contain_text("Files: 3.")
    click(page, "Judge and save")
    expect(page.locator("main")).to_contain_text("From the files: 3 pass.")
    assert desk.get(f"/lots/{lot}")["state"] == "accepted"


def test_a_long_history_shows_its_progress_and_is_taken_back(page, url, desk):
    rows = "".join(
        f"{1 + n // 400}/{1 + n % 400 // 40}/2024,Lot {n // 40},0.0{40 + n % 30}\n" for n in range(4000)
    )
    sign_in(page, url, "admin")
    page.goto(f"{url}/parts/{desk.plant.revision.id}")
    click(page, "Import history")
    choose(page, f"Date,Lot,Total composite\n{rows}", "2024.csv")
    expect(page.locator("#preview")).to_contain_text("the day or the month first")
    page.locator("summary").click()
    fill(page, dates="month_first")
    expect(page.locator("#preview")).to_contain_text("Only its first rows were looked at.")
    click(page, "Import")
    expect(page.locator("progress")).to_be_visible()
    expect(page.locator("main")).to_contain_text("Values imported: 4,000.", timeout=60_000)
    click(page, "2024.csv")
    click(page, "Take it back")
    fill(page, "Take it back", reason="It was of the old mold.")
    expect(page.locator(".banner")).to_contain_text("TAKEN BACK")
    assert desk.charted() == []
