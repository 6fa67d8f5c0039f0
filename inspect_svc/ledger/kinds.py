"""What the ledger's entries hold. Lengths are mm. A later entry about the same subject is its next version."""

from inspect_svc.features.accounts.models import Account, Token
from inspect_svc.features.alerts.models import AlertSetup
from inspect_svc.features.attachments.models import Attached
from inspect_svc.features.documents.models import DocumentKey, Report
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment
from inspect_svc.features.lots.models import (
    Amendment,
    Decision,
    LookBackDecision,
    Lot,
    SupplierValues,
    Switch,
)
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.parts.models import Approval, Revision
from inspect_svc.features.plant.models import Paperwork, Plant
from inspect_svc.features.process.models import ControlLimits
from inspect_svc.features.records.models import Void
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent
from inspect_svc.features.shipments.models import Shipment, Shipped
from inspect_svc.features.stations.models import Setting, Station
from inspect_svc.features.studies.models import GaugeStudy, WearStudy
from inspect_svc.features.suppliers.models import Audit, AuditFinding, Closure, Supplier
from inspect_svc.ledger.models import Credential, Restore, Upgrade, Withdrawal
from tolerances.fitness.roots.results import RootStress
from tolerances.measurement import Measurement
from tolerances.model import Model
from tolerances.record import Record

# The kind that the ledger files each under, and the field that it can be looked up by.
KINDS: dict[type[Model], tuple[str, str]] = {
    Plant: ("plant", ""),
    Account: ("account", "login"),
    Token: ("token", ""),
    Credential: ("credential", ""),
    Upgrade: ("upgrade", ""),
    Restore: ("restore", ""),
    Revision: ("revision", "part.number"),
    Approval: ("approval", "number"),
    Equipment: ("equipment", "name"),
    Calibration: ("calibration", ""),
    CalibrationVoid: ("calibration_void", ""),
    LookBackDecision: ("look_back", ""),
    Station: ("station", "name"),
    Setting: ("setting", ""),
    Record: ("inspection", ""),
    Measurement: ("measurement", ""),
    Void: ("void", ""),
    Supplier: ("supplier", "name"),
    Lot: ("lot", "number"),
    Amendment: ("amendment", ""),
    Decision: ("decision", ""),
    Run: ("run", "part"),
    RunEvent: ("run_event", "part"),
    MoldEvent: ("mold_event", "part"),
    ControlLimits: ("control_limits", ""),
    AlertSetup: ("alert_setup", ""),
    Paperwork: ("paperwork", ""),
    DocumentKey: ("document_key", ""),
    Attached: ("attached", ""),
    Withdrawal: ("withdrawal", ""),
    Shipment: ("shipment", "number"),
    Shipped: ("shipped", ""),
    Nonconformance: ("nonconformance", "of"),
    SupplierValues: ("supplier_values", ""),
    Switch: ("switch", "part"),
    Report: ("report", "number"),
    Audit: ("audit", ""),
    AuditFinding: ("finding", ""),
    Closure: ("closure", ""),
    GaugeStudy: ("gauge_study", ""),
    WearStudy: ("wear_study", ""),
    FitnessReview: ("review", ""),
    RootStress: ("root_stress", ""),
}
PIECE_MODELS = (Record, Measurement)
BY_KIND = {kind: model for model, (kind, _) in KINDS.items()}
