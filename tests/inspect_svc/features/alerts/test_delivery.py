"""Alerts arrive once, over TLS too, and a failure says what is wrong."""

import ssl
from contextlib import closing

import pytest
import trustme
from aiosmtpd.smtp import AuthResult

from inspect_svc.features.alerts import mail as mailing
from inspect_svc.features.alerts import webhooks
from inspect_svc.features.alerts.actions import AlertSettings
from inspect_svc.features.alerts.sender import send_test
from tests.support.listeners import Hook, Mail, turn_on
from tests.support.press import BAD

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH"),
]


@pytest.fixture
def authority(tmp_path):
    """The file of a plant's own authority, and a server's context that it signed."""
    own, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    own.issue_cert("127.0.0.1").configure_cert(context)
    own.cert_pem.write_to_path(tmp_path / "ca.pem")
    return tmp_path / "ca.pem", context


def knows(server, session, envelope, mechanism, given):
    return AuthResult(success=(given.login, given.password) == (b"qc", "contraseña".encode()), handled=False)


@pytest.mark.parametrize(("security", "left_out"), [("starttls", "PLAIN"), ("ssl", "LOGIN")])
def test_mail_goes_over_tls_and_each_mistake_has_its_own_message(authority, monkeypatch, security, left_out):
    monkeypatch.setattr(mailing, "TO_CONNECT", 0.5)
    ca_file, context = authority
    keys = (
        {"tls_context": context}
        if security == "starttls"
        else {"ssl_context": context, "auth_require_tls": False}
    )
    with closing(Mail(authenticator=knows, auth_exclude_mechanism=[left_out], **keys)) as mail:

        def tried(trusted=ca_file, **changes):
            email = mail.settings | {"security": security, "user": "qc", "password": "contraseña"} | changes
            return send_test(AlertSettings(email=email), trusted)["email"]

        assert "refused the user or the password" in tried(password="contrasena")
        assert "GEARQC_CA_FILE" in tried(None)
        other, words = (
            ("ssl", "does not speak SSL") if security == "starttls" else ("starttls", "If it speaks SSL")
        )
        assert words in tried(security=other)
        assert (tried(to="o'neil@example.com"), mail.recipients) == ("", ["o'neil@example.com"])


def test_webhooks_go_over_tls_each_in_its_own_form(authority, hook):
    ca_file, context = authority
    with closing(Hook(tls=context)) as secure:
        assert "GEARQC_CA_FILE" in send_test(AlertSettings(webhook=secure.url))["webhook"]
        for way in ("webhook", "teams", "slack"):
            assert send_test(AlertSettings(**{way: secure.url}), ca_file) == {way: ""}
    plain, teams, slack = secure.got
    assert plain["id"] == plain["headers"]["Idempotency-Key"]
    assert teams["attachments"][0]["content"]["body"][0]["inlines"][0]["text"] == "Test from gearqc"
    assert slack["text"].startswith("Test from gearqc\n")


def test_a_dead_address_and_a_slow_webhook_send_nobody_copy_after_copy(desk, hook, monkeypatch):
    monkeypatch.setattr(webhooks, "PATIENCE", 0.2)
    sender = desk.site.service.alert_sender
    sender.close()  # or its own thread would take turns too
    sender._closing.clear()
    with closing(Mail()) as mail:
        turn_on(desk, webhook=hook.url, email=mail.settings | {"to": "gone@example.com; qc@example.com"})
        hook.open.clear()
        desk.lot("A", [BAD])
        for _ in range(4):
            sender.deliver(by_the_clock=False)
            desk.plant.later(hours=1)
    found = desk.get("/alerts")["items"]
    assert {each["to"] or each["way"]: (each["tries"], bool(each["next_at"])) for each in found} == {
        "gone@example.com": (4, True),
        "qc@example.com": (1, False),
        "webhook": (2, False),
    }
    assert [found[0]["id"] in each["Message-ID"] for each in mail.got] == [True]
