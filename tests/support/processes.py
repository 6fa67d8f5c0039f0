"""Real gearqc processes, and a throwaway PostgreSQL cluster, on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from uuid import uuid4

import httpx


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=40):
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.03)
    return found


def client(url, token=None, timeout=20):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return httpx.Client(base_url=url, headers=headers, timeout=timeout, trust_env=False, verify=False)


class Process:
    """`gearqc serve` or the like, which keeps its port when it is started again."""

    def __init__(self, command, folder, *arguments, database=None, port=None):
        port = port or free_port()
        scheme = "https" if any(str(each).startswith("--tls") for each in arguments) else "http"
        self.port = port
        self.url, self.log = f"{scheme}://127.0.0.1:{port}", Path(f"{folder}-{port}.log")
        self._command = [
            sys.executable,
            "-m",
            "inspect_svc",
            command,
            "--data",
            folder,
            "--port",
            str(port),
            *arguments,
        ]
        self._environment = os.environ | {"GEARQC_DATABASE_URL": database or ""}

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self._command, env=self._environment, stdout=log, stderr=log)
        with client(self.url) as http:
            wait_for(lambda: self._ready(http), 90)
        return self

    def _ready(self, http):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return http.get("/healthz").status_code == 200
        except httpx.TransportError:
            return False

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class Postgres:
    @staticmethod
    def programs():
        found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
        return found[-1] and Path(found[-1]).parent

    def __init__(self):
        self.port, self._folder = free_port(), tempfile.mkdtemp(prefix="gearqc-postgres-")
        # PostgreSQL refuses to run as root.
        self._user = (
            {"user": "nobody", "extra_groups": []} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}
        )
        if self._user:
            shutil.chown(self._folder, "nobody")
        self._run("initdb", "-A", "trust", "-U", "gearqc", "-E", "UTF8", "--no-sync")
        self.start()

    def _run(self, program, *arguments):
        command = [self.programs() / program, "-D", self._folder, *arguments]
        subprocess.run(command, check=True, cwd=self._folder, stdout=subprocess.DEVNULL, **self._user)

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        self._run("pg_ctl", "-w", "-l", f"{self._folder}/log", "-o", options, "start")

    def crash(self):
        self._run("pg_ctl", "-w", "-m", "immediate", "stop")

    def new_database(self):
        import psycopg

        name, server = f"test_{uuid4().hex}", f"postgresql://gearqc@127.0.0.1:{self.port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"

    def close(self):
        self.crash()
        shutil.rmtree(self._folder)
