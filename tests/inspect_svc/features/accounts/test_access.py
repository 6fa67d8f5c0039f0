"""Who may reach what."""

import re
from uuid import uuid4

import pytest

from inspect_svc.errors import Conflict
from inspect_svc.features.accounts.actions import AccountForm, save_account
from inspect_svc.features.accounts.models import Account
from tests.support.plant import PASSWORD

ROLES = ("auditor", "operator", "engineer", "admin")

# What each role may not do, written out apart from the routes' own marks. Anything else needs only a sign-in.
OPEN = r"/(static/.*|healthz|setup|login|badge|logout|language/.*|station|api/v1/openapi.json)"
ADMIN_ONLY = r"/(api/v1/)?(accounts|tokens|alerts).*|/start.*|/plant.*"
ADMIN_ONLY += r"|/stations/(new|.*/(edit|enroll|forget|hand-gauge))"
ADMIN_ONLY += r"|(POST|PUT) /api/v1/(plant.*|stations(/[^/]*|/.*/hand-gauges)?)"
AUDITORS = r"/ledger|/packs/new.*|/api/v1/(ledger(/verification)?|pack)"
OPERATORS = (
    r"/stations/.*/(screen.*|lot|choose|options|again|setting|measure.*|runs/.*)|/runs/(new|.*/(event|sign-off))"
    r"|/molds/event|/attach/.*|.*/supplier-values.*|/parts/.*/try"
    r"|/(inspections|measurements)/upload.*|/lots/new"
    r"|POST /api/v1/(inspections(/many)?|lots|measurements.*|runs(/[^/]*/events)?|molds/events|attachments)"
    r"|/api/v1/stations/.*/(settings|live|job|next)"
)
EVERYONE_POSTS = r"/password|/api/v1/limits"


def allowed(role, method, path, changes):
    def matches(pattern):
        return re.fullmatch(pattern, path) or re.fullmatch(pattern, f"{method} {path}")

    if "/sync/" in path:
        return role == "station"
    if role in (None, "station"):
        return False
    if matches(ADMIN_ONLY):
        return role == "admin"
    if matches(AUDITORS):
        return role != "operator"
    if matches(OPERATORS):
        return role != "auditor"
    return role in ("engineer", "admin") or not changes or bool(matches(EVERYONE_POSTS))


@pytest.mark.slow
def test_every_route_with_every_role_and_with_none(site):
    for role in ROLES[:-1]:
        site.plant.account(role)
    pages = {role: site.signed_in(role) for role in ROLES} | {None: site.app.test_client()}
    tokens = {role: site.with_token(site.plant.token(role)) for role in ROLES} | {None: pages["admin"]}
    tokens["station"] = site.with_token(site.plant.token("station", site.plant.station(remote=True)))
    walked = 0
    for rule in site.app.url_map.iter_rules():
        path = re.sub(r"<any\((\w+).*?>", r"\1", rule.rule)
        path = re.sub("<.*?>", str(uuid4()), path)
        if re.fullmatch(OPEN, path):
            continue
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            for role, client in (tokens if path.startswith(("/api", "/metrics")) else pages).items():
                reply = client.open(path, method=method)
                refused = reply.status_code in (401, 403) or reply.headers.get("Location", "").startswith(
                    "/login"
                )
                assert refused != allowed(role, method, path, rule.methods != {"GET", "HEAD", "OPTIONS"}), (
                    role,
                    method,
                    rule.rule,
                )
                assert reply.status_code < 500, (role, method, rule.rule)
                walked += 1
    assert walked > 800


FIRST = {
    "name": "Works",
    "timezone": "UTC",
    "login": "first",
    "full_name": "First admin",
    "password": PASSWORD,
}


@pytest.mark.parametrize(
    "elsewhere",
    [
        {"environ_base": {"REMOTE_ADDR": "192.0.2.7"}},
        {"headers": {"X-Forwarded-For": "192.0.2.7"}},
        {"headers": {"Host": "qc.example"}},
    ],
)
def test_the_first_run_is_from_this_machine_only_and_only_once(new_site, elsewhere):
    site = new_site(allowed_hosts="qc.example")
    client = site.app.test_client()
    assert client.get("/setup", **elsewhere).status_code == 403
    assert site.post(client, "/setup", "/setup", **FIRST).location == "/"
    assert site.post(client, "/setup", "/password", **FIRST | {"login": "second"}).location == "/login"
    with site.service.store.read() as view:
        assert [entry.doc.login for entry in view.every(Account)] == ["first"]


def test_a_form_without_its_token_a_strange_host_and_a_huge_request_are_refused(site):
    client = site.signed_in("admin")
    assert client.post("/suppliers/new", data={"name": "X"}).status_code == 400
    assert client.get("/healthz", headers={"Host": "evil.example"}).status_code == 400
    assert site.post(client, "/suppliers/new", name="x" * 1_100_000).status_code == 413
    policy = client.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_logins_are_throttled_and_then_work_again(site):
    client = site.app.test_client()
    tries = [
        site.post(client, "/login", login="admin", password=word).status_code
        for word in ["wrong"] * 5 + [PASSWORD]
    ]
    assert tries == [422] * 5 + [429]
    site.plant.later(minutes=6)
    assert site.post(client, "/login?next=//evil.example", login="ADMIN", password=PASSWORD).location == "/"


def test_a_change_to_an_account_ends_its_sessions_and_the_last_admin_stays(site):
    account = site.plant.account("engineer")
    client = site.signed_in("engineer")
    site.plant.do(
        save_account,
        AccountForm(login="engineer", name="E", role="engineer", active=False),
        account.subject,
    )
    assert client.get("/").status_code == 302
    admin = site.plant.see(lambda view: view.named(Account, "admin"))
    with pytest.raises(Conflict, match="only admin"):
        site.plant.do(save_account, AccountForm(login="admin", name="A"), admin.subject)


def test_a_badge_works_only_at_an_enrolled_station_and_gives_an_operators_rights(site):
    site.plant.account("engineer", badge="B-77", pin="2468")
    station, client = site.plant.station(port=None), site.signed_in("admin")
    assert site.post(site.app.test_client(), "/badge", badge="B-77", pin="2468").status_code == 403
    site.post(client, f"/stations/{station}/enroll")
    assert site.post(client, "/badge", badge="B-77", pin="1111").status_code == 422
    assert site.post(client, "/badge", badge="B-77", pin="2468").location == f"/stations/{station}/screen"
    assert client.get("/parts/new").status_code == 403
    site.post(site.signed_in("admin"), f"/stations/{station}/forget")
    assert client.get("/badge").status_code == 403


def test_secrets_are_kept_only_as_hashes_and_a_token_can_be_revoked(site):
    token = site.plant.token("admin")
    client = site.with_token(token)
    stored = b"".join(path.read_bytes() for path in site.service.store.folder.iterdir())
    assert token[-48:].encode() not in stored
    assert PASSWORD.encode() not in stored
    assert site.with_token(token[:-1] + "x").get("/api/v1/plant").status_code == 401
    assert (
        client.delete(f"/api/v1/tokens/{client.get('/api/v1/tokens').json['items'][0]['id']}").status_code
        == 200
    )
    assert client.get("/api/v1/plant").json["error"]["code"] == "unauthorized"


def test_a_static_file_leaves_the_cookie_alone(desk):
    assert "Set-Cookie" in desk.web.get("/").headers
    with desk.web.get("/static/icon.svg") as reply:
        assert "Set-Cookie" not in reply.headers
