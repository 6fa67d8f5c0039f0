"""Alerts, sent to real servers on loopback."""

import logging
import time
from base64 import b64encode
from contextlib import closing
from uuid import UUID

import pytest

from inspect_svc.features.alerts.actions import AlertSettings
from inspect_svc.features.alerts.models import AlertSetup
from inspect_svc.features.alerts.sender import send_test
from tests.support.desk import Desk
from tests.support.listeners import KINDS, Hook, Mail, turn_on
from tests.support.press import BAD, Press


def deliver(desk):
    """Until nothing is on its way: the alert_sender's own thread may have taken one."""
    desk.site.service.alert_sender.deliver()
    while any(each["problem"] == "It is being sent." for each in desk.get("/alerts")["items"]):
        time.sleep(0.05)


def test_they_are_off_at_first(desk):
    Press(desk).shot(BAD)
    assert desk.get("/alerts")["items"] == []
    assert desk.api.put("/api/v1/alerts", json={"failed_check": True}).status_code == 422


@pytest.mark.slow
def test_each_cause_is_told_once_by_mail_and_by_webhook(new_site, database, hook):
    desk = Desk(new_site(database=database, public_url="http://qc.example").set_up())
    with closing(Mail()) as mail:
        turn_on(desk, webhook=hook.url, email=mail.settings)
        assert desk.post("/alerts/test") == {"email": "", "webhook": ""}
        Press(desk, press="<b>Prensa Ñ</b>").shot(BAD, BAD)
        Press(desk, "R-2", check_hours=1).going()
        desk.lot("A", [BAD, BAD])
        desk.certified("B")
        desk.post(
            f"/inspections/{desk.get('/inspections', q='B')['items'][0]['id']}/void", reason="Wrong gear."
        )
        desk.calibrate(desk.plant.blocks, lasts=10)
        east = desk.site.with_token(desk.plant.token("station", desk.plant.station("East", remote=True)))
        east.post(
            "/api/v1/sync/catalog",
            json={"after": 0, "clock": "2026-01-01", "waiting": 0, "state": "", "software": ""},
        )
        deliver(desk)  # or the jump of the clock would end the turn of one that is being sent
        desk.plant.later(hours=2)
        for _ in range(2):
            deliver(desk)
        titles = [
            "<b>Prensa Ñ</b>: a check failed, and run R-1 is on hold",
            "B-1 needs calibration",
            "Floor PC East is silent",
            "Lot A fails its plan",
            "Press 4: a check is overdue",
            "Test from gearqc",
            "The release of lot B is suspended",
        ]
        assert sorted(hook.titles) == titles
        assert sorted(message["Subject"] for message in mail.got) == titles
        assert mail.got[1].get_content_type() == "text/plain"
        assert "http://qc.example/runs/" in mail.got[1].get_content()
    assert hook.got[0]["path"] == "/hook?key=a%20b"


def tried(address):
    return send_test(AlertSettings(webhook=address))["webhook"]


@pytest.mark.parametrize(
    "path",
    [
        "",
        "/",
        "/hook",
        "/hook/",
        "//hook//in",
        "/hook?",
        "?key=1",
        "/hook?empty=&bare&key=1",
        "/hook?b=2&a=1&b=3",
        "/hook?method=GET&verify=no&-a=1&+b=2&:title=x",
        "/a%2Fb/c%20d/%C3%B1%25?sig=x%2By%3D%26&path=%2Fa%2fb+c",
        "/T0:B1/a@b,c;d=e",
    ],
)
def test_a_webhook_arrives_at_the_very_address_that_was_given(hook, path):
    assert tried(f"http://{hook.host}{path}") == ""
    (got,) = hook.got
    assert got.pop("path") == (path if path.startswith("/") else f"/{path}")
    headers = got.pop("headers")
    assert [headers[name] for name in ("Host", "Content-Type", "Authorization")] == [
        hook.host,
        "application/json",
        None,
    ]
    assert UUID(got.pop("id"))
    assert got == {
        "version": "1.0",
        "title": "Test from gearqc",
        "message": "Alerts will arrive like this.",
        "attachments": [],
        "type": "info",
    }


def test_a_webhooks_login_is_sent_and_its_secrets_are_not_logged(hook, caplog):
    caplog.set_level(logging.INFO)
    assert tried(f"http://q%40c:s3cret%3A%2F@{hook.host}/s3cret") == ""
    assert hook.got[0]["headers"]["Authorization"] == f"Basic {b64encode(b'q@c:s3cret:/').decode()}"
    hook.status = 401
    problem = tried(f"http://qc:s3cret@{hook.host}/s3cret")
    assert "401" in problem
    assert "s3cret" not in problem + caplog.text


@pytest.mark.usefixtures("hook")
def test_a_webhook_may_have_an_ipv6_address():
    try:
        hook = Hook("::1")
    except OSError:
        pytest.skip("this system has no IPv6")
    with closing(hook):
        assert tried(f"http://{hook.host}/hook") == ""
    assert [(each["headers"]["Host"], each["path"]) for each in hook.got] == [(hook.host, "/hook")]


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_is_no_delivery(hook, status):
    hook.status = status
    assert f"It answered {status}. Give the address that it redirects to." in tried(hook.url)


def test_a_webhook_that_cannot_be_reached_says_so(hook):
    assert "not taken" in tried(f"https://{hook.host}/hook")  # it speaks no TLS
    hook.close()
    assert "not taken" in tried(hook.url)


def test_an_alert_reaches_an_address_with_no_query(desk, hook):
    turn_on(desk, webhook=f"http://{hook.host}/hook")
    desk.lot("A", [BAD])
    deliver(desk)
    assert [(each["title"], each["path"]) for each in hook.got] == [("Lot A fails its plan", "/hook")]


def test_one_that_is_refused_is_tried_again_after_a_restart(desk, new_site, hook):
    turn_on(desk, webhook=hook.url)
    hook.status = 500
    Press(desk).shot(BAD)
    deliver(desk)
    assert "not taken" in desk.page("/alerts")
    assert "not taken" in desk.post("/alerts/test")["webhook"]
    desk.site.service.close()
    hook.status, again = 200, new_site().service
    again.store.clock = desk.plant.store.clock
    desk.plant.store = again.store
    desk.plant.later(minutes=2)
    again.alert_sender.deliver()
    again.alert_sender.close()
    assert len(hook.got) == 1


@pytest.mark.slow
def test_a_server_that_hangs_holds_up_no_verdict(desk, hook):
    turn_on(desk, webhook=hook.url)
    hook.open.clear()
    press = Press(desk)
    press.shot(BAD)
    while desk.get("/alerts")["items"][0]["tries"] == 0:
        time.sleep(0.05)
    assert [each["verdict"] for each in press.shot()] == ["pass"] * 4
    assert hook.got == []
    hook.open.set()


def test_no_secret_is_shown_or_put_in_the_ledger(desk):
    email = {"to": "a@example.com", "sender": "b@example.com", "server": "127.0.0.1", "user": "qc"}
    quiet = dict.fromkeys(KINDS, False)
    shown = turn_on(desk, **quiet, email=email | {"password": "s3cret"}).text + desk.web.get("/alerts").text
    assert "s3cret" not in shown + str(desk.plant.see(lambda view: view.every(AlertSetup)[0].doc))
    turn_on(desk, **quiet, email=email)
    assert "password" in desk.api.put("/api/v1/alerts", json={"email": email | {"server": "localhost"}}).text
