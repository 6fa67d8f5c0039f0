"""A real server, and station screens that follow it as the browser's script does."""

import http.client
import json
import math
import re
import threading
import time
from contextlib import closing, suppress

import httpx

from inspect_svc.ledger.store import Store
from tests.support.plant import PASSWORD, Plant
from tests.support.processes import Process


class Screen(threading.Thread):
    def __init__(self, url, cookie, station):
        super().__init__(daemon=True)
        scheme, _, host = url.partition("://")
        self.cookie, self.station = cookie, station
        self.link = (
            http.client.HTTPSConnection(host, context=httpx.create_ssl_context(verify=False))
            if scheme == "https"
            else http.client.HTTPConnection(host)
        )
        self.judged_at, self.refusal, self.answers = math.inf, None, 0

    def run(self):
        version, headers = -1, {"Cookie": self.cookie, "X-Requested-With": "fetch"}
        with (
            closing(self.link) as link,
            suppress(OSError, http.client.HTTPException),
        ):
            while not self.refusal:
                link.request("GET", f"/stations/{self.station}/screen/state?after={version}", headers=headers)
                state = json.loads(link.getresponse().read())
                version, self.refusal, self.answers = (
                    state.get("version"),
                    state.get("error"),
                    self.answers + 1,
                )
                if state.get("panel", {}).get("id"):
                    self.judged_at = min(self.judged_at, time.perf_counter())


class Crowd:
    def __init__(self, folder, stations, options=()):
        with closing(Store(folder)) as store:
            plant = Plant(store)
            plant.account("admin")
            self.stations = [plant.station(f"S{number}", port=None) for number in range(stations)]
        self.server = Process("serve", folder, *options).start()
        self.desk = httpx.Client(base_url=self.server.url, timeout=30, trust_env=False, verify=False)
        self.desk.headers["Referer"] = f"{self.server.url}/"
        self.desk.post(
            "/login", data={"login": "admin", "password": PASSWORD, "csrf_token": self._token("/login")}
        )
        self.desk.headers["X-CSRFToken"] = self._token("/lots")
        for station in self.stations:
            self.desk.post(f"/stations/{station}/screen/touch", data={"action": "scan", "text": "T-1"})

    def _token(self, path):
        return re.search(r'name="csrf_token" value="(.*?)"', self.desk.get(path).text)[1]

    def watch(self, station):
        screen = Screen(self.server.url, "; ".join(map("=".join, self.desk.cookies.items())), station)
        screen.start()
        return screen

    def enter(self, station):
        dial = {"lowest": -0.02, "highest": 0.02, "tooth_swing": 0.01}
        self.desk.post(f"/stations/{station}/screen/dial", data=dial).raise_for_status()

    def close(self):
        self.desk.close()
        self.server.kill()
