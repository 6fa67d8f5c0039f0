"""The part of the Windows service that runs anywhere. tests/windows/installed.py tries the rest."""

import json
import os
import signal
import socket
import threading

import pytest

from inspect_svc.windows.kiosk import answers, kiosk_command
from inspect_svc.windows.names import service_id
from inspect_svc.windows.supervisor import keep_running
from tests.support.processes import wait_for


def test_a_services_id_is_the_one_that_windows_gives():
    assert service_id("TrustedInstaller") == "S-1-5-80-956008885-3418522649-1831038044-1853292631-2271478464"


def test_the_kiosk_is_edge_or_else_chrome(tmp_path, monkeypatch):
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path))
    monkeypatch.delenv("PROGRAMFILES(X86)", raising=False)
    assert kiosk_command("http://127.0.0.1:8001") is None
    for browser in ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"):
        (tmp_path / browser).parent.mkdir(parents=True)
        (tmp_path / browser).touch()
        assert kiosk_command("http://127.0.0.1:8001")[:3] == [
            str(tmp_path / browser),
            "--kiosk",
            "http://127.0.0.1:8001",
        ]


@pytest.mark.slow
def test_it_outlasts_a_failed_start_and_a_kill_and_stops_cleanly(tmp_path, caplog):
    def logged(message):
        lines = map(json.loads, (tmp_path / "gearqc.log").read_text().splitlines())
        return [each for each in lines if each["message"] == message]

    stopping = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as in_the_way:
        port = in_the_way.getsockname()[1]
        arguments = ["serve", "--data", str(tmp_path), "--port", str(port)]
        (service := threading.Thread(target=keep_running, args=(arguments, stopping), daemon=True)).start()
        wait_for(lambda: "Cannot listen" in caplog.text)
    try:
        assert answers(f"http://127.0.0.1:{port}", 90)
        os.kill(logged("started")[0]["process"], getattr(signal, "SIGKILL", signal.SIGTERM))
        wait_for(lambda: len(logged("started")) == 2, 90)
        assert answers(f"http://127.0.0.1:{port}", 30)
    finally:
        stopping.set()
        service.join()
    assert len(logged("stopped")) == 1
