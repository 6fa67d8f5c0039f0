"""What any template may use of this feature."""

from inspect_svc.features.claims.examining import faults_of
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.runs.shots import of_run
from inspect_svc.web.templating import with_view

GLOBALS = {"faults_of_run": with_view(lambda view, run_id: faults_of(view, Basis(records=of_run(run_id))))}
