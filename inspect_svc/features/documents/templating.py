"""What any template may use of this feature."""

from inspect_svc.features.documents.kinds import report_doubt, report_kinds
from inspect_svc.features.documents.queries import issued
from inspect_svc.web.templating import with_view

GLOBALS = {
    "issued": with_view(issued),
    "report_doubt": with_view(report_doubt),
    "report_kind": lambda name: report_kinds()[name],
}
