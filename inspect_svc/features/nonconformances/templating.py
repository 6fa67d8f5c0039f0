"""What any template may use of this feature."""

from inspect_svc.features.nonconformances.queries import nonconformances_against, nonconformances_of
from inspect_svc.web.templating import with_view

GLOBALS = {
    "nonconformances_of": with_view(nonconformances_of),
    "nonconformances_against": with_view(nonconformances_against),
}
