"""Finite elements against exact and published stresses, and fillets against outlines that are rolled here."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from instruments import read_part
from tests.support.pairs import ASYMMETRIC, PLASTIC, STEEL, pair_of
from tests.support.reference import ROOT
from tolerances.errors import InputError
from tolerances.fitness.roots.bending import FINE, Bending, Fineness
from tolerances.fitness.roots.clearance import deepest_cut
from tolerances.fitness.roots.design import Aims
from tolerances.fitness.roots.outline import generated, polar
from tolerances.fitness.roots.pair import working_pair
from tolerances.fitness.roots.sharing import Drive, Member, bendings_of, drive_of, shared, single_pair
from tolerances.fitness.roots.solid import Solid
from tolerances.fitness.roots.study import _master, best_fillets, root_stress
from tolerances.gear import Gear


def test_a_thick_ring_under_pressure_has_lames_stress():
    angles = np.linspace(0, math.pi / 2, 49)
    grid = polar(np.linspace(1, 2, 25), angles[:, None])
    solid = Solid([grid], 0.3)
    simpson = np.array([1, *[4, 2] * 23, 4, 1]) * angles[1] / 3
    forces = np.zeros((len(solid.points), 1), complex)
    forces[solid.nodes_at(grid[:, 0]), 0] = grid[:, 0] * simpson
    moved = solid.displaced(forces, solid.nodes_at(grid[-1]), solid.nodes_at(grid[0]))
    # The hoop stress is (1 + 4 / r²) / 3. The bore is not free: it has a radial stress of -1.
    assert solid.stress_along(grid[:, -1], moved) == approx(2 / 3, rel=0.001)
    assert solid.stress_along(grid[:, 0], moved) - 0.3 == approx(5 / 3, rel=0.001)
    middles = np.linspace(1, 2, 49)[1::2]
    assert solid.stress_over(grid, moved[:, 0])[10] == approx((1 + 4 / middles**2) / 3, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("part", [STEEL, PLASTIC, ASYMMETRIC])
def test_a_mesh_twice_as_fine_both_ways_gives_the_same(part):
    drive, found = drive_of(pair_of(part)), []
    for fineness in (FINE, Fineness(2 * FINE.root, 2 * FINE.flank, 2 * FINE.depth)):
        bendings = bendings_of(drive, fineness)
        found.append([*vars(single_pair(drive, bendings)).values(), *vars(shared(drive, bendings)).values()])
    assert found[0] == approx(found[1], rel=0.005)


@pytest.mark.parametrize(("teeth", "iso"), [(17, 3.223), (20, 3.041), (25, 2.848), (40, 2.592), (100, 2.402)])
def test_iso_6336_method_b(teeth, iso):
    tooth = generated(Gear(teeth, 1), math.pi / 2, teeth / 2 + 1, teeth / 2 - 1.25, 0.38)
    member = Member(tooth, 1, 200_000, 0.3)
    drive = Drive(member, member, teeth, 1, teeth / 2000)  # 1 N at the pitch circle
    assert single_pair(drive, [Bending(tooth, 0.3)] * 2).gear_mpa == approx(iso, rel=0.05)


def test_kapelevichs_steel_pair_in_either_unit():
    found = root_stress(pair_of(STEEL))
    assert list(vars(found.shared).values()) == approx([56.6, 61.6, 1.76], rel=0.05)

    def inches(table):
        for key, value in table.items():
            if isinstance(value, dict):
                yield key, dict(inches(value))
            elif key.endswith(("min", "max", "diameter", "radius", "width", "thickness", "composite")):
                yield key, value / 25.4
            else:
                yield (
                    key,
                    value * {"modulus": 145.0377, "torque": 8.850746}[key]
                    if key in ("modulus", "torque")
                    else value,
                )

    in_inches = root_stress(pair_of(dict(inches(STEEL)) | {"units": "in"}))
    assert vars(in_inches.shared) == approx(vars(found.shared), rel=1e-4)


@pytest.mark.slow
def test_his_plastic_pair_shares_its_load():
    drive = best_fillets(pair_of(PLASTIC), print, for_master=False)
    found = shared(drive, bendings_of(drive))
    assert [found.gear_mpa, found.mate_mpa] == approx([27.8, 27.8], rel=0.15)
    assert drive.contact_ratio() < 2 < found.contact_ratio < 2.2
    unloaded = replace(drive, torque=1e-5)
    assert shared(unloaded, bendings_of(unloaded)).contact_ratio == approx(1.65, abs=0.03)


def overlap(tooth, teeth, tip, thickness, distance):
    """The deepest that a 20° gear's tip corners get inside this outline, as both turn about their centers."""
    module, own = tooth.gear.module, tooth.gear.teeth
    edge = np.append(tooth.root(0), tooth.placed(0, tooth.sides[0].flank(tooth.tip_radius, 2000))[1:])
    at_tip = math.acos(teeth * module / 2 * math.cos(math.radians(20)) / tip)
    half = thickness / (teeth * module) + 0.0149044 - (math.tan(at_tip) - at_tip)
    turns = np.linspace(-0.4, 0.4, 20_001)
    corners = (distance - polar(tip, half - turns * own / teeth)) * polar(1, math.pi / own - turns)
    corners = corners[abs(corners) < tooth.tip_radius]
    rising = np.append(np.diff(abs(edge)) > 1e-9, True)
    inside = np.interp(abs(corners), abs(edge[rising]), np.angle(edge[rising])) - np.angle(corners)
    within = corners[inside > 0]
    edge = np.interp(np.arange(0, len(edge), 0.1), np.arange(len(edge)), edge)
    return max((abs(edge - corner).min() for corner in within[::5]), default=0)


