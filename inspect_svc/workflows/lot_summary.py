"""All that is on record about one lot, put together for its page and its documents."""

from collections.abc import Iterable
from datetime import tzinfo

from inspect_svc.store.documents import Decision, Lot, Void
from inspect_svc.store.indexes import LotState, lot_rolls, lot_state, tally_of
from inspect_svc.store.ledger import Entry, Reader
from inspect_svc.workflows.calibration import look_backs
from inspect_svc.workflows.parts import revision_of
from inspect_svc.workflows.plant import zone_of
from reports.lots import LotSummary
from reports.wording import Facts, coverage_text, given, moment, rule_text, temperatures_text
from tolerances.quality.lots import Tally
from tolerances.record import Record

STATES: dict[LotState, tuple[str, str]] = {
    "open": ("Open", "invalid"),
    "accepted": ("Awaits release", "invalid"),
    "failed": ("Fails the plan", "fail"),
    "released": ("Released", "pass"),
    "rejected": ("Rejected", "fail"),
    "use_as_is": ("Use as is", "invalid"),
    "sort": ("Sort", "fail"),
    "scrap": ("Scrap", "fail"),
    "return": ("Return", "fail"),
}


def _statement(sample: Tally, decision: Entry[Decision] | None, zone: tzinfo) -> list[str]:
    found = f"{sample.failed} nonconforming in {sample.done} of {sample.plan.sample_size} pieces"
    by_plan = {
        "open": f"The sample is not complete: {found}.",
        "accepted": f"The plan accepts the lot: {found}.",
        "rejected": f"The plan rejects the lot: {found}.",
    }[sample.outcome]
    if decision is None:
        return [by_plan, "No engineer has decided it yet."]
    verb = {"released": "Released", "rejected": "Rejected"}.get(decision.doc.ruling, "Deviation recorded")
    return [by_plan, f"{verb} by {decision.who}, {moment(decision.at, zone)}. {decision.why}".strip()]


def _each(values: Iterable[str]) -> str:
    names = list(dict.fromkeys(values))
    return ", ".join(names[:6]) + f" and {len(names) - 6} more" * (len(names) > 6)


def _between(values: Iterable[float | None], unit: str) -> str:
    known = [f"{round(value, 1):g}" for value in sorted(value for value in values if value is not None)]
    return f"{' to '.join(dict.fromkeys((known[0], known[-1])))} {unit}" if known else ""


def _conditions(records: list[Record], zone: tzinfo) -> Facts:
    if not records:
        return []
    times = sorted(record.at for record in records)
    facts = [("Inspected", " to ".join(dict.fromkeys(moment(at, zone) for at in (times[0], times[-1]))))]
    for title, name in (("Operators", "operator"), ("Masters", "master"), ("Gauges", "gauge")):
        facts.append((title, _each(named.name for record in records if (named := getattr(record, name)))))
    measured = (("humidity", "% RH"), ("hours_since_molding", "h after molding"))
    spans = (
        _between((getattr(record.conditions, name) for record in records), unit) for name, unit in measured
    )
    by_hand = sum(record.origin == "hand" for record in records)
    assumed = sum(record.evaluation.angle_source == "assumed" for record in records)
    return given(
        [
            *facts,
            ("Conditions", ", ".join(filter(None, (temperatures_text(records), *spans)))),
            ("Entered by hand", f"{by_hand} of {len(records)} rolls" * bool(by_hand)),
            ("Coverage", coverage_text(records)),
            ("Angle assumed", f"{assumed} of {len(records)} rolls" * bool(assumed)),
            ("Decision rule", _each(rule_text(record.evaluation, record.part.units) for record in records)),
            ("Software", _each(f"gearqc {record.software}" for record in records)),
        ]
    )


def _history(
    view: Reader, lot: Entry[Lot], records: list[Record], excluded: set[object], zone: tzinfo
) -> list[str]:
    by_id, lines = {record.id: record for record in records}, []
    for record in records:
        verdict = record.evaluation.verdict
        which = " ".join(
            filter(None, (f"Piece {record.piece}" if record.piece else "A roll", record.feature))
        )
        earlier = by_id.get(record.replaces) if record.replaces else None
        if record.id in excluded and (void := view.last(Void, record.id)):
            lines.append(f"{which} ({verdict}) was voided by {void.who}: {void.why}")
        elif not record.counts:
            lines.append(f"{which} ({verdict}): {' '.join(flag.message for flag in record.flags)}")
        elif earlier and verdict != "invalid":
            by = f" by {record.operator.name}" if record.operator else ""
            again = f"{which} ({earlier.evaluation.verdict}) was rolled again{by} ({verdict})."
            lines.append(f"{again} {record.note}".strip())
    if provisional := sum(record.evaluation.provisional for record in records):
        lines.append(
            f"{provisional} rolls were made before the wait after molding was over, and do not count."
        )
    for earlier_decision in view.about(Decision, lot.id)[:-1]:
        state, when = STATES[earlier_decision.doc.ruling][0], moment(earlier_decision.at, zone)
        lines.append(
            f"Earlier decision: {state}, by {earlier_decision.who}, {when}. {earlier_decision.why}".strip()
        )
    for each in look_backs(view, lot.id):
        decision = each.decisions.get(lot.id)
        outcome = (
            f"{decision.doc.action.replace('_', ' ')}. {decision.why}" if decision else "not yet decided."
        )
        lines.append(
            f"{each.equipment.doc.name} was found out of tolerance on {each.calibration.doc.on}: {outcome}"
        )
    return lines


def summarize(view: Reader, lot: Entry[Lot]) -> LotSummary:
    doc, zone, revision = lot.doc, zone_of(view), revision_of(view, lot.doc.revision_id)
    rolls, decision = lot_rolls(view, lot.id), view.last(Decision, lot.id)
    sample, part = tally_of(doc, rolls), revision.part
    records = [entry.doc for entry in view.about(Record, lot.id)]
    by_id = {record.id: record for record in records}
    counted = [by_id[roll.id] for _, roll in sorted(sample.counted.items())]
    state, tone = STATES[lot_state(sample, decision)]
    item = [
        ("Lot", doc.number),
        ("Part", ", ".join(filter(None, (part.title, part.name)))),
        ("Material", part.material.name),
        ("Lot size", f"{doc.plan.lot_size:,}"),
        ("Customer", doc.customer),
        ("Order", doc.order),
    ]
    order = [
        ("Supplier", doc.supplier.name),
        ("Press", doc.press),
        ("Mold", doc.mold),
        ("Resin lot", doc.resin_lot),
        ("Molded", moment(doc.molded_at, zone) if doc.molded_at else ""),
        ("Resubmits", doc.resubmits.name if doc.resubmits else ""),
        ("Why this plan", doc.why_severity),
    ]
    return LotSummary(
        item=given(item),
        order=given(order),
        features=revision.features,
        tally=sample,
        counted=counted,
        state=state,
        tone=tone,
        statement=_statement(sample, decision, zone),
        conditions=_conditions(counted, zone),
        history=_history(view, lot, records, {roll["id"] for roll in rolls if not roll["counts"]}, zone),
    )
