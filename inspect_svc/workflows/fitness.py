"""Fitness reviews and wear studies."""

from dataclasses import dataclass
from typing import Annotated
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.parts.queries import current_revision, revision_of
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.store.documents import FitnessReview, WearStudy
from inspect_svc.store.lots import find_lot
from inspect_svc.workflows.lot_summary import summarize
from inspect_svc.workflows.studies import study_rolls
from reports.cells import Linked, named
from reports.exports.outlines import outline_csv, outline_dxf, outlines_of
from reports.wording import Facts, gear_text, given
from tolerances.errors import InputError
from tolerances.fitness.application import Application
from tolerances.fitness.review import measured_sizes, review
from tolerances.fitness.roots.pair import WorkingPair, working_pair
from tolerances.fitness.roots.results import RootStress
from tolerances.fitness.wear import WearLine, WearRoll, wear_lines
from tolerances.model import Line, Model, Name, Note
from tolerances.units import Unit

CONTROL = "control"


class ReviewForm(Model):
    feature: Line = ""
    application: Application | None = Field(None, description="If not the part's own.")


class WearForm(Model):
    name: Name
    part: Name
    feature: Line = Field("", description="Of a compound gear.")
    gears: Annotated[int, Field(ge=1, le=8)] = Field(
        3, description="Number them from 1, and keep one more unrun."
    )
    test: Note = Field("", title="Test conditions", description="Load, speed, lubrication and the mate.")


def make_review(tx: Writer, form: ReviewForm, subject: UUID) -> Entry[FitnessReview]:
    """Of a lot, as it measured; or of a revision, from its drawing's limits."""
    lot = find_lot(tx, subject)
    revision = revision_of(tx, lot.doc.revision_id if lot else subject)
    feature = revision.feature(form.feature)
    application = form.application or revision.part.data_of(feature.name).application
    if application is None:
        raise InputError("A review needs the application. Give the mate and the load.")
    records = summarize(tx, lot).rolls_of(feature) if lot else []
    sizes = measured_sizes(feature, (record.evaluation for record in records)) if lot else None
    document = FitnessReview(
        revision_id=revision.id,
        feature=feature.name,
        lot=lot.named if lot else None,
        application=application,
        review=review(feature, application, sizes),
        simulated=any(record.simulated for record in records),
    )
    return tx.append(document, subject)


def review_facts(view: Reader, entry: Entry[FitnessReview]) -> tuple[Facts, Unit]:
    doc, revision = entry.doc, revision_of(view, entry.doc.revision_id)
    facts = [
        (
            "Part",
            Linked(
                ", ".join(filter(None, (revision.part.title, revision.part.name, doc.feature))),
                "part",
                revision.id,
            ),
        ),
        ("Gear", gear_text(revision.feature(doc.feature))),
        ("Lot", named(doc.lot, "lot")),
        ("Reviewed by", entry.who),
    ]
    return given(facts), revision.part.units


def pair_of(view: Reader, review_id: UUID) -> WorkingPair:
    """Refuses a review that finite elements do not cover."""
    doc = view.get(FitnessReview, review_id).doc
    feature = revision_of(view, doc.revision_id).feature(doc.feature)
    return working_pair(feature, doc.application, doc.review.sizes)


def stress_of(view: Reader, review_id: UUID) -> RootStress | None:
    entry = view.last(RootStress, review_id)
    return entry.doc if entry else None


def outline_file(view: Reader, review_id: UUID, form: str) -> bytes:
    found, feature = stress_of(view, review_id), pair_of(view, review_id).feature
    if found is None:
        raise Conflict("This review's root stress is not worked out yet. Wait for it, or start it.")
    write = outline_dxf if form == "dxf" else outline_csv
    return write(outlines_of(found, feature.units, feature.shrinkage), feature.units)


def start_wear_study(tx: Writer, form: WearForm) -> Entry[WearStudy]:
    revision = current_revision(tx, form.part)
    study = WearStudy(
        name=form.name,
        revision_id=revision.id,
        feature=revision.feature(form.feature).name,
        gears=tuple(str(number + 1) for number in range(form.gears)),
        control=CONTROL,
        test=form.test,
    )
    return tx.append(study)


@dataclass(frozen=True)
class WearState:
    study: Entry[WearStudy]
    item: Facts
    units: Unit
    lines: list[WearLine]
    stages: dict[int, set[str]]  # by cycles, the gears that were rolled
    simulated: bool

    def next_gear(self, cycles: int) -> str | None:
        gears = (self.study.doc.control, *self.study.doc.gears)
        return next((gear for gear in gears if gear not in self.stages.get(cycles, ())), None)


def wear_state(view: Reader, study_id: UUID) -> WearState:
    entry = view.get(WearStudy, study_id)
    study, records = entry.doc, study_rolls(view, study_id)
    revision = revision_of(view, study.revision_id)
    rolls = [WearRoll(each.study.gear, each.study.cycles, each.evaluation) for each in records if each.study]
    stages: dict[int, set[str]] = {}
    for roll in sorted(rolls, key=lambda roll: roll.cycles):
        stages.setdefault(roll.cycles, set()).add(roll.gear)
    item = [
        ("Study", study.name),
        ("Part", ", ".join(filter(None, (revision.part.title, study.feature)))),
        ("Test", study.test),
        ("Stages", ", ".join(f"{cycles:,}" for cycles in stages) + " cycles" if stages else ""),
    ]
    lines = wear_lines(rolls, study.control, revision.feature(study.feature).limits)
    return WearState(
        entry, given(item), revision.part.units, lines, stages, any(each.simulated for each in records)
    )
