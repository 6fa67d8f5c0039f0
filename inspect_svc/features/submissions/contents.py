"""What a run's submission holds, and what it lacks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.actions import draft
from inspect_svc.features.documents.headings import heading_of
from inspect_svc.features.documents.kinds import EVERYTHING, report_kind
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.documents.standing import faults_of_report, standing_of_report
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import calibration_at, history_of
from inspect_svc.features.first_articles.queries import first_article
from inspect_svc.features.parts.control_plans import plan_in_force
from inspect_svc.features.parts.queries import PartRevision, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.initial_study import process_study
from inspect_svc.features.runs.models import Run
from inspect_svc.features.studies.attributes import agreement_of
from inspect_svc.features.studies.models import AttributeStudy, GaugeStudy
from inspect_svc.features.studies.queries import study_state, wider_tolerance
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.uploads import file_name
from reports.pdf.submission import control_plan_pdf
from reports.submission import Item, Submission
from reports.wording import control_text, given, part_facts
from tolerances.characteristics import Characteristic
from tolerances.quality.gauge_studies import GaugeRR
from tolerances.quality.selection import Selection
from tolerances.record import PieceRecord, Record


@dataclass(frozen=True)
class _Papers:
    view: Reader
    base_url: str

    def report(
        self, name: str, subject: UUID, title: str, result: str, is_good: bool, asked: Selection = EVERYTHING
    ) -> Item:
        """Take the issued report while it is valid, and else a draft."""
        view, problems = self.view, [] if is_good else [f"Its result is: {result}."]
        problems += faults_of_report(view, name, subject, asked)
        last = next(reversed(issued(view, subject, name, asked)), None)
        content: Callable[[], bytes]
        if last and standing_of_report(view, last).holds:
            file, content = f"{last.doc.number}.pdf", partial(view.file, last.doc.file.sha256)
        else:
            problems.append(
                f"This is a draft: {f'report {last.doc.number} is out of date' if last else 'it has not been issued'}."
            )
            file, content = (
                f"DRAFT {report_kind(name).prefix}.pdf",
                partial(draft, view, name, subject, self.base_url, asked),
            )
        return Item(title, result, problems, file, content)


def _of_the_run(papers: _Papers, run_id: UUID) -> tuple[list[Item], list[PieceRecord], bool]:
    """Give its first article and its process study, with their records."""
    view, records = papers.view, list[PieceRecord]()
    try:
        article = first_article(view, run_id, in_doubt=False)
        word, tone, _ = article.conclusion
        first = papers.report("first_article", run_id, "First article", word.lower(), tone == "pass")
        records += article.records
    except Conflict as error:
        first = Item("First article", "", [str(error)])
    # An engineer may have issued it on some of the run, as on the pieces since an adjustment.
    asked = next((each.doc.asked for each in reversed(issued(view, run_id, "process_study"))), EVERYTHING)
    study = process_study(view, run_id, asked)
    word, tone, _ = study.conclusion
    second = papers.report(
        "process_study",
        run_id,
        "Initial process study",
        f"{word.lower()} ({dict(study.item)['Pieces']})",
        tone == "pass",
        asked,
    )
    second.problems.extend([*study.obstacles, *study.remarks])
    chosen = report_kind("process_study", asked).rests_on(view, run_id).chosen
    records += (entry.doc for entry in view.by_seq(PieceRecord, sorted(set(chosen() if chosen else ()))))
    return [first, second], records, any(each.simulated for each in records)


def _gauge_studies(
    papers: _Papers, revision: PartRevision, each: Characteristic, records: list[PieceRecord]
) -> Iterator[Item]:
    """Give the latest finished study of a characteristic on each gauge that measured it."""
    view, title = papers.view, f"Gauge study: {each.full_title}"

    def is_of_it(study: GaugeStudy | AttributeStudy) -> bool:
        is_its = (study.feature, study.characteristic) == (each.feature, each.name)
        return (
            is_its
            and revision_of(view, study.revision_id).part.number.casefold() == revision.part.number.casefold()
        )

    if each.is_attribute:
        last = next((entry for entry in reversed(view.every(AttributeStudy)) if is_of_it(entry.doc)), None)
        rating = agreement_of(last.doc).rating if last else ""
        yield (
            papers.report("attribute_study", last.id, title, rating, rating in ("good", "marginal"))
            if last
            else Item(title, "", ["No attribute agreement study is on record."])
        )
        return
    studies = [
        entry for entry in reversed(view.every(GaugeStudy)) if entry.doc.kind == "rr" and is_of_it(entry.doc)
    ]
    gauges = {
        record.gauge.id: record.gauge.name
        for record in records
        if record.gauge and record.feature == each.feature
    }
    for gauge_id, gauge in gauges.items() or [(None, "")]:
        own = f"{title}, on {gauge}" if gauge else title
        results = (
            (entry, study_state(view, entry.id).result)
            for entry in studies
            if gauge_id in (None, entry.doc.gauge.id)
        )
        for entry, result in results:
            # One appraiser shows no reproducibility.
            if isinstance(result, GaugeRR) and result.appraisers > 1:
                item = papers.report("study", entry.id, own, result.rating, result.rating != "unacceptable")
                item.problems.extend(filter(None, [wider_tolerance(entry.doc, each)]))
                yield item
                break
        else:
            yield Item(own, "", ["No finished R&R study with two appraisers or more is on record."])


def _calibrations(view: Reader, records: list[PieceRecord]) -> Iterator[Item]:
    """Give each calibration that was in force for one of the records."""
    used: dict[UUID, set[datetime]] = {}
    for record in records:
        names = [
            record.gauge,
            *(
                [record.master, record.setting and record.setting.blocks]
                if isinstance(record, Record)
                else []
            ),
        ]
        for named in filter(None, names):
            used.setdefault(named.id, set()).add(record.at)
    for equipment_id, times in used.items():
        title = f"Calibration: {view.latest(Equipment, equipment_id).doc.name}"
        history, zone = history_of(view, equipment_id), zone_of(view)
        found = (calibration_at(history, at, zone) for at in sorted(times))
        for doc in {each and each.id: each and each.doc for each in found}.values():
            result = f"by {doc.by}, {doc.on}; due {doc.due}" if doc else ""
            if doc and (paper := doc.certificate):
                yield Item(title, result, [], file_name(paper.name), partial(view.file, paper.sha256))
            else:
                yield Item(
                    title, result, ["Its certificate is not attached." if doc else "None was in force."]
                )


def _control_plan(view: Reader, revision: PartRevision) -> Item:
    plan = plan_in_force(view, revision.part)
    if not (plan.scheme or plan.check_hours):
        return Item("Control plan", "", ["The part has no sampling plan and no checks."])
    heading = heading_of(view, "Not an issued report")
    content = partial(control_plan_pdf, revision.part, revision.characteristics, plan, heading)
    return Item("Control plan", control_text(plan), [], "control plan.pdf", content)


def submission_of(view: Reader, run_id: UUID, base_url: str) -> Submission:
    run, papers = view.get(Run, run_id).doc, _Papers(view, base_url)
    revision = revision_of(view, run.revision_id)
    items, records, simulated = _of_the_run(papers, run_id)
    for each in revision.characteristics:
        if each.is_judged and (each.distribution or each.is_attribute):
            items += _gauge_studies(papers, revision, each, records)
    items += [*_calibrations(view, records), _control_plan(view, revision)]
    about = [
        *part_facts(revision.part),
        ("Customer", plan_in_force(view, revision.part).customer),
        ("Run", f"{run.number}, on {run.press}"),
        ("Mold", run.mold),
    ]
    return Submission(given(about), items, simulated)
