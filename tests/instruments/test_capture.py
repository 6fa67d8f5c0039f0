"""Capture from the virtual bench, through the real drivers."""

from dataclasses import replace

import pytest
from pytest import approx

from inspect_svc import record_roll
from instruments import capture_roll
from instruments.capture import Capture
from instruments.feed import Feed
from instruments.gauge import Gauge
from instruments.virtual.bench import VirtualBench
from instruments.virtual.gear import MoldedGear, Nick
from instruments.virtual.motion import Handling
from reports import inspection_pdf
from tests.reference import pages_of
from tests.rolls import feature_of, part_data, truth
from tolerances import Conditions, evaluate, parse_part

GEAR = MoldedGear(18)
HAND = Handling(turns=2.2, tooth_time=0.13, wander=0.2, regrips=1, rest=0.4, pull_back=2.2)


def captured(protocol, gear=GEAR, handling=HAND, fault=None):
    seen = []

    def watch(progress):
        if not seen:
            bench.roll(gear, handling)
        seen.append(progress)
        if (
            fault
            and progress.teeth > 6
            and bench.fault is None
            and not any(each.teeth > 6 for each in seen[:-1])
        ):
            bench.fault = fault

    with VirtualBench(protocol, rate=250) as bench:
        return capture_roll(bench.settings, feature_of(gear.teeth), wait=30, watch=watch), seen


def test_from_bytes_on_a_port_to_the_text_of_the_pdf():
    trace, _ = captured("angle-line", replace(GEAR, nicks=(Nick(100, 0.05),)))
    part = parse_part(
        part_data(18, tooth_to_tooth=0.03, testing_radius={"min": 8.9, "max": 9.1})
        | {"name": "Müller & Söhne <A>"}
    )
    (page,) = pages_of(inspection_pdf(record_roll(part, trace, Conditions(zero=33)), trace))
    for words in (
        "FAIL",
        "Müller & Söhne <A>",
        "over its limit of 0.0300 mm",
        "worst tooth: 6",
        "SIMULATED",
        "8.900 to 9.100 mm",
    ):
        assert words in page


def test_without_an_encoder_it_starts_counts_and_stops_by_itself():
    trace, seen = captured("mitutoyo-mux")
    found = evaluate(feature_of(18), trace)
    assert (found.verdict, found.angle_source, trace.simulated) == ("pass", "recovered", True)
    assert (found.total_composite.value, found.tooth_to_tooth.value) == approx(truth(GEAR), abs=0.002)
    assert 1.1 < found.revolutions < 2
    assert found.span[0] > 0
    assert any(0.3 < progress.fraction < 0.8 for progress in seen)


def test_taking_the_gear_off_early_ends_the_roll_as_invalid():
    found = evaluate(feature_of(18), captured("starrett", handling=replace(HAND, turns=0.6))[0])
    assert [reason.code for reason in found.reasons] == ["part_turn"]


@pytest.mark.parametrize(
    ("protocol", "fault", "code"),
    [
        ("mux-mw", "error_frames", "gauge_fault"),
        ("digimatic", "unplugged", "gauge_fault"),
        ("angle-line", "stuck", "stuck"),
        ("angle-line", "dropout", "dropout"),
    ],
)
def test_a_fault_in_mid_roll_never_passes(protocol, fault, code):
    found = evaluate(
        feature_of(18), captured(protocol, handling=replace(HAND, pull_back=0, regrips=0), fault=fault)[0]
    )
    assert found.verdict == "invalid"
    assert code in [reason.code for reason in found.reasons]


def test_two_marks_end_the_capture():
    with VirtualBench("line") as bench, Feed(Gauge(bench.settings)) as feed:
        capture = Capture(feed, feature_of().gear)
        while len(capture.marks) < 2:
            assert capture.advance() is None
            capture.mark()
        assert capture.advance().marks == tuple(capture.marks)


def test_a_gear_that_is_never_rolled_gives_up_after_the_wait():
    with VirtualBench() as bench:
        assert (
            evaluate(feature_of(), capture_roll(bench.settings, feature_of(), wait=0.3)).verdict == "invalid"
        )
