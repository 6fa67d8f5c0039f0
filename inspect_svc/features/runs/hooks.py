"""What runs ask of the features above them, and tell them."""

from typing import Any
from uuid import UUID

from inspect_svc.features.runs.models import Run
from inspect_svc.hooks import Event, Question
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.quality.runs import Hold, LotFail, RunStanding

RUN_REFRESHED: Event[[Writer, Entry[Run], RunStanding]] = Event()
# A scan must tell a run's number from a lot's.
IS_A_LOTS_NUMBER: Question[[Reader, str], bool] = Question()
LOTS_OF_RUN: Question[[Reader, UUID], list[Entry[Any]]] = Question()
# The failed pieces of those lots, also those that no longer stand.
LOT_FAILS: Question[[Reader, UUID], list[LotFail]] = Question()
# Which of those lots may hold parts that a failed check made suspect.
SUSPECT_LOTS: Question[[Reader, list[Entry[Any]], RunStanding, Hold], list[Entry[Any]]] = Question()
