"""Long work that a page starts. Each job has a process of its own, so that no station waits on it."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from inspect_svc.errors import StoreError
from tolerances.errors import InputError

log = logging.getLogger("gearqc.jobs")
_AT_ONCE = 3
_SMALLEST_STEP = 0.005  # of the work, that is worth telling

Work = Callable[[Callable[[float], None]], Any]
"""It is given what to call with the share that is done. It must pickle, and so must its result."""

Advance = Callable[[float], None]


@dataclass(frozen=True)
class BackgroundJob:
    done: float = 0.0
    problem: str = ""
    result: Any = None

    @property
    def is_under_way(self) -> bool:
        return not self.problem and self.result is None


def _run(work: Work, pipe: Connection) -> None:
    told = 0.0

    def advance(share: float) -> None:
        nonlocal told
        if share >= told + _SMALLEST_STEP:
            told = share
            pipe.send(BackgroundJob(share))

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends it
    if hasattr(os, "nice"):
        os.nice(10)
    with suppress(BrokenPipeError):
        try:
            pipe.send(BackgroundJob(1, result=work(advance)))
        except (InputError, StoreError) as error:
            pipe.send(BackgroundJob(problem=str(error)))


class JobRunner:
    """Runs background jobs. They are no records: after a restart they must be started again."""

    def __init__(self) -> None:
        self._queue = ThreadPoolExecutor(_AT_ONCE, "job")
        self._lock = threading.Lock()
        self._known: dict[object, BackgroundJob] = {}
        self._closed = False

    def get(self, key: object) -> BackgroundJob | None:
        return self._known.get(key)

    def forget(self, key: object) -> None:
        """Forget a job, unless it is under way."""
        with self._lock:
            if key in self._known and not self._known[key].is_under_way:
                del self._known[key]

    def start(self, key: object, work: Work, keep: Callable[[Any], None] | None = None) -> None:
        """Start a job, unless it is under way. With `keep`, the result goes there and the job is forgotten."""
        with self._lock:
            if key not in self._known or not self._known[key].is_under_way:
                self._known[key] = BackgroundJob()
                self._queue.submit(self._see_through, key, work, keep)

    def _outcome(self, key: object, work: Work) -> BackgroundJob:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=_run, args=(work, theirs), daemon=True)
        process.start()
        theirs.close()
        try:
            while not self._closed:
                if ours.poll(0.2):
                    news: BackgroundJob = ours.recv()
                    if not news.is_under_way:
                        return news
                    self._known[key] = news
            return BackgroundJob(problem="The server stopped before it was done.")
        finally:
            process.kill()
            process.join()
            ours.close()

    def _see_through(self, key: object, work: Work, keep: Callable[[Any], None] | None) -> None:
        try:
            outcome = self._outcome(key, work)
            if keep and not outcome.problem:
                keep(outcome.result)
                del self._known[key]
            else:
                self._known[key] = outcome
        # Nobody waits on this thread, so the page must be told.
        except Exception:
            log.exception("a job failed")
            self._known[key] = BackgroundJob(problem="gearqc failed to do this. The log says why.")

    def close(self) -> None:
        self._closed = True
        self._queue.shutdown(cancel_futures=True)
