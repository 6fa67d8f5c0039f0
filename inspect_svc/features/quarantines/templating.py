"""What any template may use of this feature."""

from inspect_svc.features.quarantines.queries import in_force, takes_in, title_of
from inspect_svc.web.templating import with_view

GLOBALS = {
    "quarantines_on": with_view(
        lambda view, lot: [each for each in in_force(view) if takes_in(view, each, lot)]
    ),
    "quarantine_title": with_view(title_of),
}
