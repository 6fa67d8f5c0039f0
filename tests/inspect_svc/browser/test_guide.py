"""The user guide's examples work as written."""

from tests.support import guide
from tests.support.browsing import sign_in
from tests.support.reference import ROOT


def test_each_job_in_turn_with_its_pictures(page, new_site, demo, gearqc, tmp_path):
    pictures = []
    with new_site().served() as url:
        guide.set_up_a_bench(page, url, pictures.append)
    with demo.served() as url:
        sign_in(page, url, "engineer", demo.logins["engineer"])
        for job in guide.IN_THE_DEMO:
            job(page, pictures.append)
        guide.host_an_audit(page, pictures.append, tmp_path)
    assert "INTACT" in gearqc("verify", "pack.zip", "--key", "public-key.pem").output
    text = (ROOT / "docs/guide.md").read_text("utf-8")
    assert [name for name in pictures if f"(images/{name}.png)" not in text] == []
