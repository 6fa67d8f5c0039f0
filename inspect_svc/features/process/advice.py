"""What the toolroom should do to each cavity: always of one mold, as its last repair left it."""

from dataclasses import dataclass

from inspect_svc.features.parts.queries import PartRevision, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.pieces import molds_among, own_pieces
from inspect_svc.features.records.values import Values
from inspect_svc.features.runs.molds import mold_of
from inspect_svc.features.selections.origins import Origins, names_for
from inspect_svc.features.selections.queries import molded_since, select
from inspect_svc.ledger.entries import Reader
from reports.wording import Facts, given, moment
from tolerances.feature import Feature
from tolerances.quality.cavities import cavity_views
from tolerances.quality.cavity import CavityView
from tolerances.quality.selection import Selection
from tolerances.record import Record

_SEARCHED = 2000  # the most rolls among which each cavity's are looked for
_PER_CAVITY = 12  # rolls in a cavity view


@dataclass(frozen=True)
class OneMold:
    asked: Selection  # with the mold, or else the supplier, that it was narrowed to
    facts: Facts
    seqs: dict[str, list[int]]  # by feature: each cavity's latest rolls


def _drawn_size(feature: Feature) -> float | None:
    limit = feature.limits.testing_radius
    return round(((limit.min or 0) + limit.max) / 2, 3) if limit else None


def _latest_of_each_cavity(
    view: Reader, revision: PartRevision, feature: Feature, rolls: Values
) -> list[int]:
    cavities = revision.part.mold.cavities
    chosen: dict[int | None, list[int]] = {}
    # A revision that changes the size or the cavities means other steel, which earlier rolls say nothing about.
    others = (revision_of(view, each) for each in {roll.revision_id for roll in rolls})
    same_steel = {
        each.id
        for each in others
        if each.part.mold.cavities == cavities
        and _drawn_size(each.feature(feature.name)) == _drawn_size(feature)
    }
    for roll in (each for each in rolls if each.revision_id in same_steel):
        chosen.setdefault(roll.cavity or (1 if cavities == 1 else None), []).append(roll.seq)
    return [seq for cavity, own in chosen.items() if cavity for seq in own[-_PER_CAVITY:]]


def _narrowed(view: Reader, revision: PartRevision, asked: Selection) -> Selection:
    """Keep to the mold of the latest piece. Where no mold is named, two suppliers still have two molds."""
    selected, origins = select(view, asked, revision.part.number), Origins(view)
    latest = own_pieces(
        view, revision.id, revision.features[0].name, selected, _PER_CAVITY * revision.part.mold.cavities
    )
    mold = selected.mold or next(iter(molds_among(origins, latest)), "")
    suppliers = [origins.of(each.lot_id, each.shot_id).supplier for each in reversed(latest) if each.lot_id]
    has_others = len(names_for(view, revision.part.number)["supplier"]) > 1
    supplier = suppliers[0] if suppliers and has_others else ""
    return asked.model_copy(update={"mold": mold, "supplier": asked.supplier or supplier})


def one_mold(view: Reader, revision: PartRevision, asked: Selection) -> OneMold:
    part, origins = revision.part, Origins(view)
    asked = _narrowed(view, revision, asked)
    selected = select(view, asked, part.number)
    events = mold_of(view, part, asked.mold).events if asked.mold else []
    repair = next((each for each in reversed(events) if each.doc.kind == "repair"), None)
    since = [molded_since(repair.doc.at)] if repair else []
    most = min(_SEARCHED, 10 * _PER_CAVITY * part.mold.cavities)
    seqs, limits = {}, []
    for feature in revision.features:
        rolls = own_pieces(view, revision.id, feature.name, selected, most, *since)
        rolls = rolls if asked.mold else [each for each in rolls if not molds_among(origins, [each])]
        seqs[feature.name] = _latest_of_each_cavity(view, revision, feature, rolls)
        limits += [
            f"{each.full_title} {each.limit_text}" for each in feature.characteristics if each.is_judged
        ]
    facts = [
        ("Mold", asked.mold or "These pieces name none."),
        ("Last repair", repair and f"{moment(repair.doc.at, zone_of(view))}. Earlier gears are left out."),
        ("Pieces", f"{selected.text}; the latest {_PER_CAVITY} of each cavity at most"),
        ("Limits", f"Of {part.title}: {'; '.join(limits)}"),
    ]
    return OneMold(asked, given([(label, text or "") for label, text in facts]), seqs)


def cavities_of(
    view: Reader, revision: PartRevision, feature: Feature, mold: OneMold
) -> tuple[list[CavityView], bool]:
    """Describe each cavity from its latest rolls, and tell whether any of those was simulated."""
    records = [entry.doc for entry in view.by_seq(Record, mold.seqs[feature.name])]
    cavities = max([revision.part.mold.cavities, *(each.cavity or 1 for each in records)])
    return cavity_views(feature, cavities, records), any(each.simulated for each in records)
