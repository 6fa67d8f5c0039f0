"""Turns on a large mold, without a database."""

import random
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from uuid import uuid4

import pytest

from tolerances.quality.control_plan import ControlPlan
from tolerances.quality.rotation import next_turn
from tolerances.quality.run_standing import run_standing
from tolerances.quality.runs import Check, Happening

START = datetime(2026, 1, 1, tzinfo=UTC)
FURTHER = {"Bore": None, "Weight": 1}
SAMPLES = {"": None} | FURTHER


def good_check(turn, at):
    gaps = {name: turn.asked[0 if name in turn.not_due else size or 256 :] for name, size in SAMPLES.items()}
    by_cavity = dict.fromkeys(turn.asked, "pass")
    whole = not (turn.in_turn or turn.not_due)
    return Check(
        uuid4(), at, at, "pass", True, by_cavity=by_cavity, gaps=gaps, whole=whole, left_out=turn.not_due
    )


@pytest.mark.parametrize(
    ("cavities", "per_check"), [(4, 2), (5, 1), (7, 3), pytest.param(32, 4, marks=pytest.mark.slow)]
)
def test_no_cavity_is_starved_of_any_characteristic(cavities, per_check):
    """Bore is in every second check and Weight in every third, of one piece. Plain rotation falls in step with them."""
    plan = ControlPlan(check_hours=1, cavities_per_check=per_check, characteristic_hours="Bore: 2; Weight: 3")
    plans = [(START, {name: plan.hours_of(name) for name in SAMPLES})]
    mold = tuple(cavity for cavity in range(1, cavities + 2) if cavity != 3)
    checks = []
    late = random.Random(1)
    for hour in range(8 * cavities):
        now = START + timedelta(hours=hour, minutes=late.uniform(0, 10))
        standing = run_standing(
            START, plans, checks, [Happening(START + timedelta(minutes=30), "signed_off")]
        )
        turn = next_turn(standing, plan, mold, [""], FURTHER, now)
        assert sorted(turn.cavities) == list(mold)
        assert len(turn.asked) == (per_check if hour else cavities)
        assert set(turn.not_due) == {name for name, each in (("Bore", 2), ("Weight", 3)) if hour % each}
        checks.append(good_check(turn, now))
    rounds = -(-cavities // per_check)
    for name, most in (("", 2 * rounds), ("Bore", 4 * rounds), ("Weight", 4 * cavities)):
        for cavity in mold:
            given = [
                -1,
                *(hour for hour, check in enumerate(checks) if check.gave(cavity, name)),
                len(checks),
            ]
            assert max(b - a for a, b in pairwise(given)) <= most, (name, cavity)
