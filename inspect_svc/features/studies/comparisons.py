"""Compare two benches on the same gears: two of ours, or ours and someone else's."""

from statistics import fmean
from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.features.equipment.queries import equipment_named
from inspect_svc.features.parts.queries import current_revision, revision_of
from inspect_svc.features.studies.actions import StudyForm, start_study
from inspect_svc.features.studies.models import BenchComparison, ComparedValues, Side
from inspect_svc.features.studies.queries import study_state
from inspect_svc.ledger.entries import Actor, Entry, Reader, Writer
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import Upload, attach
from instruments.files.results.pieces import whole
from instruments.files.results.values import Wanted, open_results
from reports.agreement import Compared
from reports.wording import given
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name
from tolerances.names import number_key
from tolerances.quality.agreement import LEAST_PAIRS
from tolerances.units import GaugeUnit

SIDES = ("first", "second")


class ComparisonForm(Model):
    name: Name
    part: Name
    feature: Line = Field("", description="Of a compound gear.")
    characteristic: Name = "total_composite"
    gauge: Name = Field(title="First bench's gauge")
    other_gauge: Line = Field("", title="Second bench's gauge", description="If that is ours too.")
    other: Line = Field(
        "", title="Or whose bench it is", description="Such as a supplier. Upload their values later."
    )
    gears: Annotated[int, Field(ge=LEAST_PAIRS, le=30)] = Field(10, description="Number them from 1.")
    guided: bool = Field(True, title="Our stations guide the rolls; otherwise, upload every bench's values")


class ComparedValuesForm(Model):
    side: Literal["first", "second"] = Field("second", title="Bench")
    units: GaugeUnit | None = Field(None, title="Unit of its lengths", description="If the file gives none.")
    sheet: Line = Field("", description="Of the file, if it is a workbook with several.")
    confirmed: bool = Field(False, title="Its values were checked, after a refusal as too far out to be so")


def start_comparison(tx: Writer, form: ComparisonForm) -> Entry[BenchComparison]:
    """Each of our benches gets a gauge study of its own, in which every gear is measured twice."""
    revision = current_revision(tx, form.part)
    studied = revision.characteristic(form.characteristic, form.feature)
    if studied.distribution is None:
        raise InputError(f"{studied.title} gives no values to compare. Choose another characteristic.")
    if bool(form.other_gauge) == bool(form.other):
        raise InputError("Name the second bench once: by our gauge, or by whose it is.")
    gauges = [equipment_named(tx, "gauge", name) for name in (form.gauge, form.other_gauge) if name]
    if len(gauges) > len({each.subject for each in gauges}):
        raise InputError("Both benches have the same gauge. Choose another for the second.")

    def side(gauge: str, gauge_id: UUID) -> Side:
        same = form.model_dump(include={"part", "feature", "characteristic", "gears"})
        study = StudyForm(
            name=f"{form.name[:80]}: {gauge[:30]}", gauge=gauge, appraisers="anyone", trials=2, **same
        )
        return Side(
            name=gauge, gauge_id=gauge_id, study_id=start_study(tx, study).id if form.guided else None
        )

    first, second, *_ = (
        *(side(each.doc.name, each.subject) for each in gauges),
        Side(name=form.other, gauge_id=None, study_id=None),
    )
    return tx.append(
        BenchComparison(
            name=form.name,
            revision_id=revision.id,
            feature=studied.feature,
            characteristic=studied.name,
            sides=(first, second),
        )
    )


def add_values(
    store: Store, actor: Actor, form: ComparedValuesForm, comparison_id: UUID, file: Upload | None
) -> Entry[ComparedValues]:
    with store.read() as view:
        comparison, files = view.get(BenchComparison, comparison_id).doc, files_of(view, comparison_id)
        revision = revision_of(view, comparison.revision_id)
    if comparison.sides[SIDES.index(form.side)].study_id:
        raise InputError("That bench's values come from its station. Choose the other.")
    if file is None:
        raise InputError("Choose the file with that bench's values.")
    studied = revision.characteristic(comparison.characteristic, comparison.feature)
    drawn = tuple(
        each for each in revision.characteristics if each.distribution and each.feature == studied.feature
    )
    wanted = Wanted(
        drawn,
        {"part": revision.part.number},
        form.sheet or None,
        units=form.units,
        is_a_sample=False,
        confirmed=form.confirmed,
    )
    found, warnings = open_results(file.content, file.name, wanted).values()
    values: dict[str, list[float]] = {}
    for each in (each for each in found if each.characteristic == studied):
        if not (gear := each.origin.piece or whole(each.origin.serial) or number_key(each.origin.serial)):
            raise InputError(
                f"{file.name}: line {each.line} does not say which gear it is of. Add a column Piece."
            )
        values.setdefault(str(gear), []).append((each.value or 0.0) / studied.scale)
    if not values:
        raise InputError(f"{file.name} holds no value of {studied.title}. Check its headings.")
    means = {gear: fmean(own) for gear, own in values.items()}
    if any(side != form.side and each.doc.values == means for side, each in files.items()):
        raise InputError("These are the very values of the other bench. Choose this bench's own file.")
    fewest = min(map(len, values.values()))
    if more := [gear for gear, own in values.items() if len(own) > fewest]:
        warnings.append(f"Gear {', '.join(more)} has more values than the others, and their mean was taken.")
    with store.write(actor) as tx:
        kept = attach(tx, file)
        assert kept is not None
        return tx.append(
            ComparedValues(side=form.side, file=kept, values=means), comparison_id, " ".join(warnings)[:2000]
        )


def files_of(view: Reader, comparison_id: UUID) -> dict[str, Entry[ComparedValues]]:
    return {each.doc.side: each for each in view.about(ComparedValues, comparison_id)}


def compared(view: Reader, comparison_id: UUID) -> Compared:
    entry, files = view.get(BenchComparison, comparison_id), files_of(view, comparison_id)
    doc, revision = entry.doc, revision_of(view, entry.doc.revision_id)
    studied = revision.characteristic(doc.characteristic, doc.feature)
    item = [("Comparison", doc.name), ("Part", revision.part.title), ("Characteristic", studied.full_title)]
    values, simulated = list[dict[str, float]](), False
    for place, side in zip(SIDES, doc.sides, strict=True):
        if side.study_id:
            state = study_state(view, side.study_id)
            gears = dict.fromkeys(each.part for each in state.measurements)
            values.append(
                {
                    gear: fmean(each.value for each in state.measurements if each.part == gear)
                    / studied.scale
                    for gear in gears
                }
            )
            source = f"{len(state.measurements)} of {len(state.study.doc.steps)} guided measurements. {state.ignored}"
            simulated |= state.simulated
        else:
            values.append(files[place].doc.values if place in files else {})
            source = (
                f"from {files[place].doc.file.name}. {files[place].why}"
                if place in files
                else "no values yet"
            )
        item.append((f"{place.capitalize()} bench", f"{side.name}: {source}".strip()))
    names = (doc.sides[0].name, doc.sides[1].name)
    return Compared(given([*item, ("Set up by", entry.who)]), studied, names, values[0], values[1], simulated)
