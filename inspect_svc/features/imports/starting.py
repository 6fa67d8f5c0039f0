"""Start an import from a request. A long one gets a process of its own, so that no station waits on it."""

from functools import partial

from inspect_svc.errors import Conflict
from inspect_svc.features.imports.actions import HistoryForm, Imported, import_as_a_job, import_history
from inspect_svc.jobs.runner import BackgroundJob
from inspect_svc.ledger.uploads import Upload
from inspect_svc.web.access import actor, release_view, service, store

LONG_FILE = 60_000  # bytes; a smaller one takes less than a process takes to start


def own_job() -> BackgroundJob | None:
    return service().jobs.get(("history", actor().id))


def start_import(form: HistoryForm, file: Upload) -> Imported | None:
    """Give what was imported; or None, if that is now `own_job`."""
    if (earlier := own_job()) and earlier.is_under_way:
        raise Conflict("Your last import is still under way. Wait for it.")
    service().jobs.forget(("history", actor().id))
    release_view()
    if len(file.content) < LONG_FILE:
        return import_history(store(), actor(), form, file, lambda share: None)
    service().jobs.start(
        ("history", actor().id), partial(import_as_a_job, service().settings, actor(), form, file)
    )
    return None
