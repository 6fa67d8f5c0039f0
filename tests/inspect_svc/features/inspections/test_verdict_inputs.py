"""All that should bear on a verdict does, through the service; and papers print the planted numbers."""

import re
from dataclasses import replace

import pytest
from pytest import approx

from tests.support.desk import readings
from tests.support.plant import PART
from tolerances import Part


def test_temperatures_reach_the_verdict(desk):
    # At 45 °C, 16.06 mm of acetal is 16.06 × 110e-6 × 25 = 0.0442 mm larger. At 30 °C the steel bench adds 0.0018.
    cold, hot = desk.roll(None, size=0.07), desk.roll(None, size=0.07, part_temperature=45)
    warm_room = desk.roll(None, size=0.07, room_temperature=30)
    assert cold["verdict"] == "fail"
    assert hot["verdict"] == "pass"
    assert hot["testing_radius"]["mean"] == approx(16.07 - 0.0442, abs=2e-4)
    assert warm_room["testing_radius"]["mean"] == approx(16.07 + 0.0018, abs=2e-4)


def test_fahrenheit_is_converted_and_not_taken_for_celsius(desk, gearqc, tmp_path):
    found = desk.roll(None, part_temperature=113, room_temperature=68, temperature_unit="F")
    conditions = desk.get(f"/inspections/{found['id']}/record")["document"]["conditions"]
    assert conditions["part_temperature"] == 45
    assert conditions["room_temperature"] == 20
    assert "If that is °F" in desk.refusal("/inspections", **desk.job(None, room_temperature=68))
    trace = readings(size=0.07)
    (tmp_path / "part.toml").write_bytes(desk.get(f"/parts/{desk.plant.revision.id}/file"))
    (tmp_path / "roll.csv").write_text(
        "angle,displacement_mm\n" + "".join(map("{},{}\n".format, trace["angles"], trace["values"]))
    )
    for flag, degrees, code in (
        ("part", "45", 0),
        ("part", "113F", 0),
        ("part", "68 °F", 1),
        ("room", "68", 2),
        ("room", "warm", 2),
    ):
        result = gearqc("inspect", "part.toml", "roll.csv", "--zero", 40, f"--{flag}-temperature", degrees)
        assert result.exit_code == code


def test_a_settings_direction_reaches_the_verdict(desk):
    desk.plant.set_bench(desk.plant.station(port=None), readings=(0, -0.5))
    found = desk.roll(None, size=0.03, station="Bench 1", zero=None)
    assert found["testing_radius"]["mean"] == approx(15.97, abs=2e-4)


def test_the_gauges_uncertainty_guards_the_limit(desk):
    desk.plant.part(PART | {"revision": "B", "quality": PART["quality"] | {"decision_rule": "ilac-g8"}})
    desk.plant.equipment("gauge", "Fine", uncertainty=0.001)
    desk.plant.equipment("gauge", "Rough", uncertainty=0.008)
    assert desk.roll(None, 0.075, gauge="Fine")["verdict"] == "pass"
    rough = desk.roll(None, 0.075, gauge="Rough")
    assert rough["verdict"] == "fail"
    assert rough["guard_band"] == 0.008


def test_blocks_that_fall_overdue_after_the_setting_pass_no_gear(desk):
    desk.calibrate(desk.plant.blocks, lasts=1)
    desk.plant.set_bench(desk.plant.station(port=None, setting_hours=100))
    assert desk.roll(None, station="Bench 1", zero=None)["verdict"] == "pass"
    desk.plant.later(days=3)
    (reason,) = desk.roll(None, station="Bench 1", zero=None)["reasons"]
    assert "blocks B-1 was due" in reason["message"]


def test_approved_limits_stay_in_force_when_the_software_would_give_others(desk, monkeypatch):
    features = Part.features.func

    def looser(part):
        limit = features(part)[0].limits.total_composite.model_copy(update={"max": 0.2})
        return tuple(
            replace(each, limits=each.limits.model_copy(update={"total_composite": limit}))
            for each in features(part)
        )

    monkeypatch.setattr(Part, "features", property(looser))
    found = desk.roll(None, 0.1)["total_composite"]
    assert found["max"] == 0.08
    assert found["verdict"] == "fail"


@pytest.mark.parametrize("kind", ["certificate", "lot"])
def test_a_lots_papers_print_its_worst_values(desk, kind):
    lot = desk.lot("A")
    for total, size in ((0.030, 0.02), (0.060, 0), (0.040, -0.03)):
        desk.roll("A", total, size, cavity=1)
    desk.release(lot)
    text = desk.issue(lot, kind)
    total = re.search(r"Total composite error (\S+) mm max (\S+) mm", text)
    assert list(map(float, total.groups())) == approx([0.060, 0.08], abs=2e-4)
    radius = re.search(r"Testing radius (\S+) to (\S+) mm (\S+) to (\S+) mm", text)
    assert list(map(float, radius.groups())) == approx([15.95, 16.035, 15.92, 16.08], abs=5e-4)
    assert "3 of 500; accept on 0, reject on 1" in text
    assert "3 inspected, 0 nonconforming" in text


def test_dial_readings_that_cannot_be_are_refused_until_confirmed(desk):
    dial = {"lowest": -0.02, "highest": 21, "tooth_swing": 0.01}
    assert "decimal point" in desk.refusal("/inspections", part="T-1", zero=40, dial=dial)
    assert (
        desk.post("/inspections", part="T-1", zero=40, dial=dial | {"confirmed": True})["verdict"] == "fail"
    )
