"""Labels and run cards, as a barcode reader sees them."""

import io
import subprocess

import pytest
import zxingcpp
from PIL import Image

from tests.support.press import BAD, Press
from tests.support.reference import pages_of


def read_barcode(pdf):
    picture = subprocess.run(
        ["pdftoppm", "-r", "203", "-l", "1", "-gray"], input=pdf, capture_output=True, check=True
    )
    (found,) = zxingcpp.read_barcodes(
        Image.open(io.BytesIO(picture.stdout)), formats=zxingcpp.BarcodeFormat.Code128
    )
    return found.text


@pytest.mark.slow
@pytest.mark.needs("Poppler")
@pytest.mark.parametrize("number", ["A-7", "W" * 24, "4471", "L 7 Ñ", "批次七", "LONG-" * 24])
def test_the_station_takes_what_is_read_from_a_label_and_a_run_card(desk, number):
    screen = f"/stations/{desk.plant.station(port=None)}/screen"

    def scanned(pdf):
        assert (
            desk.site.post(desk.web, f"{screen}/touch", action="scan", text=read_barcode(pdf)).status_code
            == 200
        )
        return desk.web.get(f"{screen}/state").json["job"]

    assert scanned(desk.get(f"/lots/{desk.lot(number)}/label")).startswith(number)
    assert scanned(desk.get(f"/runs/{Press(desk, f'9{number[1:]}').id}/card")).startswith("Press 4")


def test_a_label_says_only_what_is_so(desk):
    def word(lot):
        return pages_of(desk.get(f"/lots/{lot}/label"))[0].split()[0]

    good, bad = desk.lot("A", [0.04] * 3), desk.lot("B", [BAD])
    assert [word(good), word(bad)] == ["HOLD", "HOLD"]
    desk.release(good)
    desk.post(f"/lots/{bad}/decision", ruling="rejected", reason="Runout.")
    assert [word(good), word(bad)] == ["RELEASED", "REJECTED"]
    desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    assert word(good) == "HOLD"
