"""All that is on record about one lot, put together for its page and its documents."""

from collections.abc import Iterable, Sequence
from datetime import tzinfo

from inspect_svc.features.lots.customers import overshipped_text
from inspect_svc.features.lots.history import excluded_rolls, lot_history, plan_amendment, signed
from inspect_svc.features.lots.models import Decision, Lot, LotDetails, SupplierValues, origin_of
from inspect_svc.features.lots.quantities import certificates_of, reached_text
from inspect_svc.features.lots.queries import decision_in_force
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.parts.models import Approval
from inspect_svc.features.parts.queries import PartRevision, confirmation, current_revision, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.corrected import with_corrected_names
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.fields import labeled_values
from inspect_svc.ledger.entries import Entry, Reader
from reports.cells import named
from reports.lots import LotSummary, fallen_text, found_text
from reports.wording import (
    Facts,
    coverage_text,
    given,
    loads_text,
    moment,
    part_facts,
    rule_text,
    runs_text,
    temperatures_text,
)
from tolerances.names import print_key
from tolerances.quality.standing import LotStanding
from tolerances.record import PieceRecord, Record


def _statement(view: Reader, lot: Entry[Lot], standing: LotStanding, zone: tzinfo) -> list[str]:
    sample = standing.sample
    decision = decision_in_force(view, lot.id)
    if decision and standing.state == "canceled":
        lines = [signed("Canceled", decision, zone)]
        if sample.failed:
            lines.append("Failed gears arrived after it was canceled. Reopen it, and decide it.")
    else:
        by_plan = {
            "open": "The sample is not complete",
            "accepted": "The plan accepts the lot"
            if standing.holds is not False
            else "The sample meets the plan",
            "rejected": "The plan rejects the lot",
        }[sample.outcome]
        lines = [f"{by_plan}: {found_text(sample)}."]
        if decision:
            verb = {"released": "Released", "rejected": "Rejected"}.get(
                decision.doc.ruling, "Deviation recorded"
            )
            lines.append(signed(verb, decision, zone))
        else:
            lines.append(
                "It was reopened, and awaits a new decision."
                if view.last(Decision, lot.id)
                else "No engineer has decided it yet."
            )
    if standing.holds is False:
        lines.insert(0, f"{fallen_text(standing)} {reached_text(view, lot.id)}".strip())
        if certificates := [each.doc.number for each in certificates_of(view, lot.id)]:
            lines.insert(1, f"These certificates are suspended: {', '.join(certificates)}.")
    elif standing.state == "accepted":
        lines += [f"It cannot be released yet. {obstacle}" for obstacle in standing.obstacles]
    elif standing.state != "canceled":
        lines += [str(each) for each in standing.obstacles if each.code == "quarantine"]
    if overshipped := overshipped_text(view, lot):
        lines.append(overshipped)
    return lines


def _cavities_text(counted: list[PieceRecord], open_cavities: Sequence[int], usual: int) -> str:
    if max(usual, *open_cavities) == 1 or not counted:
        return ""
    sampled = sorted({record.cavity for record in counted if record.cavity})
    count = len(open_cavities)
    unknown = len(
        {record.piece for record in counted} - {record.piece for record in counted if record.cavity}
    )
    if not sampled:
        return f"not recorded; the mold has {count}"
    if list(open_cavities) != list(range(1, usual + 1)):
        text = f"{runs_text(sampled)} (open: {runs_text(open_cavities)})"
    elif len(sampled) == count:
        text = f"all {count}"
    else:
        text = f"{runs_text(sampled)} ({len(sampled)} of {count})"
    return f"{text}; not recorded for {unknown} of the pieces" if unknown else text


def _revision_text(view: Reader, revision: PartRevision, zone: tzinfo) -> str:
    if not revision.superseded:
        return f"{revision.part.revision or 'unlettered'}, the latest approved"
    latest = current_revision(view, revision.part.number)
    since = view.latest(Approval, latest.id).at
    return f"superseded by {latest.part.title}, approved {moment(since, zone)}"


def _each(values: Iterable[str]) -> str:
    names = list(dict.fromkeys(values))
    shown = ", ".join(names[:6])
    more = len(names) - 6
    return f"{shown} and {more} more" if more > 0 else shown


def _between(values: Iterable[float | None], unit: str) -> str:
    known = [f"{round(value, 1):g}" for value in sorted(value for value in values if value is not None)]
    return f"{' to '.join(dict.fromkeys((known[0], known[-1])))} {unit}" if known else ""


