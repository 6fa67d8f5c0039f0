"""The fitness review and the wear study."""

from collections.abc import Sequence
from typing import Any

from reportlab.platypus import Spacer

from reports import fitness, root_stress
from reports.charts.tooth_stress import stress_picture
from reports.pdf.blocks import facts, section, side_by_side, table, text
from reports.pdf.document import Heading, render
from reports.wording import Facts
from tolerances.fitness.application import Application
from tolerances.fitness.review import Review
from tolerances.fitness.roots.results import RootStress
from tolerances.fitness.wear import WearLine
from tolerances.units import Unit


def stress_blocks(found: RootStress, units: Unit) -> list[Any]:
    headings = root_stress.stress_headings(found)
    blocks = [
        section(root_stress.TITLE, 360),
        table(headings, root_stress.stress_rows(found, units), [515 / len(headings)] * len(headings)),
        Spacer(0, 8),
        stress_picture(found, units),
    ]
    if found.design:
        blocks.append(
            table(root_stress.DESIGN_HEADINGS, root_stress.design_rows(found.design, units), [515 / 4] * 4)
        )
    return [*blocks, *map(text, root_stress.stress_notes(found, units))]


def review_blocks(
    review: Review, application: Application, stress: RootStress | None, units: Unit
) -> list[Any]:
    inputs = fitness.input_rows(application, units)
    halves = (inputs[: -(-len(inputs) // 2)], inputs[-(-len(inputs) // 2) :])
    return [
        section("Fitness: inputs", 30 + 7 * len(inputs)),
        side_by_side(
            [table(fitness.INPUT_HEADINGS, half, (115, 80, 50)) if half else [] for half in halves],
            (260, 255),
        ),
        section("Fitness: mesh check"),
        facts(fitness.mesh_facts(review, units), label_width=115),
        section("Fitness: load capacity"),
        table(fitness.ESTIMATE_HEADINGS, fitness.estimate_rows(review, units), (130, 48, 48, 70, 54, 165)),
        *(stress_blocks(stress, units) if stress else []),
        text(fitness.ESTIMATES_ONLY, "warning"),
    ]


def review_pdf(
    item: Facts,
    review: Review,
    application: Application,
    units: Unit,
    heading: Heading,
    simulated: bool = False,
    stress: RootStress | None = None,
) -> bytes:
    def story() -> list[Any]:
        return [facts(item, label_width=115), *review_blocks(review, application, stress, units)]

    return render("Fitness review", heading, story, units=units, simulated=simulated)


def wear_pdf(item: Facts, lines: Sequence[WearLine], units: Unit, heading: Heading, simulated: bool) -> bytes:
    def story() -> list[Any]:
        rows = fitness.wear_rows(lines, units)
        return [
            facts(item),
            section("Wear, net of the control gear"),
            table(fitness.WEAR_HEADINGS, rows, (95, 110, 90, 110, 110)),
            text(
                "Rates are straight lines through all stages, after Hall and Alvord. They are estimates.",
                "end",
            ),
            *fitness.wear_charts(lines, units),
        ]

    return render("Wear study", heading, story, units=units, simulated=simulated)
