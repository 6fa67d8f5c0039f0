"""The cover of a submission, and a part's control plan."""

from collections.abc import Sequence
from typing import Any

from reports.pdf.blocks import banner, facts, section, table, text
from reports.pdf.document import Heading, render
from reports.submission import HEADINGS, NOT_HELD, Submission
from reports.wording import control_text, part_facts
from tolerances.characteristics import Characteristic
from tolerances.part import Part
from tolerances.quality.control_plan import ControlPlan

_PLAN_HEADINGS = ("Balloon", "Characteristic", "Limit", "Equipment", "Checked")
_REACTION = (
    "A failed check puts the run on hold. What was molded since the last good check cannot be released until it is "
    "sorted. The run goes on after a remedy and a good check of every cavity."
)


def cover_pdf(submission: Submission, heading: Heading) -> bytes:
    def story() -> list[Any]:
        return [
            banner(*submission.conclusion),
            facts(submission.about),
            section("Contents"),
            table(HEADINGS, submission.rows, (150, 95, 120, 150)),
            text(NOT_HELD, "end"),
        ]

    return render("Submission", heading, story, simulated=submission.simulated)


def control_plan_pdf(
    part: Part, drawn: Sequence[Characteristic], plan: ControlPlan, heading: Heading
) -> bytes:
    def row(each: Characteristic) -> tuple[str, ...]:
        hours = plan.hours_of(each.feature)
        equipment = (
            "double-flank bench" if each.rolled else each.equipment or ("visual" if each.is_attribute else "")
        )
        return (
            each.balloon,
            each.full_title,
            each.limit_text,
            equipment,
            f"every {hours:g} h" if hours else "in each check",
        )

    def story() -> list[Any]:
        return [
            facts([*part_facts(part), ("Plan", control_text(plan)), ("Reaction", _REACTION)]),
            section("Characteristics"),
            table(_PLAN_HEADINGS, [row(each) for each in drawn if each.is_judged], (40, 150, 130, 115, 80)),
        ]

    return render("Control plan", heading, story, units=part.units)
