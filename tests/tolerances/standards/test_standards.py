import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.reference import table
from tests.support.rolls import feature_of
from tolerances import InputError
from tolerances.gear import Gear
from tolerances.grades import best_grades
from tolerances.standards import STANDARDS, agma_2000, find_standard, iso_1328_2020


def inch_gear(teeth, pitch):
    return Gear(teeth, 25.4 / pitch)


def sized(module, diameter):
    """Of any diameter: the tables do not care that a real gear has whole teeth."""
    return Gear(diameter / module, module)


def cells(key, gear, grade, scale=1000, **options):
    found = STANDARDS[key].tolerance(gear, grade, "mm" if scale == 1000 else "in", **options)
    return approx(found.tooth_to_tooth.value * scale), approx(found.total_composite.value * scale)


@pytest.mark.parametrize("row", table("agma_236.csv"), ids=lambda row: row["class"])
def test_agma_236_cells(row):
    assert cells("agma-236", inch_gear(40, 48), row["class"], 1 / 25.4) == (
        float(row["tooth_to_tooth"]),
        float(row["total"]),
    )


@pytest.mark.parametrize(
    "row", table("agma_390_fine_pitch.csv"), ids=lambda row: f"{row['class']} {row['pitch_diameter_in']}"
)
def test_agma_390_cells_at_each_corner_of_their_row(row):
    standard = STANDARDS["agma-390"]
    for pitch in (int(row["dp_min"] or 20), int(row["dp_max"] or 200)):
        edges = {
            "any": (8, 20),
            "<=1.999": (21, 2 * pitch - 1),
            "2-3.999": (2 * pitch, 4 * pitch - 1),
            ">=4": (4 * pitch,),
        }
        for teeth in edges[row["pitch_diameter_in"]]:
            found = standard.tolerance(inch_gear(teeth, pitch), row["class"], "in")
            for allowance, cell in (
                (found.tooth_to_tooth, row["tooth_to_tooth"]),
                (found.total_composite, row["total"]),
            ):
                assert not cell or (allowance.value / 25.4, allowance.certainty) == (
                    approx(float(cell)),
                    "published",
                )
    with pytest.raises(InputError, match="covers diametral pitches"):
        standard.tolerance(
            inch_gear(teeth + 4 * (teeth > 4 * pitch - 1) - (teeth == 2 * pitch - 1), pitch + 0.5),
            row["class"],
            "in",
        )


def test_a_recalled_agma_390_cell_is_not_called_published():
    assert (
        STANDARDS["agma-390"].tolerance(inch_gear(80, 32), "Q9", "in").total_composite.certainty
        == "unchecked"
    )


def test_jgma_cells_at_each_corner_of_their_band():
    for row in table("jgma_116_02_fine.csv"):
        for module in (float(row["module_over"]) + 1e-6, float(row["module_to"])):
            for diameter in (float(row["d_over_mm"]) + 1e-6, float(row["d_to_mm"])):
                assert cells("jgma-116", sized(module, diameter), row["class"]) == (
                    float(row["tooth_to_tooth"]),
                    float(row["total"]),
                )
    assert cells("jgma-116", sized(0.2, 1.5), "0") == (5, 13)


def test_iso_1997_uses_the_mean_of_each_band_up_to_its_upper_end():
    for m_low, m_high in pairwise((0.2, 0.5, 0.8, 1, 1.5, 2.5, 4, 6, 10)):
        for d_low, d_high in pairwise((5, 20, 50, 125, 280, 560, 1000)):
            m, root = math.sqrt(m_low * m_high), (d_low * d_high) ** 0.25
            expected = round(8 * (2.96 * m + 0.01 * root + 0.8)), round(8 * (3.2 * m + 1.01 * root + 6.4))
            for gear in (sized(m_low + 1e-6, d_low + 1e-6), sized(m_high, d_high)):
                assert cells("iso-1328-1997", gear, "11") == expected


def test_iso_1997_offers_actual_sizes():
    # 2.96·1 + 0.01·5 + 0.8 = 3.81, to the half; 3.2 + 5.05 + 6.4 = 14.65
    assert cells("iso-1328-1997", Gear(25, 1), "5", actual_sizes=True) == (4, 15)


@pytest.mark.parametrize(
    ("teeth", "pitch", "quality", "computed"),
    [
        (12, 48, 8, (11.90, 17.51)),
        (20, 32, 7, (16.24, 30.42)),
        (24, 48, 9, (7.41, 12.80)),
        (120, 64, 10, (4.70, 9.91)),
    ],
)
def test_agma_2000_agrees_with_a_separate_calculation_of_the_recalled_formulas(
    teeth, pitch, quality, computed
):
    assert agma_2000.unrounded(inch_gear(teeth, pitch), quality)[:2] == approx(computed, abs=0.006)


