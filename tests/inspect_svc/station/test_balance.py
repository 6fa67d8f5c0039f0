"""A balance on a station's second port."""

from contextlib import closing

import pytest

from inspect_svc.errors import Conflict
from inspect_svc.station.hand_gauge import HandGaugeLink
from tests.support.gauges import scripted
from tests.support.processes import wait_for


def test_the_weight_of_the_last_piece_is_not_taken_while_the_next_one_settles():
    frames = [b"S S      8.311 g\r\n"] * 5 + [b"S D      4.155 g\r\n"]
    with (
        scripted("mt-sics", b"SI\r\n", frames, units=None) as settings,
        closing(HandGaugeLink(settings)) as link,
    ):
        wait_for(lambda: link.waiting)
        with pytest.raises(Conflict, match="settling"):
            link.take()
        assert (link.live(), link.pressed_since(0), link.fault) == (None, None, "")


def test_a_weight_is_taken_once_it_has_settled_after_an_overload():
    frames = [b"OL,+9999999E+19\r\n"] * 9 + [b"US,+0004.155  g\r\n"] * 9 + [b"ST,+0008.311  g\r\n"]
    with (
        scripted("a-and-d", b"Q\r\n", frames, units="g") as settings,
        closing(HandGaugeLink(settings)) as link,
    ):
        wait_for(link.live)
        assert link.take().reading.in_unit("g") == 8.311
