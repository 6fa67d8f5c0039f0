"""Try an installed gearqc as a user would. Run this with that installation's Python, outside the checkout."""

import json
import re
import subprocess
import sys
from itertools import takewhile
from pathlib import Path

import httpx

GEARQC, EXAMPLES = Path(sys.executable).with_name("gearqc"), Path(__file__).parents[1] / "examples"


def inspect():
    files = (EXAMPLES / "drive-gear.toml", EXAMPLES / "simulated-roll.csv")
    subprocess.run([GEARQC, "inspect", *files, "--zero", "2.2447", "--pdf", "report.pdf"], check=True)
    assert Path("report.pdf").read_bytes().startswith(b"%PDF-")


def browse(http, password):
    token = re.search(r'name="csrf_token" value="(.*?)"', http.get("/login?password").text)[1]
    home = http.post("/login", data={"login": "admin", "password": password, "csrf_token": token}).text
    screen = re.search(r'href="(/stations/[\w-]+/screen)"', home)[1]
    lot = re.search(r'href="/lots/([\w-]{36})"', home)[1]
    for url in (screen, *re.findall(r'"(/static/.*?)"', http.get(screen).text), f"/drafts/lot/{lot}.pdf"):
        http.get(url).raise_for_status()
    http.get("/language/es")
    assert "Ajustar banco" in http.get(screen).text


def demo():
    with subprocess.Popen(
        [GEARQC, "demo", "--data", "demo", "--port", "0", "--json"], stdout=subprocess.PIPE
    ) as server:
        try:
            started = json.loads(b"".join(takewhile(b"}\n".__ne__, server.stdout)) + b"}")
            with httpx.Client(
                base_url=started["url"], follow_redirects=True, trust_env=False, timeout=60
            ) as http:
                browse(http, started["logins"]["admin"])
        finally:
            server.terminate()
    subprocess.run([GEARQC, "verify", "--data", "demo"], check=True)


if __name__ == "__main__":
    inspect()
    demo()
