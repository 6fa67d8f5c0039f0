"""Checkpoints kept beside the database, so that a tail cut from it shows."""

import contextlib
import os
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from inspect_svc.ledger.signing import Checkpoint, PublicKey
from tolerances.errors import InputError

LATEST = "checkpoint.txt"
LOG = "checkpoints.log"
_LOG_EVERY = 3600  # s


def _order(checkpoint: Checkpoint) -> int:
    return checkpoint.seq


class CheckpointFile:
    """The checkpoints in the data folder.

    With a `key`, one that it did not sign holds nothing back; verify still names it.
    """

    def __init__(self, folder: Path, key: PublicKey | None = None) -> None:
        self._key = key
        self._latest = folder / LATEST
        self._log = folder / LOG
        self._lock = threading.Lock()
        self._log_due = 0.0
        self._text = b""
        self._newest: Checkpoint | None = next(
            filter(self._counts, sorted(self.checkpoints(), key=_order, reverse=True)), None
        )

    def _counts(self, checkpoint: Checkpoint) -> bool:
        return self._key is None or self._key.signed(checkpoint.message, checkpoint.signature)

    def newest(self) -> Checkpoint | None:
        """Give the farthest that this folder knows the ledger to have come. Another process may have moved it on."""
        with self._lock, contextlib.suppress(OSError, InputError):
            if (text := self._latest.read_bytes()) != self._text:
                self._text = text
                found = Checkpoint.parse(text.decode("latin-1"))
                if (self._newest is None or found.seq > self._newest.seq) and self._counts(found):
                    self._newest = found
        return self._newest

    def retire(self, name: str) -> None:
        """Rename the checkpoints of a ledger that was given up, so that they stay in the folder and hold nothing
        back.
        """
        with self._lock:
            for path in (self._log, self._latest):
                if path.exists():
                    path.replace(path.with_name(f"{name}-{path.name}"))
            self._text = b""
            self._newest = None

    def note(self, checkpoint: Checkpoint) -> None:
        self.newest()
        # The record is already safe; a failure here must not pass for a failed save.
        with self._lock, contextlib.suppress(OSError):
            if time.monotonic() >= self._log_due:
                self._log_due = time.monotonic() + _LOG_EVERY
                if self._latest.exists():
                    with self._log.open("ab") as log:
                        log.write(self._latest.read_bytes())
            if self._newest is None or checkpoint.seq > self._newest.seq:
                self._newest = checkpoint
                # Overwritten in place and never shorter, so that a crash leaves a whole line.
                with open(
                    self._latest, "r+b", opener=lambda name, flags: os.open(name, flags | os.O_CREAT, 0o644)
                ) as file:
                    file.write(f"{checkpoint!s:>170}\n".encode())

    def checkpoints(self) -> Iterator[Checkpoint]:
        for path in (self._log, self._latest):
            for line in path.read_text("latin-1").splitlines() if path.exists() else ():
                with contextlib.suppress(InputError):
                    yield Checkpoint.parse(line)
