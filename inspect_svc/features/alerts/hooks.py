"""The alerts that runs and lots cause. Each is queued in the transaction that saves its cause."""

from inspect_svc.features.alerts.queries import queue_alert
from inspect_svc.features.lots.customers import overshipped_text, trouble_text, untold_customers
from inspect_svc.features.lots.hooks import STANDING_CHANGING
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import listed_lot
from inspect_svc.features.runs.hooks import RUN_REFRESHED
from inspect_svc.features.runs.models import Run
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.ledger.tables import stamp
from tolerances.quality.runs import RunStanding
from tolerances.quality.standing import TURNED_DOWN, LotStanding


@RUN_REFRESHED.listen
def _alert_of_a_hold(tx: Writer, run: Entry[Run], standing: RunStanding) -> None:
    if hold := standing.hold:
        cavities = ", ".join(map(str, sorted(hold.cavities)))
        title = f"{run.doc.press}: a check failed, and run {run.doc.number} is on hold"
        body = (
            f"Part {run.doc.part}, mold {run.doc.mold}, cavity {cavities}. "
            "Parts since its last good check are suspect."
        )
        queue_alert(
            tx, "failed_check", f"held {run.id} {stamp(hold.failed_at)}", title, body, f"/runs/{run.id}"
        )


@STANDING_CHANGING.listen
def _alert_of_a_lot(tx: Writer, lot: Entry[Lot], standing: LotStanding) -> None:
    overshipped = overshipped_text(tx, lot) if standing.was_released else ""
    is_bad_news = overshipped or standing.holds is False or standing.state in TURNED_DOWN
    was = listed_lot(tx, lot.id) if is_bad_news else None
    if was is None:
        return
    key = f"{lot.id} {tx.written.seq if tx.written else 0}"
    about = f"Part {lot.doc.part}, from {lot.doc.supplier.name}."
    path = f"/lots/{lot.id}"
    if standing.holds is False and was.holds:
        title = f"The release of lot {lot.doc.number} is suspended"
        body = f"{about} {trouble_text(tx, lot, standing)}"
        queue_alert(tx, "fallen_release", f"fallen {key}", title, body, path)
    elif overshipped and not was.awaits_notice and untold_customers(tx, lot, standing):
        title = f"More of lot {lot.doc.number} was shipped than is good"
        queue_alert(
            tx, "fallen_release", f"short {key}", title, f"{about} {trouble_text(tx, lot, standing)}", path
        )
    if standing.state in TURNED_DOWN and was.state not in TURNED_DOWN:
        title = f"Lot {lot.doc.number} {'fails its plan' if standing.state == 'failed' else 'is rejected'}"
        body = f"{about} Nonconforming: {standing.sample.failed} of {standing.sample.done}."
        queue_alert(tx, "rejected_lot", f"rejected {key}", title, body, path)
