"""A roll's analysis on its page and in the API, the close-up of a tooth, and overlays."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from instruments.virtual.gear import Lobes, MoldedGear, Nick
from tests.support.rolls import even_roll
from tolerances.profile import Profile, around_tooth, one_turn, turned_to_match

GEAR = MoldedGear(32, lobes=(Lobes(53, 0.004),), nicks=(Nick(90, 0.05),))


def test_the_page_and_the_api_give_the_analysis(desk):
    record = desk.plant.roll(trace=even_roll(GEAR, turns=2.1))
    found = desk.get(f"/inspections/{record.id}/analysis")
    assert found["spectrum"][52] == {"order": 53, "amplitude": approx(0.004, abs=0.0005)}
    assert max(found["teeth"], key=lambda each: each["tooth_to_tooth"])["tooth"] == 9
    page = desk.page(f"/inspections/{record.id}")
    assert all(words in page for words in ("Wave, order 53", "Without nicks", "Mean of 2 turns"))


@pytest.mark.parametrize(("tooth", "shown"), [(9, True), (1, True), (33, False), (-1, False)])
def test_the_chart_zooms_to_any_tooth_that_the_gear_has(desk, tooth, shown):
    page = desk.web.get(f"/inspections/{desk.plant.roll().id}?tooth={tooth}").text
    assert (f"Tooth {tooth} and its neighbors" in page, "did not pass a tooth" in page) == (shown, not shown)


def profile(gear, **roll):
    trace = even_roll(gear, **roll)
    return Profile(trace.angles, trace.values, True, False)


def test_the_close_up_has_each_pass_with_the_nick_in_its_middle():
    passes = around_tooth(profile(GEAR, turns=2.1), 32, 9)
    assert [each.positions[each.values.argmax()] for each in passes] == approx([0, 0], abs=2)


def test_a_roll_that_began_elsewhere_is_turned_onto_the_first():
    first, other = one_turn(profile(GEAR)), profile(GEAR, turns=1.3)
    turned = turned_to_match(one_turn(replace(other, positions=other.positions + 123)), first)
    assert np.abs(np.interp(first.positions, turned.positions, turned.values) - first.values).mean() < 0.001


def test_the_latest_rolls_of_a_lot_or_a_cavity_are_overlaid_without_the_void_ones(desk):
    lot = desk.lot("L-1", sample_size=5)
    rolls = [desk.roll("L-1", 0.04 + 0.002 * n, cavity=n % 2 + 1) for n in range(5)]
    desk.post(f"/inspections/{rolls[0]['id']}/void", reason="Wrong gear")
    of_lot, of_cavity = (desk.page(f"/inspections/overlay?latest=1&{by}") for by in (f"q={lot}", "cavity=1"))
    assert (of_lot.count("PASS"), of_cavity.count("PASS")) == (4, 2)
    assert "turned to match" in of_lot
    assert "VOID" in desk.page(f"/inspections/overlay?id={rolls[0]['id']}&id={rolls[1]['id']}")
    assert "no whole roll" in desk.page("/inspections/overlay?latest=1&cavity=3")
