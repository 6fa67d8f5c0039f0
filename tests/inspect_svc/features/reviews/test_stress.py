"""Root stress on the command line, on the review's page and on paper."""

import io
import json
import time

import ezdxf
import numpy as np
import pytest
import tomli_w
from click.testing import CliRunner
from pytest import approx

from inspect_svc.cli import main
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.pairs import STEEL
from tests.support.plant import PART
from tests.support.reference import pages_of


def stress(folder, part, *options):
    (folder / "part.toml").write_text(tomli_w.dumps(part))
    return CliRunner().invoke(main, ["stress", str(folder / "part.toml"), *map(str, options)])


@pytest.mark.slow
def test_the_command_gives_figures_outlines_and_a_report(tmp_path):
    dxf, points, pdf = (tmp_path / name for name in ("a.dxf", "a.csv", "a.pdf"))
    part = STEEL | {"mold": {"shrinkage": 0.02}}
    found = json.loads(
        stress(tmp_path, part, "--json", "--dxf", dxf, "--points", points, "--pdf", pdf).stdout
    )
    assert found["shared"]["gear_mpa"] == approx(56.6, rel=0.05)
    assert f"{found['shared']['gear_mpa']:.1f} MPa" in " ".join(pages_of(pdf.read_bytes()))
    drawing = ezdxf.readfile(dxf)
    assert drawing.units == ezdxf.units.MM
    for line, scale in zip(drawing.modelspace(), (1, 1.02), strict=True):
        outline = np.array([complex(*point) for point in line.vertices()]) / scale
        assert line.closed
        assert [2 * abs(outline).min(), 2 * abs(outline).max()] == approx([44.162, 50.924], abs=1e-5)
        assert np.count_nonzero(np.diff(abs(outline) > 24)) == 2 * 32
        flank = outline[:79]
        assert -48 * np.interp(24, abs(flank), np.angle(flank)) == approx(2.33, abs=0.001)
    assert points.read_text().count("cavity,") == len(outline)


@pytest.mark.slow
def test_the_commands_refusals(tmp_path):
    assert "Add --design" in stress(tmp_path, STEEL, "--least-tip", 0.3).stderr
    assert "--least-tip" in stress(tmp_path, STEEL, "--design", "--least-tip", 30).stderr
    assert "Add: mate" in stress(tmp_path, PART).stderr
    shallow = STEEL | {"master": STEEL["master"] | {"tip_diameter": 64}}
    assert "Clears the master NO" in " ".join(stress(tmp_path, shallow, "--optimize").stdout.split())
    assert "does not clear the master" in stress(tmp_path, shallow, "--dxf", tmp_path / "a.dxf").stderr
    assert not (tmp_path / "a.dxf").exists()


@pytest.mark.slow
def test_a_lots_review_takes_its_thinnest_teeth_while_the_stations_go_on(desk):
    solid = {"modulus": 2800, "poisson": 0.35}
    mate = {"teeth": 40, "tooth_thickness": {"min": 1.5, "max": 1.52}, "expansion": 100} | solid
    application = {"mate": mate, "center_distance": {"min": 36.1, "max": 36.15}, "torque": 1, "face_width": 6}
    lot = desk.lot("A")
    desk.roll("A", size=-0.1)
    review = desk.post("/reviews", of=lot, application=application | solid)["id"]
    assert "being worked out" in desk.page(f"/reviews/{review}")
    assert desk.roll("A")["verdict"] == "pass"
    while (found := desk.get(f"/reviews/{review}"))["root_stress"] is None:
        assert not (found["progress"] or {}).get("problem")
        time.sleep(0.3)
    found = found["root_stress"]
    assert found["tooth_thickness"] == approx(1.5708 - 0.2 * 0.364, abs=0.002)
    assert found["optimized"]["single_pair"]["gear_mpa"] < found["single_pair"]["gear_mpa"]
    for text in (desk.page(f"/reviews/{review}"), desk.issue(review, "review")):
        assert f"{found['optimized']['shared']['gear_mpa']:.1f} MPa (-" in text
        assert "never change a verdict" in text
    assert (
        len(ezdxf.read(io.StringIO(desk.web.get(f"/reviews/{review}/outline.dxf").text, None)).modelspace())
        == 1
    )
    assert verify_ledger(desk.plant.store).problem is None
    assert "Add: modulus" in desk.page(
        f"/reviews/{desk.post('/reviews', of=lot, application=application)['id']}"
    )
