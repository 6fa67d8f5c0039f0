"""A press that drifts."""

from inspect_svc.features.process.drift import drifts
from inspect_svc.features.process.queries import ProcessQuery, process_of
from instruments.virtual.gear import MoldedGear
from tests.support.rolls import even_roll
from tolerances.quality.selection import Selection


def test_a_drifting_press_shows_before_a_part_fails_and_uneven_cavities_do_not(small_plant):
    plant, feature = small_plant, small_plant.revision.feature()

    def roll(seed, size):
        gear = MoldedGear(32, size=size + 0.02 * (seed % 2) + 0.001 * (seed * 7 % 3), seed=seed)
        assert plant.roll(trace=even_roll(gear), cavity=seed % 2 + 1).evaluation.verdict == "pass"

    for seed in range(26):
        roll(seed, 0)
    assert plant.see(drifts, plant.revision.id, feature, Selection()) == []
    for seed in range(26, 34):
        roll(seed, -0.004 * (seed - 25))
    assert plant.see(drifts, plant.revision.id, feature, Selection()) == [("testing_radius", -1)]
    process = plant.see(process_of, plant.revision, ProcessQuery())
    assert process.capability.distribution == "lognormal"
    assert process.capability.pp is None
    assert list(process.by_cavity) == [1, 2]
