"""Give a request the live parts of the running service."""

from uuid import UUID

from flask import current_app

from inspect_svc.features.accounts.hooks import SIGNED_OUT
from inspect_svc.features.getting_started.hooks import BENCH_SET_UP
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.station.benches import Benches
from inspect_svc.sync.link import Link
from inspect_svc.web.access import release_view

# Headers that the waiting room adds to the request of a screen that it has held, or has no seat for.
WAITED = "X-Gearqc-Waited"
CROWDED = "X-Gearqc-Crowded"


def benches() -> Benches:
    """Give the benches. They may wait on a gauge, so the request's view ends."""
    release_view()
    found: Benches = current_app.extensions["gearqc"].benches
    return found


def link() -> Link | None:
    """Give a floor PC's link to its server. On a server there is none."""
    found: Link | None = current_app.extensions["gearqc"].link
    return found


@SIGNED_OUT.listen
def _leave_the_benches(operator_id: UUID) -> None:
    benches().leave(operator_id)


@BENCH_SET_UP.listen
def _start_the_first_job(station_id: UUID, job: Job) -> None:
    benches().of(station_id)[0].set_job(job)
