"""The results that a first article lists."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.lots.certificates import instrument_rows
from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.queries import cavities_of_lot, find_lot
from inspect_svc.features.lots.summary import summarize
from inspect_svc.features.parts.queries import confirmation, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.evidence import of_lot, of_shot, seqs_of, with_ids
from inspect_svc.features.runs.molds import mold_of
from inspect_svc.features.runs.queries import events_in_force
from inspect_svc.features.runs.shots import of_run
from inspect_svc.features.runs.summary import RunSummary, counted_in, summarize_run
from inspect_svc.ledger.entries import Reader
from reports.first_article import FirstArticle
from reports.wording import given, moment, part_facts
from tolerances.quality.runs import Check


def _first_shot(view: Reader, run: RunSummary) -> Check:
    """Give the whole shot that was signed off, or else the latest; and of that, the cold re-check if there is one."""
    signed = next(
        (each.doc.at for each in events_in_force(view, run.run.id) if each.doc.kind == "signed_off"), None
    )
    hot = [check for check in run.checks if check.rechecks is None and check.whole]
    signed_off = [check for check in hot if signed and check.at <= signed and check.outcome == "pass"]
    if not hot:
        raise Conflict("This run has no shot yet. Inspect its first shot.")
    first = (signed_off or hot)[-1]
    cold = [
        check for check in run.checks if check.rechecks == first.id and (check.complete or check.failed_at)
    ]
    return (cold or [first])[-1]


def basis_of_first_article(view: Reader, subject: UUID) -> Basis:
    if lot := find_lot(view, subject):

        def counted() -> list[int]:
            sample = lot_tally(view, lot)
            return [roll.seq for roll in (*sample.counted.values(), *sample.extra_fails)]

        return Basis(records=of_lot(subject), chosen=counted, lots=[subject])
    run = summarize_run(view, subject)
    if all(check.rechecks or not check.whole for check in run.checks):
        return Basis(records=of_run(subject))
    check = _first_shot(view, run)
    return Basis(
        # A void may have made a later shot the first.
        records=of_run(subject, check.id),
        chosen=lambda: seqs_of(view, with_ids([record.id for record in counted_in(view, check)])),
        entries=seqs_of(view, of_shot(check.id)),
    )


def first_article(view: Reader, subject: UUID, in_doubt: bool) -> FirstArticle:
    if lot := find_lot(view, subject):
        summary = summarize(view, lot)
        doc = lot.doc
        revision = revision_of(view, doc.revision_id)
        records = [*summary.counted, *summary.extra_fails]
        cavities = cavities_of_lot(lot, revision.part)
        mold = mold_of(view, revision.part, doc.mold)
        item = [
            ("Lot", doc.number),
            ("The lot's state", summary.state),
            ("Customer", doc.customer),
            ("Order", doc.order),
        ]
        item += [
            ("Mold", doc.mold),
            ("Resin lot", doc.resin_lot),
            ("Other fails", dict(summary.plan_facts).get("Other fails", "")),
        ]
    else:
        run = summarize_run(view, subject)
        check = _first_shot(view, run)
        revision = revision_of(view, run.run.doc.revision_id)
        records = counted_in(view, check)
        cavities = tuple(check.by_cavity)
        mold = run.mold
        item = [("Run", run.run.doc.number), ("Press", run.run.doc.press), ("Mold", run.mold.name)]
        item.append(("Resin lot", run.run.doc.resin_lot))
    zone = zone_of(view)
    times = sorted(record.at for record in records)
    item += [
        ("Measured", " to ".join(dict.fromkeys(moment(at, zone) for at in (*times[:1], *times[-1:])))),
        (
            "Measured by",
            ", ".join(dict.fromkeys(each.operator.name for each in records if each.operator))[:300],
        ),
        ("Limits confirmed", confirmation(revision, zone)),
    ]
    judged = [each for each in revision.characteristics if each.is_judged]
    return FirstArticle(
        given([*part_facts(revision.part), *item]),
        judged,
        cavities,
        records,
        instrument_rows(view, records),
        sorted(set(range(1, mold.cavities + 1)) - {*cavities, *(record.cavity for record in records)}),
        in_doubt,
    )