@pytest.mark.parametrize(
    ("teeth", "pitch", "certainty"),
    [(40, 32, "cross-checked"), (39, 32, "unchecked"), (80, 121, "unchecked")],
)
def test_agma_2000_says_how_sure_its_total_is(teeth, pitch, certainty):
    assert (
        STANDARDS["agma-2000"].tolerance(inch_gear(teeth, pitch), "Q8", "in").total_composite.certainty
        == certainty
    )


def test_the_unchecked_standards_agree_with_separate_calculations():
    assert iso_1328_2020.unrounded(Gear(40, 1), 44) == approx((28.73, 67.20), abs=0.006)
    # A sector of 11 in 40: w = 0.375, so 0.625·28.73 + 0.375·67.2
    assert iso_1328_2020.unrounded(Gear(40, 1, sector_teeth=11), 44)[1] == approx(43.16, abs=0.01)
    # (1 + 0.3 + 19)·4 = 81.2, and 0.185 of it; at C4, 14.35 and 2.66
    assert cells("agma-2015", Gear(40, 1), "C9") == (15, 81)
    assert cells("agma-2015", Gear(40, 1), "C4") == (2.7, 14)


def test_the_two_errors_may_carry_different_classes():
    graded = {"standard": "iso-1328-2020", "grade": "R48", "tooth_to_tooth_grade": "R44"}
    limits = feature_of(40, total_composite=None, tooth_to_tooth=None, **graded).limits
    assert (limits.total_composite.max, limits.tooth_to_tooth.max) == approx((0.134, 0.029))


@pytest.mark.parametrize(
    ("key", "inside", "outside"),
    [
        ("agma-2000", inch_gear(40, 2), inch_gear(40, 1.99)),
        ("agma-2000", inch_gear(40, 200), inch_gear(40, 201)),
        ("agma-390", inch_gear(40, 20), inch_gear(40, 19.9)),
        ("agma-2015", Gear(10, 0.2), Gear(9, 0.2)),
        ("agma-2015", Gear(200, 5), Gear(100, 5.1)),
        ("iso-1328-1997", Gear(25, 0.2), Gear(24, 0.2)),
        ("iso-1328-1997", Gear(100, 10), Gear(101, 10)),
        ("iso-1328-2020", Gear(600, 1), Gear(601, 1)),
        ("jgma-116", Gear(250, 1.6), Gear(40, 1.7)),
    ],
)
def test_each_standard_ends_where_its_range_does(key, inside, outside):
    standard = STANDARDS[key]
    assert standard.tolerance(inside, standard.grades[0], "mm").total_composite.value > 0
    with pytest.raises(InputError, match=r"covers .* to "):
        standard.tolerance(outside, standard.grades[0], "mm")


@pytest.mark.parametrize(
    ("key", "written", "grade"),
    [("agma-2000", written, "Q8") for written in ("Q8", "8", "q8a", "AGMA Q8", " agma 8 ", "Q-8")]
    + [("agma-236", "prec. 1", "Precision 1"), ("iso-1328-1997", "N9", "9"), ("iso-1328-2020", "44", "R44")],
)
def test_grades_are_taken_as_people_write_them(key, written, grade):
    assert STANDARDS[key].grade(written) == grade


@given(st.integers(8, 300), st.sampled_from([0.25, 0.5, 0.8, 1, 1.25, 1.5, 3]), st.sampled_from(["mm", "in"]))
def test_a_tighter_grade_never_has_a_looser_limit(teeth, module, units):
    for standard in STANDARDS.values():
        ladder = []
        for grade in standard.grades:
            try:
                ladder.append(standard.tolerance(Gear(teeth, module), grade, units))
            except InputError:
                continue
        for tight, loose in pairwise(ladder):
            assert tight.total_composite.value <= loose.total_composite.value
            assert tight.tooth_to_tooth.value <= loose.tooth_to_tooth.value


def test_the_best_grade_needs_both_errors_and_each_standard_reads_its_own():
    best = best_grades(feature_of(50), 0.056, {False: 0.016, True: 0.007})
    assert best["jgma-116"] == "3"
    assert best["agma-236"] == "Commercial 2"
    assert best["agma-2015"] == "C8"
    assert best_grades(feature_of(50), 0.9, {False: 0.5, True: 0.5})["jgma-116"] is None


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("JIS B 1702-2", "iso-1328-1997"),
        ("ＪＩＳ Ｂ １７０２-２", "iso-1328-1997"),
        ("GB/T 10095.2-2008", "iso-1328-1997"),
        ("GB/T 10095.2—2023", "iso-1328-2020"),
    ],
)
def test_a_standard_is_found_by_its_national_name(name, key):
    assert find_standard(name).key == key


@pytest.mark.parametrize("name", ["GB/T 10095.2", "ISO 1328-2"])
def test_a_name_with_two_editions_needs_its_year(name):
    with pytest.raises(InputError, match="Give its year"):
        find_standard(name)
