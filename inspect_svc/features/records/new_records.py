"""A record from a roll, and a record as JSON. Nothing here needs a database."""

from typing import Any
from uuid import uuid4

from inspect_svc import clock
from inspect_svc.version import VERSION
from tolerances.feature import Feature
from tolerances.part import Part
from tolerances.record import Origin, Record
from tolerances.rolling.conditions import Conditions, DialReadings
from tolerances.rolling.coverage.placing import place
from tolerances.rolling.coverage.repeat import BARELY_ROUND, NOT_ROUND
from tolerances.rolling.coverage.reversal import UNSURE
from tolerances.rolling.evaluate import evaluate, evaluate_dial, evaluate_placed
from tolerances.rolling.evaluation import Evaluation
from tolerances.rolling.packing import digest
from tolerances.rolling.reported import Reported, evaluate_reported
from tolerances.rolling.trace import Trace


def new_record(
    part: Part,
    feature: Feature,
    measured: Trace | DialReadings | Reported,
    conditions: Conditions,
    origin: Origin,
    **fields: Any,
) -> Record:
    """Judge a roll. `fields` are further fields of the record."""
    if isinstance(measured, Trace):
        fields |= {
            "readings": len(measured),
            "readings_sha256": digest(measured),
            "simulated": measured.simulated,
        }
    else:
        fields["dial" if isinstance(measured, DialReadings) else "reported"] = measured
    source = "".join(letter if letter.isprintable() else "?" for letter in fields.pop("source", ""))[-120:]
    return Record(
        **{"id": uuid4(), "at": clock.now()} | fields,
        software=VERSION,
        part=part,
        feature=feature.name,
        limits=feature.limits,
        conditions=conditions,
        evaluation=_evaluation(feature, measured, conditions),
        origin=origin,
        source=source,
    )


def record_roll(
    part: Part, trace: Trace, conditions: Conditions | None = None, feature: str | None = None
) -> Record:
    """Judge a roll of `part`, or of its named feature. Nothing is saved."""
    return new_record(part, part.select(feature), trace, conditions or Conditions(), "api")


def _evaluation(
    feature: Feature, measured: Trace | DialReadings | Reported, conditions: Conditions
) -> Evaluation:
    if isinstance(measured, Trace):
        return evaluate(feature, measured, conditions)
    if isinstance(measured, Reported):
        return evaluate_reported(feature, measured, conditions)
    return evaluate_dial(feature, measured, conditions)


def _counted_by_1_0(record: Record, now: Evaluation) -> bool:
    """1.0.0 proved a turn by counting clear teeth, and stopped sooner. That today's proof wants more undoes nothing."""
    counted = record.evaluation.coverage is None and record.evaluation.angle_source == "recovered"
    return counted and set(now.reasons) <= {NOT_ROUND, BARELY_ROUND, UNSURE}


def _traced_by_1_1(record: Record, now: Evaluation) -> bool:
    """1.1.0 allowed for no shift of the slide, so it needed the operator's word less often. It is too late to ask."""
    traced = record.software == "1.1.0" and record.evaluation.coverage in ("trace", "index")
    return traced and set(now.reasons) == {UNSURE}


def overturning_evaluation(
    record: Record, measured: Trace | DialReadings | Reported, *, is_new: bool = False
) -> Evaluation | None:
    """Judge a record's raw readings again, and give the result if its pass or fail no longer stands.

    A roll that proved nothing claimed nothing, and a value may move a little as methods improve. A pass that
    `is_new` from a floor PC can still be rolled again, so it needs all that today's rules ask against rocking.
    """
    was = record.evaluation.verdict
    if was == "invalid":
        return None
    feature, conditions = record.judged_feature(), record.conditions
    now = _evaluation(feature, measured, conditions)
    is_early = (
        record.software == "1.1.0"
        and record.evaluation.coverage
        and {NOT_ROUND, BARELY_ROUND} & set(now.reasons)
    )
    if isinstance(measured, Trace) and is_early and now.verdict != was:
        now = evaluate_placed(
            feature, measured, conditions, place(feature, measured, conditions, stopped_early=True)
        )
    if now.verdict == was:
        return None
    if was == "pass" and (_counted_by_1_0(record, now) or (not is_new and _traced_by_1_1(record, now))):
        return None
    return now


def difference_on_recheck(record: Record, trace: Trace | None, *, is_new: bool = False) -> str | None:
    """Say why a recorded pass or fail no longer stands, when today's software judges its raw readings again."""
    measured = (record.dial or record.reported) if trace is None else trace
    if measured is None:
        return "it has no readings"
    if (now := overturning_evaluation(record, measured, is_new=is_new)) is None:
        return None
    codes = ", ".join(reason.code for reason in now.reasons)
    why = f" ({codes})" if codes else ""
    return f"gearqc {record.software} said {record.verdict}, and gearqc {VERSION} says {now.verdict}{why}"


def result_document(record: Record) -> dict[str, Any]:
    """Give the JSON that commands and the API give for a roll, with lengths in the part's unit."""
    units = record.part.units
    about = {"units": units, "part": record.part.number, "feature": record.feature, "origin": record.origin}
    about |= {"source": record.source}
    return (
        record.evaluation.in_units(units)
        | about
        | {"simulated": record.simulated, "readings": record.readings}
    )
