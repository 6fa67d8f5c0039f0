"""Works out reviews' root stress, one at a time. Each has a process of its own, so that no station waits on it."""

import logging
import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from uuid import UUID

from inspect_svc.store.ledger import Actor
from inspect_svc.store.store import Store
from inspect_svc.workflows.fitness import pair_of, stress_of
from tolerances.errors import InputError
from tolerances.fitness.roots.pair import WorkingPair
from tolerances.fitness.roots.results import RootStress

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Progress:
    done: float = 0.0
    problem: str = ""


def _solve(pair: WorkingPair, pipe: Connection) -> None:
    """Sends each share that is done, and then the result or the refusal."""
    from tolerances.fitness.roots.study import root_stress

    if hasattr(os, "nice"):
        os.nice(10)
    with suppress(BrokenPipeError, KeyboardInterrupt):
        try:
            pipe.send(root_stress(pair, optimize=True, advance=pipe.send))
        except InputError as error:
            pipe.send(str(error))


class Solver:
    """Work that a restart cuts off is started again from the review's page."""

    def __init__(self, store: Store) -> None:
        self._store, self._queue = store, ThreadPoolExecutor(1, "solver")
        self._progress: dict[UUID, Progress] = {}
        self._closed = False

    def progress(self, review_id: UUID) -> Progress | None:
        return self._progress.get(review_id)

    def start(self, actor: Actor, review_id: UUID) -> None:
        with self._store.read() as view:
            pair, known = pair_of(view, review_id), self.progress(review_id)
            if stress_of(view, review_id) or (known and not known.problem):
                return
        self._progress[review_id] = Progress()
        self._queue.submit(self._work, actor, review_id, pair)

    def start_if_covered(self, actor: Actor, review_id: UUID) -> None:
        with suppress(InputError):
            self.start(actor, review_id)

    def _outcome(self, review_id: UUID, pair: WorkingPair) -> RootStress | str:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=_solve, args=(pair, theirs), daemon=True)
        process.start()
        theirs.close()
        try:
            while not self._closed:
                if ours.poll(0.2):
                    sent = ours.recv()
                    if isinstance(sent, RootStress | str):
                        return sent
                    self._progress[review_id] = Progress(sent)
            return "The server stopped before it was done."
        finally:
            process.kill()
            process.join()
            ours.close()

    def _work(self, actor: Actor, review_id: UUID, pair: WorkingPair) -> None:
        try:
            outcome = self._outcome(review_id, pair)
            if isinstance(outcome, str):
                self._progress[review_id] = Progress(problem=outcome)
                return
            with self._store.write(actor) as tx:
                if stress_of(tx, review_id) is None:
                    tx.append(outcome, review_id)
            self._progress.pop(review_id, None)
        # Nobody waits on this thread, so the page must be told.
        except Exception:
            log.exception("The root stress of review %s failed", review_id)
            self._progress[review_id] = Progress(
                problem="It could not be worked out. The server's log says why."
            )

    def close(self) -> None:
        self._closed = True
        self._queue.shutdown(cancel_futures=True)
