"""What the guided set-up tells the live bench."""

from uuid import UUID

from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.hooks import Event

# With the new station, and the job that it is to begin with.
BENCH_SET_UP: Event[[UUID, Job]] = Event()
