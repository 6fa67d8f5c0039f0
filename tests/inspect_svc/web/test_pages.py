import io

import pytest

from inspect_svc.features.suppliers.actions import save_supplier
from inspect_svc.features.suppliers.models import SupplierForm
from inspect_svc.ledger.uploads import LARGEST_ATTACHMENT, Upload, attach
from tests.support.crawling import crawl
from tests.support.plant import PART
from tolerances import InputError

MARKUP = "<b>Müller & Söhne</b>"


@pytest.mark.slow
@pytest.mark.parametrize("role", ["admin", "auditor", "operator"])
def test_no_link_that_a_role_is_shown_in_the_demo_is_a_dead_end(demo, role):
    replies = dict(crawl(demo.signed_in(role, demo.logins[role])))
    assert len(replies) > 40
    assert {
        url: reply.status_code
        for url, reply in replies.items()
        if reply.status_code != 200 and "dfq" not in url
    } == {}


@pytest.mark.slow
def test_the_demo_tells_its_story(demo):
    text = " ".join(
        reply.text
        for _, reply in crawl(demo.signed_in("engineer", demo.logins["engineer"]))
        if reply.mimetype == "text/html"
    )
    for words in (
        "Rejected",
        "Use as is",
        "Look-back",
        "Fitness review of",
        "Pump gear endurance",
        "Supplier audit",
        "SIMULATED",
    ):
        assert words in text


def test_an_empty_installation_has_no_dead_end(new_site):
    site = new_site()
    client = site.app.test_client()
    site.post(
        client,
        "/setup",
        "/setup",
        name="W",
        timezone="UTC",
        login="a",
        full_name="A",
        password="a long password",
    )
    assert {reply.status_code for _, reply in crawl(client)} == {200}


@pytest.mark.slow
def test_users_text_stays_text_everywhere(site):
    plant = site.plant
    plant.part(PART | {"number": MARKUP, "name": MARKUP, "revision": '"\\;'})
    plant.do(save_supplier, SupplierForm(name=MARKUP, contact=MARKUP))
    plant.decide(plant.rolled_lot(MARKUP, part=MARKUP, supplier=MARKUP, customer=MARKUP), reason=MARKUP)
    plant.station(MARKUP, port=None)
    shown = 0
    for url, reply in crawl(site.signed_in("admin")):
        assert reply.status_code == 200, url
        assert "<b>" not in str(reply.headers)
        if reply.mimetype == "text/html":
            assert "<b>M" not in reply.text, url
            shown += "&lt;b&gt;Müller &amp; Söhne" in reply.text
    assert shown > 15


def test_a_refused_form_keeps_what_was_typed(site):
    reply = site.post(
        site.signed_in("admin"), "/lots/new", number="KEPT-1", part="T-1", size="many", supplier="Acme"
    )
    assert reply.status_code == 422
    assert 'value="KEPT-1"' in reply.text
    assert "size must be" in reply.text


def test_attachments_are_limited_and_only_ever_downloads(site):
    reply = site.signed_in("admin").get(f"/attachments/{site.plant.calibrate(site.plant.master).id}")
    assert reply.mimetype == "application/octet-stream"
    assert reply.headers["Content-Disposition"] == "attachment; filename=certificate.html"
    assert site.plant.do(attach, Upload("..\\..\\a\r\nb.pdf", b"x")).name == "a__b.pdf"
    with pytest.raises(InputError, match="20 MB"):
        site.plant.do(attach, Upload("big.pdf", bytes(LARGEST_ATTACHMENT + 1)))


def test_a_part_file_goes_out_and_comes_back(site):
    client = site.signed_in("admin")
    content = client.get(f"/parts/{site.plant.revision.id}/file").data.replace(b'"A"', b'"B"')
    page = client.get(site.post(client, "/parts/import", file=(io.BytesIO(content), "t.toml")).location).text
    assert all(words in page for words in ("T-1 rev. B", "15.920 to 16.080 mm", "This is a draft"))
