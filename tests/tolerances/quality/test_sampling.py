from collections import Counter
from uuid import uuid4

import pytest
from pytest import approx

from tests.support.reference import table
from tolerances import InputError
from tolerances.quality.lots import PieceRoll, cavity_of, tally
from tolerances.quality.sampling import sampling_plan
from tolerances.quality.switching import standing


def ends(row):
    return int(row["lot_min"]), int(row["lot_max"] or 10**7)


def test_every_z14_cell_at_both_ends_of_every_lot_band():
    cells, seen = table("z14_single.csv"), set()
    for band in table("z14_letters.csv"):
        for level in list(band)[2:]:
            for index, cell in enumerate(cells):
                for size in ends(band) if cell["code_letter"] == band[level] else ():
                    plan = sampling_plan("z1.4", size, cell["aql"], level=level, severity=cell["severity"])
                    assert plan.sample_size == min(size, int(cell["n"]))
                    assert plan.accept == int(cell["ac"])
                    assert plan.reject == int(cell["re"])
                    seen.add(index)
    # Letter S is reached only by an arrow, and the arrows are already followed.
    assert len(seen) == sum(cell["code_letter"] != "S" for cell in cells) == 768


def test_every_c0_cell():
    for cell in table("c0.csv"):
        for size in ends(cell):
            plan = sampling_plan("c0", size, cell["aql"])
            assert plan.sample_size == (size if cell["n"] == "ALL" else min(size, int(cell["n"])))
            assert plan.accept == 0


@pytest.mark.parametrize(
    ("size", "accept", "share", "chance"),
    [(80, 2, 0.01, 0.9534468), (80, 2, 0.065, 0.1009365), (34, 0, 0.01, 0.7105532)],
)
def test_the_operating_characteristic(size, accept, share, chance):
    assert sampling_plan("fixed", 1000, sample_size=size, accept=accept).chance_of_acceptance(
        share
    ) == approx(chance)


def test_an_aql_off_the_table_is_refused_with_the_tables_own():
    with pytest.raises(InputError, match=r"0\.65, 1\.0, 1\.5"):
        sampling_plan("z1.4", 100, "1.2")


@pytest.mark.parametrize(
    ("history", "severity"),
    [
        ("", "normal"),
        ("RAAAR", "tightened"),
        ("RAAAAR", "normal"),
        ("RR" + "AAAA", "tightened"),
        ("RR" + "AAAAA", "normal"),
        ("RR" + "AAAARAAAA", "tightened"),
        ("RR" + "RARARAR", "tightened"),
        ("RR" + "RARARARAR", "stopped"),
        ("RR" + "RRRRR" + "AAAAA", "stopped"),
        ("RR" + "RRRRR" + "c", "tightened"),
        ("RR" + "RRRRR" + "c" + "RRRR", "tightened"),
        ("A" * 10, "normal"),
        ("A" * 9 + "p", "normal"),
        ("A" * 10 + "p", "reduced"),
        ("A" * 10 + "pR", "normal"),
        ("A" * 10 + "pB", "normal"),
        ("A" * 10 + "pBp", "normal"),
        ("A" * 10 + "pe", "normal"),
        ("A" * 10 + "p_", "normal"),
        ("A" * 10 + "pm", "normal"),
        ("A" * 10 + "pep", "normal"),
        ("R_mR", "tightened"),
        ("RR" + "_m", "tightened"),
    ],
)
def test_switching_rules(history, severity):
    words = {
        "A": "accepted",
        "R": "rejected",
        "B": "between",
        "p": "reduced_approved",
        "c": "corrective_action",
        "e": "reduced_ended",
        "_": "paused",
        "m": "repaired",
    }
    assert standing(words[letter] for letter in history).severity == severity


def outcome(*rolls, features=("",), plan=None):
    plan = plan or sampling_plan("fixed", 100, sample_size=2)
    marks = {"has_reason": {"has_reason": True}, "provisional": {"exclusion": "provisional"}}
    made = [PieceRoll(uuid4(), *roll[:3], **(marks[roll[3]] if roll[3:] else {})) for roll in rolls]
    return tally(plan, features, made).outcome


def test_only_a_complete_sample_of_sound_rolls_accepts_a_lot():
    assert outcome((1, "", "pass"), (2, "", "pass")) == "accepted"
    assert outcome((1, "", "pass"), (1, "", "pass")) == "open"
    assert outcome((1, "", "pass"), (2, "", "invalid")) == "open"
    assert outcome((1, "", "pass"), (2, "", "pass", "provisional")) == "open"
    assert outcome((1, "", "pass"), (3, "", "pass")) == "open"
    assert outcome((1, "a", "pass"), (2, "a", "pass"), (1, "b", "pass"), features=("a", "b")) == "open"


def test_a_fail_gives_way_only_to_a_roll_with_a_reason():
    assert outcome((1, "", "fail"), (1, "", "pass"), (2, "", "pass")) == "rejected"
    assert outcome((1, "", "fail"), (1, "", "pass", "has_reason"), (2, "", "pass")) == "accepted"
    assert outcome((1, "", "fail"), (1, "", "invalid", "has_reason"), (2, "", "pass")) == "rejected"


def test_on_reduced_inspection_a_count_between_still_accepts():
    plan = sampling_plan("z1.4", 100, "4.0", severity="reduced")
    rolls = [(piece, "", "fail" if piece <= 2 else "pass") for piece in range(1, 9)]
    assert (plan.sample_size, plan.accept, plan.reject) == (8, 1, 3)
    assert outcome(*rolls, plan=plan) == "accepted"


def test_samples_are_spread_over_the_cavities():
    assert sorted(Counter(cavity_of(piece, 4, 13) for piece in range(1, 14)).values()) == [3, 3, 3, 4]
    assert [cavity_of(piece, 32, 4) for piece in range(1, 5)] == [1, 9, 17, 25]
