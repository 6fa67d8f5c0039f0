"""Keep the rows of runs and of their checks up to date with the ledger."""

from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.queries import run_row, standing_of_run
from inspect_svc.features.runs.shots import shot_rows
from inspect_svc.features.runs.tables import runs, shots
from inspect_svc.ledger.caches import Cache, Rows, all_entries, declare_cache
from inspect_svc.ledger.entries import Reader


def _run_rows(view: Reader) -> Rows:
    return (run_row(run, standing_of_run(view, run)) for run in all_entries(view, Run))


declare_cache(Cache(shots, shot_rows, reads=(inspections,)))
declare_cache(Cache(runs, _run_rows, reads=(shots,)))
