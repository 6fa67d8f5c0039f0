"""One pasted code pairs a floor PC, which then trusts that server alone."""

import socket
import ssl
import textwrap
from contextlib import closing
from pathlib import Path
from uuid import UUID

import pytest
import trustme

from inspect_svc.app import create_app
from inspect_svc.features.accounts.actions import revoke_token
from inspect_svc.ledger.store import Store
from inspect_svc.pairing import Pairing
from inspect_svc.settings import Settings
from inspect_svc.sync.link import Link
from tests.support.listeners import Hook
from tests.support.processes import Process, client, free_port, wait_for
from tolerances import InputError

SAMPLE = Pairing("https://qc_pc1:8000", "gq_" + "0a" * 16 + "_" + "b1" * 24, "5f" * 32)


@pytest.mark.parametrize(
    "as_pasted",
    [
        str,
        str.upper,
        lambda code: f' "{code}"\r\n',
        lambda code: "\r\n".join(textwrap.wrap(code, 72)),
        lambda code: f"Here is the code: {code}. Be well",
    ],
)
def test_a_code_survives_mail_and_pasting(as_pasted):
    assert Pairing.of(as_pasted(SAMPLE.code)) == SAMPLE


def test_a_code_with_any_one_character_lost_or_changed_never_pairs_wrongly():
    code = SAMPLE.code
    for at in range(len(code)):
        for spoiled in (
            code[:at],
            code[:at] + code[at + 1 :],
            code[:at] + "7a"[code[at] == "7"] + code[at + 1 :],
        ):
            try:
                assert Pairing.of(spoiled) == SAMPLE  # the last letter has bits to spare
            except InputError as error:
                assert "pairing code" in str(error)


@pytest.mark.parametrize(
    ("host", "settings", "typed", "expected"),
    [
        ("0.0.0.0", {}, "localhost:8000", f"https://{socket.gethostname()}:8000"),
        ("0.0.0.0", {}, "192.0.2.7:8000", "https://192.0.2.7:8000"),
        ("192.0.2.7", {}, "127.0.0.1:8000", "https://192.0.2.7:8000"),
        ("127.0.0.1", {"public_url": "https://qc.example/"}, "localhost:8000", "https://qc.example"),
        ("127.0.0.1", {}, "127.0.0.1:8000", "https://127.0.0.1:8000"),
    ],
)
def test_the_code_names_an_address_that_a_floor_pc_can_use(small_plant, host, settings, typed, expected):
    app = create_app(
        Settings(data=small_plant.store.folder, database_url=None, tls=True, **settings), host=host
    )
    with closing(app.extensions["gearqc"]):
        reply = app.test_client().post(
            f"https://{typed}/api/v1/tokens",
            json={"name": "East", "role": "station", "station_id": str(small_plant.station(remote=True))},
            headers={"Authorization": f"Bearer {small_plant.token('admin')}"},
        )
    pairing = Pairing.of(reply.json["pairing_code"])
    assert (pairing.url, pairing.token) == (expected, reply.json["secret"])


def issue(server, plant, station):
    with client(server.url, plant.token("admin")) as http:
        return http.post(
            "/api/v1/tokens", json={"name": "PC", "role": "station", "station_id": str(station)}
        ).json()


@pytest.mark.slow
def test_a_paired_pc_starts_with_no_argument_and_follows_a_new_code(small_plant, gearqc, tmp_path):
    small_plant.account("admin")
    east, west = (small_plant.station(name, port=None, remote=True) for name in ("East", "West"))
    with Process("serve", small_plant.store.folder, "--tls") as server:
        assert "gearqc pair" in gearqc("station", "--data", "pc", "--port", 0).output
        first = issue(server, small_plant, east)
        assert "the station East" in gearqc("pair", "--data", "pc", input=first["pairing_code"]).output
        with Process("station", tmp_path / "pc") as pc:
            wrong = gearqc("pair", issue(server, small_plant, west)["pairing_code"], "--data", "pc")
            assert (wrong.exit_code, "belongs to another station" in wrong.output) == (2, True)
            small_plant.do(revoke_token, UUID(first["id"]))
            wait_for(lambda: "does not accept this station's token" in pc.log.read_text())
            assert gearqc("pair", first["pairing_code"], "--data", "pc").exit_code == 2
            assert (
                gearqc("pair", issue(server, small_plant, east)["pairing_code"], "--data", "pc").exit_code
                == 0
            )
            wait_for(lambda: pc.log.read_text().rstrip().endswith('"problem": ""}'))
        assert (
            "server's data folder"
            in gearqc("pair", issue(server, small_plant, east)["pairing_code"], "--data", "data").output
        )


@pytest.mark.slow
def test_a_pc_stays_paired_across_a_restore_and_a_renewal_but_not_with_a_stranger(
    small_plant, gearqc, tmp_path
):
    station, authority = small_plant.station(remote=True), trustme.CA()
    authority.cert_pem.write_to_path("ca.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path("renewed.pem")
    with Process("serve", small_plant.store.folder, "--tls") as server:
        assert (
            gearqc("pair", issue(server, small_plant, station)["pairing_code"], "--data", "pc").exit_code == 0
        )
    gearqc("backup", "b.zip", "--data", "data")
    gearqc("restore", "b.zip", "--data", "restored")

    def problem(*options, ca_file=None):
        with (
            Process("serve", tmp_path / "restored", *options, port=server.port),
            closing(Store(tmp_path / "pc", replica=True)) as store,
            closing(Link(store, None, None, ca_file=ca_file)) as link,
        ):
            link.sync()
            return link.problem

    assert problem("--tls") == ""
    assert problem("--tls-cert", "renewed.pem", ca_file=tmp_path / "ca.pem") == ""
    assert "pair the station again" in problem("--tls-cert", "renewed.pem")


def test_a_server_with_another_key_is_refused_at_the_handshake(gearqc):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    trustme.CA().issue_cert("127.0.0.1").configure_cert(context)
    with closing(Hook(tls=context)) as stranger:
        code = Pairing(f"https://{stranger.host}", SAMPLE.token, SAMPLE.fingerprint).code
        result = gearqc("pair", code, "--data", "pc")
    assert (result.exit_code, "not the one that this station was paired with" in result.output) == (2, True)
    assert not Path("pc").exists()


def test_a_folder_of_an_earlier_release_keeps_its_token(site, tmp_path):
    token = site.plant.token("station", site.plant.station(remote=True))
    with site.served() as url, closing(Store(tmp_path / "pc", replica=True)) as store:
        (store.folder / "token.txt").write_text(token)
        for given in (url, None):
            with closing(Link(store, given, None)) as link:
                link.sync()
                assert link.problem == ""


def test_a_server_that_cannot_be_reached_gets_a_remedy_for_its_cause(gearqc, hook):
    def said(url):
        return gearqc("pair", SAMPLE.code, "--server", url, "--data", "pc").output

    assert "Nothing listens there" in said(f"https://127.0.0.1:{free_port()}")
    assert "does not speak TLS" in said(f"https://{hook.host}")
    assert "with https://" in said(f"http://{hook.host}")
