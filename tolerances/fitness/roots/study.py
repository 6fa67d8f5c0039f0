"""A pair's root stress as drawn, with the best fillets, and as a new design."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tolerances.fitness.roots.clearance import Visitor, cut_by
from tolerances.fitness.roots.design import Aims, designed
from tolerances.fitness.roots.fillet import optimized
from tolerances.fitness.roots.outline import Array, bare_tooth
from tolerances.fitness.roots.pair import Blank, WorkingPair
from tolerances.fitness.roots.results import Design, DesignedGear, Patch, RootStress, Table, ToothStress
from tolerances.fitness.roots.sharing import (
    Drive,
    bendings_of,
    drive_of,
    require_contact,
    shared,
    single_pair,
)

Advance = Callable[[float], None]


def _visitor(pair: WorkingPair, blank: Blank) -> Visitor:
    return Visitor(bare_tooth(blank.gear, blank.thickest, blank.tip_radius), pair.nearest)


def _master(pair: WorkingPair) -> Visitor:
    master = pair.feature.master
    gear = replace(pair.gear.gear, teeth=master.teeth)
    return Visitor(bare_tooth(gear, master.tooth_thickness, pair.master_tip_radius), pair.master_distance)


def _table(values: Array, places: int) -> Table:
    return tuple(tuple(row) for row in np.asarray(values).round(places).tolist())


def _stress(pair: WorkingPair, drive: Drive) -> ToothStress:
    bendings, gear = bendings_of(drive), drive.gear
    fields = bendings[0].field(drive.highest_single_contact()[0])
    outline = replace(gear.tooth, thickness=pair.drawn_thickness).outline()
    master_cut = cut_by(gear.tooth, _master(pair))
    mate_cut = max(
        cut_by(gear.tooth, _visitor(pair, pair.mate)), cut_by(drive.mate.tooth, _visitor(pair, pair.gear))
    )
    return ToothStress(
        single_pair=single_pair(drive, bendings),
        shared=shared(drive, bendings),
        contact_ratio=drive.contact_ratio(),
        clears_mate=not (mate_cut or pair.binds),
        clears_master=not master_cut,
        mate_cut=mate_cut,
        master_cut=master_cut,
        patches=tuple(
            Patch(
                x=_table(skin.real, 4),
                y=_table(skin.imag, 4),
                mpa=_table(field * drive.force / gear.width, 2),
            )
            for skin, field in zip(bendings[0].skins, fields, strict=True)
        ),
        outline=_table(np.array([outline.real, outline.imag]), 6),
    )


def _within(advance: Advance, start: float, end: float) -> Advance:
    return lambda share: advance(start + share * (end - start))


def best_fillets(pair: WorkingPair, advance: Advance, for_master: bool = True) -> Drive:
    """The gear's clears the mate and the master; the mate's clears the gear."""
    drive, teeth = drive_of(pair), []
    visitors = (
        [_visitor(pair, pair.mate), *([_master(pair)] if for_master else [])],
        [_visitor(pair, pair.gear)],
    )
    for index, (member, blank) in enumerate(zip(drive.members, (pair.gear, pair.mate), strict=True)):
        best = optimized(
            member.tooth,
            blank.thickest,
            visitors[index],
            drive.highest_single_contact()[index],
            member.poisson,
            _within(advance, index / 2, (index + 1) / 2),
        )
        teeth.append(best)
    return drive.with_teeth(*teeth)


def _design(drawn: WorkingPair, aims: Aims, advance: Advance) -> Design:
    pair = designed(drawn, aims, _within(advance, 0, 0.3))
    gear, mate = (
        DesignedGear(
            tooth_thickness=(each.thinnest + each.thickest) / 2,
            tip_diameter=2 * each.tip_radius,
            root_diameter=2 * each.root_radius,
        )
        for each in (pair.gear, pair.mate)
    )
    return Design(
        **vars(_stress(pair, best_fillets(pair, _within(advance, 0.3, 1)))),
        pressure_angle=pair.gear.gear.pressure_angle,
        coast_pressure_angle=pair.gear.gear.coast_pressure_angle or pair.gear.gear.pressure_angle,
        gear=gear,
        mate=mate,
        master=DesignedGear(
            tooth_thickness=pair.feature.master.tooth_thickness, tip_diameter=2 * pair.master_tip_radius
        ),
    )


def root_stress(
    pair: WorkingPair, optimize: bool = False, aims: Aims | None = None, advance: Advance = lambda share: None
) -> RootStress:
    """Find the root stress, and with `aims` a new design. `advance` is told what share is done."""
    drive, notes = drive_of(pair), list(pair.notes)
    require_contact(drive)
    drawn, split = _stress(pair, drive), optimize / (optimize + 2) if aims else 1
    if drawn.contact_ratio >= 2:
        notes.append("No pair is ever alone in contact, so the figure for one pair is too high.")
    if pair.binds:
        notes.append("The thickest teeth bind at the tightest corner. See the mesh check.")
    best = _stress(pair, best_fillets(pair, _within(advance, 0, split))) if optimize else None
    if best and best.outline == drawn.outline:
        notes.append("No better fillet was found that clears both the mate and the master.")
    return RootStress(
        **vars(drawn),
        teeth=pair.gear.gear.teeth,
        tooth_thickness=pair.gear.thinnest,
        center_distance=pair.farthest,
        notes=tuple(notes),
        optimized=best,
        design=_design(pair, aims, _within(advance, split, 1)) if aims else None,
    )
