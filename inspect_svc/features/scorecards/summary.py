"""A supplier's scorecard."""

from uuid import UUID

from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import lots_at
from inspect_svc.features.lots.switching import earned_severity
from inspect_svc.features.nonconformances.queries import nonconformances_against
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.process.indices import capability_of
from inspect_svc.features.process.queries import LATEST
from inspect_svc.features.records.evidence import of_lot
from inspect_svc.features.records.values import latest_values
from inspect_svc.features.scorecards.queries import (
    has_simulated_lots,
    latest_lot_ids,
    sums_by_month,
    sums_by_part,
)
from inspect_svc.features.selections.queries import counting, in_production
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.features.suppliers.queries import audits_of, finding_counts
from inspect_svc.ledger.entries import Reader
from reports.studies import index_text, outside_text
from reports.suppliers import Counts, PartScore, Scorecard
from tolerances.quality.selection import Selection


def _ppk(view: Reader, supplier_id: UUID, latest: Lot) -> str:
    """Give the Ppk of total composite error in this supplier's latest lots; for a compound gear, of its worst
    feature.
    """
    lot_ids = latest_lot_ids(view, supplier_id, latest.part, 8)
    revision = revision_of(view, latest.revision_id)
    found, counted = [], [counting(view, Selection()), in_production(view)]
    for feature in revision.features:
        rolls = latest_values(view, map(of_lot, lot_ids), feature.name, LATEST, counted)
        total = revision.characteristic("total_composite", feature.name)
        if not isinstance(result := capability_of(view, total, rolls), str):
            found.append(result)
    if not found:
        return "not enough data"
    worst = min(found, key=lambda each: each.ppk or 0)
    return f"{index_text(worst, 'ppk')}, n = {worst.count}; out of tolerance: {outside_text(worst)}"


def scorecard(view: Reader, supplier_id: UUID) -> Scorecard:
    supplier = view.latest(Supplier, supplier_id)
    parts = []
    for row in sums_by_part(view, supplier_id):
        seq = row[0]
        sums = row[1:]
        latest = lots_at(view, [seq])[0].doc
        now = earned_severity(view, supplier_id, latest.part)
        ppk = _ppk(view, supplier_id, latest)
        parts.append(
            PartScore(latest.part, Counts(*sums), now.severity.capitalize(), now.why, now.may_reduce, ppk)
        )
    by_month = sums_by_month(view, supplier_id)
    reports = [each.doc for each in nonconformances_against(view, supplier_id)]
    return Scorecard(
        reports=len(reports),
        open_reports=sum(each.state == "open" for each in reports),
        sorted=sum(each.sorted or 0 for each in reports),
        found_bad=sum(each.found_bad or 0 for each in reports),
        findings=finding_counts(view, audits_of(view, supplier_id)),
        supplier=supplier.doc.name,
        counts=Counts(*(sum(row[index] for row in by_month) for index in range(1, 5))),
        parts=parts,
        months={row[0]: Counts(*row[1:]) for row in by_month[-12:]},
        simulated=has_simulated_lots(view, supplier_id),
    )
