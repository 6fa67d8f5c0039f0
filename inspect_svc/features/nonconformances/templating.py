"""What any template may use of this feature."""

from inspect_svc.features.nonconformances.actions import why_not_on_lot
from inspect_svc.features.nonconformances.queries import nonconformances_against, nonconformances_of
from inspect_svc.web.templating import with_view

GLOBALS = {
    "why_no_nonconformance": with_view(why_not_on_lot),
    "nonconformances_of": with_view(nonconformances_of),
    "nonconformances_against": with_view(nonconformances_against),
}
