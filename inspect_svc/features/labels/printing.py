"""What a label and a run card say."""

from uuid import UUID

from inspect_svc.features.documents.headings import heading_of
from inspect_svc.features.lots.models import origin_of
from inspect_svc.features.lots.quantities import good_pieces
from inspect_svc.features.lots.queries import listed_lot, lot_of
from inspect_svc.features.lots.search import code_of
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.runs.summary import summarize_run
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.entries import Reader
from reports.lots import state_words
from reports.pdf.labels import lot_label_pdf, run_card_pdf
from reports.wording import checks_text, given, moment, part_facts, runs_text
from tolerances.quality.standing import NEVER_USED

_WORDS = {"released": "RELEASED", "use_as_is": "USE AS IS", "canceled": "CANCELED"}


def lot_label(view: Reader, lot_id: UUID) -> bytes:
    """Make a lot's label. It follows the lot's standing, so nobody can print RELEASED for a lot that is not."""
    lot = lot_of(view, lot_id)
    standing = standing_of_lot(view, lot)
    part = revision_of(view, lot.doc.revision_id).part
    row = listed_lot(view, lot_id)
    word = _WORDS.get(standing.state, "HOLD") if standing.holds is not False else "HOLD"
    if standing.state in NEVER_USED:
        word = "REJECTED"
    supplier, press = origin_of(lot.doc, view.latest(Supplier, lot.doc.supplier.id).doc)
    item = [
        ("Part", ", ".join(filter(None, (part.title, part.name)))),
        ("Customer's", part.customer_part),
        ("Quantity", f"{good_pieces(view, lot) if word == 'RELEASED' else lot.doc.plan.lot_size:,}"),
        ("From", supplier or press),
        ("State", state_words(standing.state, standing.holds)[0] if word in ("HOLD", "REJECTED") else ""),
    ]
    foot = f"As of {moment(view.now, zone_of(view))}."
    return lot_label_pdf(
        word, lot.doc.number, code_of(view, lot), given(item), foot, bool(row and row.simulated)
    )


def run_card(view: Reader, run_id: UUID) -> bytes:
    found = summarize_run(view, run_id)
    run = found.run
    heading = heading_of(view, f"Run {found.run.doc.number}")
    item = [
        ("Press", run.doc.press),
        *part_facts(found.part),
        ("Mold", found.mold.name),
        ("Open cavities", runs_text(found.mold.open_cavities)),
        ("Resin lot", found.resin_lot),
        ("Started", moment(run.doc.at, heading.zone)),
        ("Checks", checks_text(found.plan)),
    ]
    judged = (each for each in revision_of(view, run.doc.revision_id).characteristics if each.is_judged)
    rows: list[tuple[str, ...]] = [
        (
            each.balloon,
            each.full_title,
            each.limit_text,
            "double-flank bench" if each.rolled else each.equipment,
        )
        for each in judged
    ]
    return run_card_pdf(run.doc.number, code_of(view, run), given(item), rows, heading)
