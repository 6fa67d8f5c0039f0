"""Take the installer from an empty PC to a certificate, with a floor PC. Run it as `.ci/wine python -m` this.

It drives Wine, and is no pytest test: it needs `make windows`, and takes minutes.
"""

import json
import os
import re
import subprocess
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from io import BytesIO
from pathlib import Path

import httpx
from pypdf import PdfReader

from tests.support.processes import client, free_port, wait_for
from windows.build import OUTPUT

DRIVE = Path(os.environ["WINEPREFIX"], "drive_c")
PROGRAM, DATA = DRIVE / "Program Files/gearqc", DRIVE / "ProgramData/gearqc"
STARTUP = DRIVE / "ProgramData/Microsoft/Windows/Start Menu/Programs/StartUp/gearqc station.lnk"
PORTS = {"server": free_port(), "station": free_port()}
SERVER, STATION = f"https://127.0.0.1:{PORTS['server']}", f"http://127.0.0.1:{PORTS['station']}"
PART = {
    "number": "D-1", "revision": "A", "units": "mm",
    "gear": {"teeth": 40, "module": 1, "pressure_angle": 20},
    "master": {"teeth": 48, "tooth_thickness": 1.5708},
    "quality": {"total_composite": 0.08, "tooth_to_tooth": 0.03},
}  # fmt: skip


def wine(*command):
    return subprocess.run(
        ["wine", *map(str, command)], capture_output=True, text=True, errors="replace", timeout=900
    )


def gearqc(*words):
    return wine("cmd", "/c", r"C:\Program Files\gearqc\gearqc.cmd", *words)


def set_up(*options):
    """Give the installer's complaint, if it has one."""
    code, problem = (
        subprocess.run(["wine", OUTPUT, "/S", *options], timeout=900).returncode,
        PROGRAM / "install-problem.txt",
    )
    assert (code != 0) == problem.exists(), code
    return problem.read_text("latin-1") if code else ""


def submit(http, url, page=None, **form):
    token = re.search(r'(?:name="csrf_token" value|data-csrf)="(.*?)"', http.get(page or url).text)[1]
    reply = http.post(url, data=form | {"csrf_token": token}, headers={"Referer": str(http.base_url)})
    assert reply.status_code in (200, 303), reply.text
    return reply


def post(api, path, **body):
    reply = api.post(path, json=body)
    assert reply.status_code == 200, reply.text
    return reply.json()


def answers(url):
    with suppress(httpx.TransportError), client(url) as http:
        return http.get("/healthz").status_code == 200


def install_the_server():
    # The installer keeps settings that are there. These keep the trial on loopback and on free ports.
    for role, more in (("server", "GEARQC_TLS=1\nGEARQC_BACKUP_TO=daily-backups\n"), ("station", "")):
        (DATA / role).mkdir(parents=True)
        (DATA / role / "settings.txt").write_text(f"GEARQC_LISTEN=127.0.0.1:{PORTS[role]}\n{more}")
    assert set_up("/SERVER") == ""
    with client(SERVER) as desk:
        submit(
            desk,
            "/setup",
            name="Works",
            timezone="UTC",
            login="admin",
            full_name="Admin",
            password="a long password",
        )
        token = re.search(r"gq_\w+", submit(desk, "/tokens/new", name="trial", role="admin").text)[0]
    return client(f"{SERVER}/api/v1", token, timeout=120)


def open_a_lot(api):
    post(api, f"/parts/{post(api, '/parts', **PART)['id']}/approval", confirmed=True)
    post(api, "/suppliers", name="Acme")
    post(api, "/accounts", login="op", name="Operator", role="operator", badge="B7", pin="2468")
    gauge = post(api, "/equipment", kind="gauge", name="G-1")["id"]
    master = post(
        api,
        "/equipment",
        kind="master",
        name="M-48",
        teeth=48,
        module=1,
        pressure_angle=20,
        tooth_thickness=1.5708,
    )["id"]
    today = datetime.now(UTC).date()
    dates = {"on": str(today - timedelta(9)), "due": str(today + timedelta(90))}
    for each in (gauge, master):
        post(api, f"/equipment/{each}/calibrations", by="Lab", result="in_tolerance", **dates)
    lot = post(
        api, "/lots", number="L-1", part="D-1", size=500, supplier="Acme", scheme="fixed", sample_size=3
    )
    return lot["id"], post(api, "/stations", name="East", gauge_id=gauge, remote=True)["id"]


