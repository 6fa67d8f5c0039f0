"""A roll that release 1.1.0 ended at its first match is still taken for a turn, and a part turn is not."""

from dataclasses import replace

import pytest

from inspect_svc import record_roll
from inspect_svc.features.records.new_records import difference_on_recheck
from instruments.virtual.gear import Lobes, MoldedGear
from instruments.virtual.motion import Handling, simulate
from tests.support.rolls import part_data
from tolerances import parse_part
from tolerances.profile import profile_of

pytestmark = pytest.mark.slow

GEAR = MoldedGear(32, unevenness=0.002)
OVAL = replace(GEAR, eccentricity=0, lobes=(Lobes(2, 0.015),), unevenness=0)


def as_1_1_stored(gear, **handling):
    passed = record_roll(parse_part(part_data()), simulate(GEAR, Handling(turns=1.4)))
    assert passed.evaluation.coverage == "trace"
    return passed.model_copy(update={"software": "1.1.0"}), simulate(gear, Handling(**handling))


def test_its_pass_at_little_over_a_turn_stands_and_is_charted_by_angle():
    record, trace = as_1_1_stored(GEAR, turns=1.13)
    assert record_roll(record.part, trace).verdict == "invalid"
    assert difference_on_recheck(record, trace, is_new=True) is None
    assert profile_of(record, trace).by_angle


@pytest.mark.parametrize(("gear", "handling"), [(OVAL, {"turns": 0.7}), (GEAR, {"turns": 1.13, "rock": 0.5})])
def test_its_pass_of_half_an_oval_or_of_a_rocked_gear_does_not(gear, handling):
    assert "says invalid" in difference_on_recheck(*as_1_1_stored(gear, **handling), is_new=True)
