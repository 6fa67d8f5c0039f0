"""Each named number of the coverage code has a roll that is judged rightly with it, and wrongly with another.

Rows were found by search. If a change of method spoils one, look for another seed; if there is none, delete the number.
"""

import pytest

from tests.support.hard_rolls import is_right
from tests.support.thresholds import scaled, thresholds

# Stand-ins for "never", "exact" and "unknown", which decide nothing by their size.
NO_THRESHOLDS = {"matching._NEVER", "roll.MEASURED", "roll.OFF_SCALE", "roll.UNPROVEN"}
# The number, what it is multiplied by, the kind of roll, and its seed.
HELD = [
    ("angles._FEWEST_LEVELS", 4, "by_a_motor", 21),
    ("angles._MASTER_STEP", 0.01, "by_a_tester", 19),
    ("angles._MOTOR_MARGIN", 0.25, "by_a_motor", 0),
    ("angles._REST", 4, "by_a_motor", 0),
    ("hand.USUAL_TURNS", 0.25, "whole", 1),
    ("hand._FEWEST_SWINGS", 10, "already_over", 30),
    ("hand._HURRY", 10, "hurried", 1000),
    ("hand._LARGEST_RIPPLE", 0.01, "unsteady", 13),
    ("hand._MOST_SAMPLES", 0.01, "whole", 12),
    ("hand._PACE_SWINGS", 0.05, "unsteady", 203),
    ("hand._QUICKEST", 0.25, "whole", 2),
    ("hand._RESTING", 0.01, "unsteady", 14),
    ("hand._SLOW", 40, "unsteady", 17),
    ("hand._SLOWEST", 4, "whole", 2),
    ("hand._WORTH_FOLLOWING", 40, "whole", 11),
    ("marks._PLAIN_COUNT", 0, "by_marks", 1006),
    ("matching._CREST_DOUBT", 0.25, "whole", 1),
    ("matching._FLANK_DOUBT", 0.25, "whole", 1),
    ("matching._LONGEST_OVERLAP", 0.5, "part_turn", 33),
    ("matching._LONG_WAVE", 4, "whole", 1),
    ("matching._MASTER", 0.25, "whole", 1),
    ("matching._SHORTEST_LOOP", 4, "several_turns", 1),
    ("matching._STRETCH", 4, "whole", 1),
    ("matching._TOOTH_DOUBT", 2, "part_turn", 33),
    ("matching._WORST_POINT", 0.25, "whole", 1),
    ("outline._FEWEST_STEADY_POINTS", 4, "unaided", 0),
    ("outline._FINER", 0.25, "whole", 2),
    ("outline._FINE_TRAVEL", 40, "unaided", 11),
    ("outline._MOST_POINTS", 0.01, "unaided", 10),
    ("outline._NEAR_REST", 0, "unaided", 36),
    ("outline._PACE_AT_REST", 0.25, "unaided", 6),
    ("outline._PACE_NEAR_REST", 0.25, "unaided", 6),
    ("outline._POINTS_A_TOOTH", 4, "unaided", 0),
    ("outline._STEADY_TRAVEL_WEIGHT", 4, "unaided", 0),
    ("outline._STEEPEST", 0.25, "unaided", 0),
    ("outline._TRAVEL_WEIGHT", 0.25, "unaided", 0),
    ("pulses.ROUGH_COUNT", 4, "by_marks", 1),
    ("pulses._FAINT", 4, "other_teeth", 1),
    ("pulses._FEWEST_SWINGS", 40, "whole", 10),
    ("pulses._FLICKER", 0.25, "whole", 2),
    ("pulses._FOR_FAINT_TEETH", 4, "several_turns", 4),
    ("pulses._FOR_PLAIN_TEETH", 4, "several_turns", 1),
    ("pulses._IN_TURN", 2.7, "part_turn_of_twins", 287),
    ("pulses._QUICK_TOOTH", 2.7, "whole", 201),
    ("pulses._TAKING_TURNS", 10, "half_an_oval", 1000),
    ("repeat._COST_OF_A_MISCOUNT", 2, "other_teeth", 31),
    ("repeat._COST_OF_DOUBLE", 4, "whole", 2),
    ("repeat._COST_OF_HALF", 4, "whole", 1),
    ("repeat._FOR_FAINT_TEETH", 0, "part_turn", 1162),
    ("repeat._FOR_FEW_TEETH", 0, "part_turn_of_twins", 1021),
    ("repeat._LEAST_MOVEMENT", 0, "at_rest", 1002),
    ("repeat._MOST_TURNS", 10, "part_turn", 1005),
    ("repeat._OVERLAP_OF_1_1", 2, "ended_early", 31),
    ("repeat._SHORTEST_OVERLAP", 0.2, "part_turn_of_twins", 1009),
    ("repeat._TO_SPARE", 10, "unaided", 30),
    ("repeat._TURNS_A_MISFIT", 0, "part_turn", 1000),
    ("repeat._TURNS_FOR_A_PERFECT_MATCH", 0, "part_turn_of_twins", 1001),
    ("repeat._UNDERCOUNT", 4, "several_turns", 1),
    ("repeat._WEIGHTS", 0.25, "whole", 1),
    ("reversal._FOR_FEW_TEETH", 0, "rocked", 1013),
    ("reversal._ROCKING_LEAVES", 0, "rocked_anyhow", 1001),
    ("reversal._SEEN_BACKWARD", 0, "rocked_with_a_false_word", 1000),
    ("reversal._SHARE_OF_REPEAT", 0, "rocked", 1015),
    ("reversal._SHARE_OF_SHIFT", 4, "unaided", 0),
    ("reversal._UNLIKE_TEETH", 100, "rocked_with_a_false_word", 1000),
    ("ripple._CLEAR", 2, "part_turn_of_twins", 31),
    ("ripple._FEWEST_READINGS", 40, "other_teeth", 10),
    ("ripple._FLAWLESS", 4, "other_teeth", 0),
    ("ripple._PLAIN", 2, "other_teeth", 1000),
    ("ripple._REGULAR", 40, "unsteady", 14),
    ("ripple._SMOOTHED", 40, "unsteady", 13),
    ("ripple._TWIN_SHARE", 2, "part_turn_of_twins", 31),
    ("roll.COUNTED", 0.25, "whole", 4),
    ("roll.FOLLOWED", 0.25, "unsteady", 4),
    ("roll.STEADY", 0.25, "whole", 1),
    ("roll.TIMED", 0, "by_a_sagging_motor", 30),
    ("roll.UNGUIDED", 4, "unsteady", 5),
    ("scaling._COUNT_WITH_OPEN_SEAM", 0, "by_a_tester", 1003),
    ("scaling._FEWEST_TEETH", 0.25, "by_encoder", 1),
    ("scaling._MASTER_SCATTER", 4, "wrong_scale", 1),
    ("scaling._MOST_MASTER_RUNOUT", 0.01, "by_encoder", 12),
    ("scaling._MOST_POINTS", 0.25, "wrong_scale", 4),
    ("scaling._MOST_PULSES", 0.25, "by_encoder", 3),
    ("scaling._POINTS", 4, "by_encoder", 16),
    ("scaling._STANDS_OUT", 4, "wrong_scale", 2),
    ("scaling._TALL", 4, "wrong_scale", 42),
    ("scaling._USUAL_MASTER_RUNOUT", 4, "wrong_scale", 1),
    ("shifting._CREST_DOUBT", 4, "unaided", 0),
    ("shifting._FLANK_DOUBT", 4, "unaided", 0),
    ("shifting._GAP_DOUBT", 4, "unaided", 0),
    ("shifting._JUMP", 0.25, "unaided", 0),
    ("shifting._LANES", 0.25, "rocked_anyhow", 2),
    ("shifting._MOST_ROWS", 0.25, "unaided", 0),
    ("shifting._NEVER", 0.01, "unaided", 10),
    ("shifting._NEXT_GAP", 0.25, "unaided", 0),
    ("shifting._NEXT_LEG", 10, "rocked", 1013),
    ("shifting._REVERSAL_REACH", 4, "unaided", 0),
    ("shifting._SLACK", 4, "unaided", 0),
    ("shifting._STRETCH", 0.25, "unaided", 0),
    ("shifting._TICKS", 4, "by_an_index", 0),
    ("shifting._WIDEST_GAP", 0.05, "rocked", 1002),
    ("shifting._WORST_POINT", 0.25, "unaided", 0),
    ("tracking.BINS", 0.25, "other_teeth", 0),
    ("tracking.MOST_TEETH", 0.01, "several_turns", 14),
    ("tracking._FEWEST_TEETH", 40, "other_teeth", 10),
    ("tracking._LEVELS", 0.01, "other_teeth", 10),
    ("tracking._LOOSENESS", 0.01, "other_teeth", 10),
    ("tracking._NICKED", 0.01, "unsteady", 14),
    ("tracking._SAMPLES", 0.25, "other_teeth", 0),
    ("tracking._STOP", 0.01, "unsteady", 14),
    ("tracking._WORST_FIT", 0.01, "other_teeth", 10),
]


def test_every_number_has_its_roll():
    assert set(thresholds()) == {row[0] for row in HELD} | NO_THRESHOLDS


@pytest.mark.slow
@pytest.mark.parametrize(("threshold", "factor", "kind", "seed"), HELD, ids=[row[0] for row in HELD])
def test_a_roll_is_judged_wrongly_without_it(threshold, factor, kind, seed):
    assert is_right(kind, seed)
    with scaled(threshold, factor):
        assert not is_right(kind, seed)
