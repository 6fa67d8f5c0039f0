"""Whether a mold's gears are heading for a limit, for the station to say."""

from uuid import UUID

from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.process.indices import bounds_of
from inspect_svc.features.process.pieces import own_pieces
from inspect_svc.features.records.values import value_of
from inspect_svc.features.selections.origins import Origins
from inspect_svc.features.selections.queries import select
from inspect_svc.ledger.entries import Reader
from tolerances.feature import Feature
from tolerances.quality.control import drift
from tolerances.quality.selection import Selection
from tolerances.record import PieceRecord

_LOOKED_AT = 200


def made_like(view: Reader, record: PieceRecord) -> Selection:
    """Select the pieces of this one's mold and supplier."""
    origin = Origins(view).of(record.lot.id if record.lot else None, record.shot.id if record.shot else None)
    return Selection(mold=origin.mold, supplier=origin.supplier)


def drifts(view: Reader, revision_id: UUID, feature: Feature, asked: Selection) -> list[tuple[str, int]]:
    """List the characteristics that are heading for a limit, and which way. Each cavity counts from its own level."""
    selected = select(view, asked, revision_of(view, revision_id).part.number)
    rolls = own_pieces(view, revision_id, feature.name, selected, _LOOKED_AT)
    found = []
    for each in feature.characteristics:
        known = [(roll.cavity, value) for roll in rolls if (value := value_of(roll, each)) is not None]
        low, high = bounds_of(each, rolls)
        if not known or high is None:
            continue
        firsts: dict[int | None, list[float]] = {}
        for cavity, value in known[: max(1, len(known) // 2)]:
            firsts.setdefault(cavity, []).append(value)
        levels = {cavity: sum(values) / len(values) for cavity, values in firsts.items()}
        center = sum(levels.values()) / len(levels)
        if way := drift(
            [value - levels[cavity] + center for cavity, value in known if cavity in levels], low, high
        ):
            found.append((each.name, way))
    return found
