"""What any template may use of this feature."""

from inspect_svc.features.documents.kinds import report_kinds
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.documents.standing import faults_of_report, report_doubt, standing_of_report
from inspect_svc.web.templating import with_view

GLOBALS = {
    "issued": with_view(issued),
    "report_doubt": with_view(report_doubt),
    "faults_of_report": with_view(faults_of_report),
    "standing_of_report": with_view(standing_of_report),
    "report_kind": lambda name: report_kinds()[name],
}
