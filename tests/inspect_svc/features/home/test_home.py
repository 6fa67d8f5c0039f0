"""The home page says how many of each kind it leaves out."""

import pytest

from tests.support.lots import BAD, GOOD


def test_lots_beyond_the_first_ten_are_counted(desk):
    for number in range(12):
        desk.lot(f"BAD-{number}", [BAD])
    for number in range(11):
        desk.lot(f"OPEN-{number}")
    home = desk.page("/")
    assert "And 2 more that fail their plans" in home.partition("First-pass yield")[0]
    assert "And 1 more that are open" in home


@pytest.mark.slow
def test_lots_whose_customers_must_be_told_come_first_and_are_counted(desk):
    for number in range(14):
        desk.release(desk.lot(f"L-{number}", [GOOD], sample_size=1, resin_lot="R-1"))
        if number < 13:
            desk.ship(f"S-{number}", f"L-{number}")
    desk.post("/quarantines", resin_lot="R-1", reason="Wet resin.")
    home = desk.page("/")
    assert home.count("Still to be told") == 12
    assert "And 1 more whose customers must be told And 2 more whose release is suspended" in home
