"""The pieces that a part's charts, indices and advice are made from."""

from collections.abc import Iterable
from operator import attrgetter
from uuid import UUID

from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.imports.queries import imported_values
from inspect_svc.features.parts.models import Approval, Revision
from inspect_svc.features.parts.queries import PartRevision
from inspect_svc.features.records.evidence import of_revisions
from inspect_svc.features.records.values import PieceValues, Values, latest_values
from inspect_svc.features.selections.origins import Origins
from inspect_svc.features.selections.queries import Selected, counting
from inspect_svc.ledger.entries import Reader
from tolerances.characteristics import Characteristic
from tolerances.geometry import gear_in_mm
from tolerances.names import distinct
from tolerances.part import Part


def comparable(part: Part, feature: str) -> list[tuple[object, ...]]:
    """Say what must be the same for two revisions' values to belong on one chart."""
    gears = (gear_in_mm(data.gear, part.units) for data in part.feature_data if data.name == feature)
    teeth = [(gear.noun, gear.teeth, round(gear.module, 4), gear.helix_angle) for gear in gears]
    return [*teeth, *((data.kind, data.unit) for data in part.characteristic if data.name == feature)]


def same_gear(view: Reader, revision_id: UUID, feature: str) -> list[UUID]:
    """Give the part's approved revisions whose values of this feature or characteristic belong on one chart."""
    part = view.latest(Revision, revision_id).doc.part
    approved = dict.fromkeys(approval.subject for approval in view.labeled(Approval, part.number))
    own = comparable(part, feature)
    return [each for each in approved if comparable(view.latest(Revision, each).doc.part, feature) == own]


def own_pieces(
    view: Reader,
    revision_id: UUID,
    feature: str,
    selected: Selected,
    most: int,
    *more: Evidence,
    hot: bool = False,
) -> Values:
    """List the latest that gearqc measured, in the order that they were filed."""
    scopes = [of_revisions([each]) for each in same_gear(view, revision_id, feature)]
    conditions = [*selected.conditions, counting(view, selected.asked, hot=hot), *more]
    return latest_values(view, scopes, feature, most, conditions)


def pieces_of(
    view: Reader, revision: PartRevision, charted: Characteristic, selected: Selected, most: int, *, hot: bool
) -> Values:
    """List the latest, with imported ones, in the order that they were made."""
    found = own_pieces(view, revision.id, charted.feature, selected, most, hot=hot)
    if not hot:
        asked = selected.asked.model_copy(update={"mold": selected.mold})
        since, until = selected.period
        period = (
            max(filter(None, (since, selected.event.at if selected.event else None)), default=None),
            until,
        )
        revisions = same_gear(view, revision.id, charted.feature)
        found += imported_values(view, revision.part.number, revisions, charted, most, asked, period)
    return sorted(found, key=attrgetter("at"))[-most:]  # a floor PC may deliver late


def molds_among(origins: Origins, pieces: Iterable[PieceValues]) -> list[str]:
    """Name the molds that are known, that of the latest piece first."""
    names = [each.imported_mold or origins.of(each.lot_id, each.shot_id).mold for each in pieces]
    return distinct(filter(None, reversed(names)))


def own_seqs(rolls: Iterable[PieceValues]) -> list[int]:
    return [roll.seq for roll in rolls if not roll.is_imported]


def imports_among(rolls: Iterable[PieceValues]) -> list[UUID]:
    return list(dict.fromkeys(roll.id for roll in rolls if roll.is_imported))