def _conditions(counted: list[PieceRecord], zone: tzinfo) -> Facts:
    if not counted:
        return []
    times = sorted(record.at for record in counted)
    facts = [("Inspected", " to ".join(dict.fromkeys(moment(at, zone) for at in (times[0], times[-1]))))]
    for title, name in (("Operators", "operator"), ("Masters", "master"), ("Gauges", "gauge")):
        facts.append(
            (title, _each(named.name for record in counted if (named := getattr(record, name, None))))
        )
    records = [record for record in counted if isinstance(record, Record)]
    if not records:
        return given(facts)
    measured = (("humidity", "% RH"), ("hours_since_molding", "h after molding"))
    spans = (
        _between((getattr(record.conditions, name) for record in records), unit) for name, unit in measured
    )
    by_hand = sum(record.origin == "hand" for record in records)
    taken_out = sum(record.evaluation.master_runout is not None for record in records)
    spare = sum(bool(record.conditions.master_oversize) for record in records)
    assumed = sum(record.evaluation.angle_source == "assumed" for record in records)
    return given(
        [
            *facts,
            (
                "Conditions",
                ", ".join(filter(None, (temperatures_text(records), *spans, loads_text(records)))),
            ),
            ("Entered by hand", f"{by_hand} of {len(records)} rolls" if by_hand else ""),
            ("Master's runout", f"taken out of {taken_out} of {len(records)} rolls" if taken_out else ""),
            (
                "Master's size",
                f"not the drawing's in {spare} of {len(records)} rolls, and allowed for" if spare else "",
            ),
            ("Coverage", coverage_text(records)),
            ("Angle assumed", f"{assumed} of {len(records)} rolls" if assumed else ""),
            ("Decision rule", _each(rule_text(record.evaluation, record.part.units) for record in records)),
            ("Software", _each(f"gearqc {record.software}" for record in records)),
        ]
    )


def summarize(view: Reader, lot: Entry[Lot]) -> LotSummary:
    doc = lot.doc
    zone = zone_of(view)
    revision = revision_of(view, lot.doc.revision_id)
    standing = standing_of_lot(view, lot)
    part = revision.part
    records = {entry.id: with_corrected_names(view, entry.doc) for entry in view.about(PieceRecord, lot.id)}
    counted = [records[roll.id] for _, roll in sorted(standing.sample.counted.items())]
    history = lot_history(view, lot, zone)
    if provisional := sum(roll.exclusion == "provisional" for roll in standing.sample.excluded):
        history.append(
            f"{provisional} rolls were made before the wait after molding was over, and do not count."
        )
    details = labeled_values(doc, LotDetails)
    item = [
        ("Lot", doc.number),
        *part_facts(part, doc.revision_id),
        ("Revision", _revision_text(view, revision, zone)),
        ("Lot size", f"{doc.plan.lot_size:,}"),
        ("Customer", details.pop("Customer")),
        ("Order", details.pop("Order")),
    ]
    maker = view.latest(Supplier, doc.supplier.id)
    origin = origin_of(doc, maker.doc)
    del details["Press"]
    order = [
        (title, named(maker.named, "supplier") if name == maker.doc.name else name)
        for title, name in zip(("Supplier", "Press"), origin, strict=True)
    ]
    is_elsewhere = print_key(maker.doc.name) not in map(print_key, origin)
    order += [
        ("On the scorecard of", named(maker.named, "supplier") if is_elsewhere else ""),
        ("Run", named(doc.run, "run")),
        *details.items(),
        ("Molded", moment(doc.molded_at, zone) if doc.molded_at else ""),
        ("Resubmits", named(doc.resubmits, "lot")),
        ("Not the control plan", doc.departure),
        ("Why this plan", doc.why_severity),
    ]
    return LotSummary(
        part=part,
        confirmed=confirmation(revision, zone),
        supplier_values=theirs.doc.values if (theirs := view.last(SupplierValues, lot.id)) else {},
        supplier_gears=theirs.doc.gears if theirs else {},
        item=given(item),
        order=given(order),
        features=revision.features,
        characteristics=revision.characteristics,
        standing=standing,
        counted=counted,
        extra_fails=[records[roll.id] for roll in standing.sample.extra_fails],
        cavities=_cavities_text(
            counted, doc.open_cavities or range(1, part.mold.cavities + 1), part.mold.cavities
        ),
        statement=_statement(view, lot, standing, zone),
        conditions=_conditions(counted, zone),
        excluded=excluded_rolls(view, standing.sample, records),
        history=history,
        plan_amendment=plan_amendment(view, lot),
    )