def install_the_floor_pc(api, station):
    code = post(api, "/tokens", name="pc", role="station", station_id=station)["pairing_code"]
    complaint = set_up(f"/CODE={code[:-20]}")
    assert complaint.startswith("The pairing code is cut short"), complaint
    assert answers(SERVER)
    assert set_up(f"/CODE={code}") == ""
    assert STARTUP.exists()
    registered = wine("reg", "query", r"HKLM\System\CurrentControlSet\Services\gearqc-station").stdout
    assert (
        r"NT SERVICE\gearqc-station" in registered
        and r'"C:\Program Files\gearqc\python\python.exe"' in registered
    )


def inspect_the_lot_offline(station):
    screen = f"/stations/{station}/screen"
    wine("net", "stop", "gearqc-server")
    wait_for(lambda: '"stopped"' in (DATA / "server/gearqc.log").read_text().splitlines()[-1])
    with client(STATION) as floor:
        submit(floor, "/badge", badge="B7", pin="2468")
        submit(floor, f"{screen}/touch", screen, action="scan", text="L-1")
        for swing in (0.020, 0.021, 0.022):
            submit(floor, f"{screen}/dial", screen, lowest=-swing, highest=swing, tooth_swing=0.01)


def upgrade_with_records_waiting(api):
    stale = PROGRAM / "python/Lib/site-packages/inspect_svc/of_an_older_release.py"
    stale.touch()
    assert set_up() == ""
    assert not stale.exists()
    wait_for(lambda: len(api.get("/inspections").json()["items"]) == 3)


def start_on_a_slow_disk():
    """The service's first start takes longer than the service manager waits."""
    stall = PROGRAM / "python/Lib/site-packages/sitecustomize.py"
    stall.write_text(
        "import os, sys, time\nif 'service' in sys.orig_argv:\n    os.remove(__file__)\n    time.sleep(60)\n"
    )
    done = wine(PROGRAM / "python/python.exe", "-I", "-m", "inspect_svc.windows", "install", "server")
    assert done.returncode == 0, done.stderr
    assert answers(SERVER) and not stall.exists()


def kill_the_server():
    lines = map(json.loads, (DATA / "server/gearqc.log").read_text().splitlines())
    process = [each["process"] for each in lines if each["message"] == "started"][-1]
    assert wine("taskkill", "/F", "/PID", process).returncode == 0
    wait_for(lambda: "ended with code" in (DATA / "server/service.log").read_text())


def certify(api, lot):
    wait_for(lambda: api.post(f"/lots/{lot}/decision", json={"ruling": "released"}).status_code == 200)
    number = post(api, "/reports", kind="certificate", of=lot)["document"]["number"]
    text = PdfReader(BytesIO(api.get(f"/reports/{number}").content)).pages[0].extract_text()
    assert number in text and "L-1" in text


def check_and_uninstall():
    wait_for(lambda: list(DATA.glob("server/daily-backups/*.zip")), 120)
    assert "INTACT" in gearqc("verify").stdout
    findings = json.loads(gearqc("doctor", "--json").stdout)["findings"]
    assert [each for each in findings if each["level"] == "fault"] == []
    assert {"port", "server", "backups", "floor PCs"} <= {
        each["check"] for each in findings if each["level"] == "ok"
    }
    wine(PROGRAM / "uninstall.exe", "/S")
    wait_for(lambda: not (PROGRAM / "gearqc.cmd").exists(), 120)
    assert not (answers(SERVER) or answers(STATION) or STARTUP.exists())
    assert (DATA / "server/signing-key.pem").exists() and (DATA / "station/gearqc.sqlite").exists()


def main():
    api = install_the_server()
    start_on_a_slow_disk()
    lot, station = open_a_lot(api)
    install_the_floor_pc(api, station)
    inspect_the_lot_offline(station)
    upgrade_with_records_waiting(api)
    kill_the_server()
    wait_for(lambda: answers(SERVER), 120)
    certify(api, lot)
    check_and_uninstall()
    print("The installer went from an empty PC to a certificate.")


if __name__ == "__main__":
    try:
        main()
    except Exception:
        for log in DATA.glob("*/*.log"):
            print(log, *log.read_text().splitlines()[-15:], sep="\n")
        raise
