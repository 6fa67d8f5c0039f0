"""The toolroom sheet: which cavity to correct, and how."""

from collections.abc import Sequence
from typing import Any

from reports.pdf.blocks import facts, grid, section, table, text
from reports.pdf.document import Heading, render
from reports.studies import CAVITY_HEADINGS, cavity_row, mean_traces
from reports.wording import Facts, gear_text
from tolerances.feature import Feature
from tolerances.quality.cavity import CavityView


def toolroom_pdf(
    item: Facts, features: Sequence[tuple[Feature, Sequence[CavityView]]], heading: Heading, simulated: bool
) -> bytes:
    def story() -> list[Any]:
        flow = [facts(item)]
        for feature, views in features:
            rows = [cavity_row(view, feature.units) for view in views]
            charts, how_to_read = mean_traces(views, feature.units)
            flow += [
                section(": ".join(filter(None, (feature.name, gear_text(feature))))),
                table(CAVITY_HEADINGS, rows, (30, 26, 28, 88, 44, 84, 42, 173)),
                text(
                    "Offsets are from mid-tolerance, ± a 95 % interval. Shrinkage is the change to the allowance.",
                    "end",
                ),
                *(
                    [section("Mean traces", 185), text(how_to_read, "small"), *grid(charts, 4)]
                    if charts
                    else []
                ),
            ]
        return flow

    return render("Toolroom sheet", heading, story, units=features[0][0].units, simulated=simulated)