@pytest.mark.slow
def test_the_best_fillet_for_the_mate_alone_could_not_be_inspected_and_ours_can():
    pair = pair_of(STEEL)
    before = single_pair(drive_of(pair), bendings_of(drive_of(pair))).gear_mpa
    alone, ours = (best_fillets(pair, print, for_master) for for_master in (False, True))
    assert single_pair(alone, bendings_of(alone)).gear_mpa < 0.8 * before
    assert single_pair(ours, bendings_of(ours)).gear_mpa < 0.85 * before
    master = 40, 31.5, 2.3562, pair.master_distance
    cut = overlap(alone.gear.tooth, *master)
    assert cut > 0.002
    assert deepest_cut(alone.gear.tooth, _master(pair)) == approx(cut, abs=0.001)
    assert overlap(ours.gear.tooth, *master) < 0.001
    assert abs(ours.gear.tooth.outline()).min() == approx(44.162 / 2)


@pytest.mark.slow
def test_the_best_fillet_holds_for_a_thickness_band_and_a_fine_mesh():
    part = read_part(ROOT / "inspect_svc/demo/parts/drive-gear.toml")
    found = root_stress(working_pair(part.features[0], part.data_of(None).application), optimize=True)
    assert found.optimized.single_pair.gear_mpa < 0.95 * found.single_pair.gear_mpa


def test_teeth_that_bind_do_not_clear():
    mate = STEEL["application"]["mate"] | {"tooth_thickness": {"min": 2.4, "max": 2.5}}
    assert not root_stress(
        pair_of(STEEL | {"application": STEEL["application"] | {"mate": mate}})
    ).clears_mate


@pytest.mark.slow
def test_a_new_design_is_balanced_and_keeps_its_aims():
    found = root_stress(pair_of(PLASTIC), aims=Aims(least_tip=0.3, least_contact_ratio=1.5, symmetric=True))
    design = found.design
    assert design.shared.gear_mpa == approx(design.shared.mate_mpa, rel=0.08)
    assert design.shared.gear_mpa < found.shared.gear_mpa * 1.1
    assert design.clears_mate and design.clears_master
    angle, line = math.radians(design.pressure_angle), 0
    for pitch, gear in ((48, design.gear), (84, design.mate)):
        at_tip = math.acos(pitch * math.cos(angle) / gear.tip_diameter)
        half = gear.tooth_thickness / pitch + math.tan(angle) - angle - math.tan(at_tip) + at_tip
        assert half * gear.tip_diameter == approx(0.6, abs=1e-6)
        line += gear.tip_diameter / 2 * math.sin(at_tip)
    assert (line - 66 * math.sin(angle)) / (2 * math.pi * math.cos(angle)) >= 1.5 - 1e-6
    assert design.gear.tooth_thickness + design.mate.tooth_thickness == approx(3.487 + 2.740, abs=0.003)
    with pytest.raises(InputError, match="Ask for less"):
        root_stress(pair_of(PLASTIC), aims=Aims(least_contact_ratio=2.5))


@pytest.mark.parametrize(
    ("table", "changes", "says"),
    [
        ("gear", {"helix_angle": 15, "tip_diameter": None}, "not a helical gear"),
        ("application", {"modulus": None, "torque": None}, "torque, or power and speed; modulus"),
        ("application", {"modulus": 3.5}, "Give it in MPa"),
        ("application", {"modulus": 1000, "torque": 200}, "bend the teeth"),
        ("application", {"center_distance": {"min": 67.5, "max": 67.5}}, "under 1"),
        ("gear", {"root_diameter": 4.4162}, "root_diameter"),
        ("gear", {"root_diameter": 41}, "flanks meet above the root"),
    ],
)
def test_what_cannot_be_worked_out_is_refused_by_name(table, changes, says):
    with pytest.raises(InputError, match=says):
        root_stress(pair_of(STEEL | {table: STEEL[table] | changes}))
