"""Keep a gearqc command running in a process of its own, and start it again whenever it ends."""

import _thread
import contextlib
import io
import logging
import multiprocessing
import sys
import threading
import time
import traceback
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

log = logging.getLogger("gearqc.service")

LOG_FILE = "service.log"
TO_STOP = 25.0  # s for requests under way to finish
_FIRST_PAUSE, _LONGEST_PAUSE = 1.0, 30.0  # s


class _LastWords(io.StringIO):
    """A service has no standard error. This keeps the last that was written there."""

    last = ""

    def write(self, text: str) -> int:
        super().write(text[:0])  # Click tells a text stream by its refusal of bytes
        self.last = text.strip() or self.last
        return len(text)


def _interrupt_once_closed(pipe: Any) -> None:
    """The pipe closes too if the supervisor is killed, so no orphan keeps the port."""
    wait([pipe])
    _thread.interrupt_main()


def _run(arguments: list[str], pipe: Any) -> None:
    from inspect_svc.cli import main

    sys.stdout = sys.stderr = said = _LastWords()
    threading.Thread(target=_interrupt_once_closed, args=(pipe,), daemon=True).start()
    try:
        main(arguments, prog_name="gearqc")
    except Exception:
        said.write(traceback.format_exc())
    finally:
        with contextlib.suppress(OSError):
            pipe.send(said.last[-2000:])


def _run_once(arguments: list[str], stopping: threading.Event) -> str:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_run, args=(arguments, theirs))
    process.start()
    theirs.close()
    why = ""
    with ours, contextlib.suppress(EOFError, OSError):
        while process.is_alive() and not stopping.is_set() and not ours.poll(0.2):
            pass
        why = ours.recv() if ours.poll() else ""
    process.join(TO_STOP)
    process.kill()
    process.join()
    return why or f"It ended with code {process.exitcode}."


def keep_running(arguments: list[str], stopping: threading.Event) -> None:
    """It never gives up: a database or a server that is late may come yet."""
    pause = _FIRST_PAUSE
    while not stopping.is_set():
        began = time.monotonic()
        try:
            why = _run_once(arguments, stopping)
        except OSError as error:
            why = f"It could not be started ({error})."
        if not stopping.is_set():
            log.error("%s", why)
            pause = (
                _FIRST_PAUSE if time.monotonic() - began > _LONGEST_PAUSE else min(2 * pause, _LONGEST_PAUSE)
            )
            stopping.wait(pause)


def last_failure(folder: Path) -> str:
    with contextlib.suppress(OSError):
        return (folder / LOG_FILE).read_text("utf-8", "replace").strip().rpartition("\n")[2]
    return ""
