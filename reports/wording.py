"""Results in words, the same on pages, on paper and in the terminal."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, tzinfo
from itertools import groupby
from uuid import UUID

from reports.cells import Linked, named, verdict_cell
from tolerances.characteristics import ROLLED, Characteristic
from tolerances.feature import Feature
from tolerances.kinds import WormGear
from tolerances.limits import RULE_TITLES, Limit
from tolerances.measurement import Measurement
from tolerances.part import Part
from tolerances.quality.control_plan import ControlPlan
from tolerances.quality.lots import Exclusion
from tolerances.record import PieceRecord, Record
from tolerances.rolling.conditions import Turning
from tolerances.rolling.evaluation import Deviation, Evaluation, Finding, Judged, Radius
from tolerances.rolling.measuring.master import known_runout
from tolerances.standards import STANDARDS
from tolerances.tooth_sizes import tooth_sizes
from tolerances.units import Unit, format_length, from_mm

Facts = list[tuple[str, str]]

VERDICTS = {"pass": "PASS", "fail": "FAIL", "invalid": "INVALID"}
SIMULATED = "SIMULATED: made on the virtual bench, not measured on a real gear."
NOT_A_RESULT = "The values below are what was seen. They are not a result."
RESULT_HEADINGS = ("Characteristic", "Measured", "Limit", "Result", "Limit from")

FURTHER_HEADINGS = ("Balloon", "Characteristic", "Limit", "Equipment", "Sample")
EXCLUSIONS: dict[Exclusion, str] = {
    "void": "It was voided.",
    "invalid": "It proved nothing.",
    "provisional": "It was rolled before the wait after molding was over.",
    "duplicate": "Another record has the same readings.",
    "unconfirmed": "The server did not confirm it.",
    "replaced": "A later record replaced it.",
    "unexplained": "It gave no reason for replacing a fail.",
    "canceled": "Its lot was canceled.",
    "study": "It belongs to a study.",
    "extra": "It is of a gear beyond the lot's sample.",
    "returned": "It is of a returned gear.",
}

_ANGLE_SOURCES = {
    "encoder": "angle from the encoder",
    "recovered": "angle recovered from the trace",
    "assumed": "angle from a steady speed",
}
_COVERAGES = {
    "encoder": "an encoder",
    "index": "an index pulse",
    "clock": "the motor's period",
    "trace": "the trace, which came round to its beginning",
    "operator": "the operator's word",
    "tester": "another tester's word, with no trace",
}
_FINDINGS = {
    "eccentricity": "Eccentricity",
    "lobing": "Lobing",
    "nick": "Nick",
    "dip": "Dip",
    "tooth_form": "Tooth form",
    "master": "Master",
    "wave": "Wave",
}


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def moment(at: datetime, zone: tzinfo) -> str:
    return at.astimezone(zone).strftime("%Y-%m-%d %H:%M %Z")


def given(facts: Facts) -> Facts:
    return [(label, value) for label, value in facts if value]


def runs_text(numbers: Sequence[int]) -> str:
    """Rising numbers, in short.

    >>> runs_text([1, 2, 3, 4, 7, 9, 10])
    '1 to 4, 7, 9, 10'
    """
    runs = (
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    )
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)


def span(low: float, high: float, units: Unit) -> str:
    return f"{format_length(low, units, named=False)} to {format_length(high, units)}"


def _drawn(length: float, units: Unit) -> str:
    """A limit without the last place, when that is a zero that the drawing does not print."""
    return format_length(length, units, named=False).removesuffix("0")


def limit_text(limit: Limit | Judged | None, units: Unit) -> str:
    if limit is None or limit.max is None:
        return "none"
    if limit.min is None:
        return f"max {_drawn(limit.max, units)} {units}"
    return f"{_drawn(limit.min, units)} to {_drawn(limit.max, units)} {units}"


def limit_rows(feature: Feature) -> list[tuple[str, str, str]]:
    rows = [(each.title, each.limit_text, each.origin) for each in feature.characteristics if each.is_judged]
    if distance := feature.limits.center_distance:
        rows.append(
            (f"{feature.gear.distance_title} (set-up)", limit_text(distance, feature.units), distance.origin)
        )
    return rows


def further_rows(further: Sequence[Characteristic]) -> list[tuple[str, ...]]:
    """Give the rows that go under `FURTHER_HEADINGS`."""
    return [
        (
            each.balloon,
            each.title,
            f"no {', '.join(each.defects)}" if each.defects else each.limit_text,
            each.equipment,
            f"at most {each.sample_size}" if each.sample_size else "the lot's",
        )
        for each in further
    ]


def measured_text(judged: Deviation | Radius, units: Unit) -> str:
    if isinstance(judged, Radius):
        return "–" if judged.low is None or judged.high is None else span(judged.low, judged.high, units)
    return "–" if judged.value is None else format_length(judged.value, units)


def result_text(judged: Judged) -> str:
    if judged.verdict is None:
        return "not judged"
    if judged.marginal:
        return verdict_cell("pass", "pass, marginal")
    return "not proven" if judged.verdict == "invalid" else verdict_cell(judged.verdict)


def _value_or_seen(record: Record, name: str) -> str:
    found, units = record.evaluation, record.part.units
    if found.verdict != "invalid":
        return measured_text(found.characteristics[name], units)
    if record.values_of(name):
        return f"{measured_text(found.characteristics[name], units)} (seen)"
    has_range = name == "total_composite" and found.range_seen is not None
    return f"{format_length(found.range_seen or 0, units)} (seen)" if has_range else "–"


def result_rows(record: Record) -> list[tuple[str, ...]]:
    """A row under `RESULT_HEADINGS` for each characteristic that has a limit, or is charted and was measured."""
    rows: list[tuple[str, ...]] = []
    for each in record.judged_feature().characteristics:
        judged = record.evaluation.characteristics[each.name]
        if each.is_judged or (each.distribution and record.values_of(each.name)):
            # A stored record's limits were confirmed at approval, so how sure the standard is no longer matters.
            origin = each.source if record.revision_id else each.origin
            value = _value_or_seen(record, each.name)
            is_seen = record.verdict == "invalid" and judged.verdict == "pass"
            result = "within, as seen" if is_seen else result_text(judged)
            rows.append((each.title, value, each.limit_text, result, origin if each.is_judged else ""))
    return rows


def finding_title(finding: Finding) -> str:
    title = _FINDINGS[finding.kind]
    if finding.kind in ("lobing", "wave"):
        return "Ovality" if finding.order == 2 else f"{title}, order {finding.order:g}"
    return f"{title} at {round(finding.angle) % 360}°" if finding.angle is not None else title


def grade_text(evaluation: Evaluation, own: str | None) -> str:
    """The best grade achieved in the part's own standard."""
    if own not in evaluation.best_grades:
        return ""
    return STANDARDS[own].cite(evaluation.best_grades[own] or "none")


def summary(evaluation: Evaluation) -> list[str]:
    """The sentences that go beside the verdict."""
    near = ", though near a limit" if evaluation.marginal else ""
    reasons = [sentence(reason.message) for reason in evaluation.reasons]
    provisional = ["The verdict is provisional."] if evaluation.provisional else []
    within = f"Every characteristic that was judged is within its limit{near}."
    return (reasons or [within]) + provisional + ([NOT_A_RESULT] if evaluation.range_seen is not None else [])


def rule_text(evaluation: Evaluation, units: Unit) -> str:
    own = [
        f"{ROLLED[name].short_title.lower()} {format_length(judged.guard_band, units)}"
        for name, judged in evaluation.characteristics.items()
        if judged.guard_band is not None
    ]
    band = (
        f": {', '.join(own) or format_length(evaluation.guard_band, units)}" if evaluation.guard_band else ""
    )
    return RULE_TITLES[evaluation.decision_rule] + band


def gear_text(feature: Feature) -> str:
    gear = feature.gear
    inch_pitch = feature.units == "in" or gear.diametral_pitch.is_integer()
    angles = f"{gear.pressure_angle:g}°" + (
        f"/{gear.coast_pressure_angle:g}°" if gear.coast_pressure_angle else ""
    )
    pitch = f"{gear.diametral_pitch:.5g} DP" if inch_pitch else f"module {gear.module:.5g}"
    return ", ".join((gear.teeth_text, pitch, angles, *gear.shape_texts))


def tooth_size_facts(feature: Feature) -> Facts:
    """The drawing's tooth size in each of its forms."""
    sizes, units = tooth_sizes(feature), feature.units
    if sizes is None:
        return []
    facts = [("Tooth thickness", span(*sizes.tooth_thickness, units))]
    if sizes.size_over_pins and sizes.pin_diameter:
        title = "Size between pins" if feature.gear.internal else "Size over pins"
        facts.append(
            (
                title,
                f"{span(*sizes.size_over_pins, units)}, pins of {format_length(sizes.pin_diameter, units)}",
            )
        )
    if sizes.span:
        facts.append((f"Span over {sizes.span_teeth}", span(*sizes.span, units)))
    return [*facts, ("Profile shift", "{:+z.4f} to {:+z.4f}".format(*sizes.profile_shift))]


def drawing_text(part: Part) -> str:
    number = part.drawing or part.number
    return f"{number} revision {part.revision}" if part.revision else number


def part_facts(part: Part, revision_id: UUID | None = None) -> Facts:
    return given(
        [
            ("Part", Linked(", ".join(filter(None, (part.title, part.name))), "part", revision_id)),
            ("Drawing", drawing_text(part) if part.drawing else ""),
            ("Customer's part", part.customer_part),
            ("Material", part.material.name),
        ]
    )


def names_text(names: Iterable[str]) -> str:
    """Features and characteristics. The one feature of a simple gear has no name."""
    return ", ".join(name or "the roll" for name in names)


def checks_text(control: ControlPlan) -> str:
    """How often a run is checked, and on how many cavities."""
    count = control.cavities_per_check
    parts = (
        control.check_hours and f"a check every {control.check_hours:g} h",
        *(
            f"{name} every {hours:g} h"
            for name, hours in sorted((control.characteristic_hours or {}).items())
        ),
        count and f"{count} {'cavity' if count == 1 else 'cavities'} a check, in turn",
    )
    return "; ".join(str(part) for part in parts if part)


def control_text(control: ControlPlan) -> str:
    schemes = {
        "z1.4": f"Z1.4, level {control.level or 'II'}, AQL {control.aql}",
        "c0": f"c=0, AQL {control.aql}",
        "fixed": f"a sample of {control.sample_size}, accept on {control.accept or 0}",
        "all": f"every piece, accept on {control.accept or 0}",
    }
    parts = (
        schemes.get(control.scheme or ""),
        control.every_cavity and "a piece from each open cavity",
        checks_text(control),
        control.ppk and f"a Ppk target of {control.ppk:g}",
        control.customer and f"for {control.customer}",
    )
    return "; ".join(str(part) for part in parts if part)


def master_text(feature: Feature) -> str:
    master, units = feature.master, feature.units
    teeth = f"{master.teeth}-start worm" if isinstance(feature.gear, WormGear) else f"{master.teeth} teeth"
    text = f"{teeth}, {format_length(master.tooth_thickness, units)} thick"
    more = (("test radius", master.test_radius), ("runout", master.runout))
    return ", ".join([text, *(f"{name} {format_length(length, units)}" for name, length in more if length)])


def _returned(record: PieceRecord) -> str:
    back = record.returned
    return Linked(f"from lot {back.name}; not production", "nonconformance", back.id) if back else ""


def _study_fact(record: Record) -> tuple[str, str]:
    step = record.study
    if step and step.kind == "bench_check":
        return "Bench check", f"roll {step.trial}"
    if step and step.kind == "check_gear":
        return "Check gear", step.gear + {
            None: "",
            True: ", within its limits",
            False: ", OUT of its limits",
        }[step.within]
    return "Study gear", step.gear if step else ""


def item_facts(record: Record) -> Facts:
    feature, part = record.judged_feature(), record.part
    drawn = "; the drawing's has" if record.conditions.master_oversize else ","
    return given(
        [
            ("Part", Linked(", ".join(filter(None, (record.title, part.name))), "part", record.revision_id)),
            ("Gear", gear_text(feature)),
            ("Tooth thickness", span(*feature.thickness, part.units) if feature.thickness else ""),
            ("Material", part.material.name),
            ("Lot", named(record.lot, "lot")),
            ("Returned", _returned(record)),
            ("Run", named(record.shot.run, "run") if record.shot else ""),
            ("Piece", str(record.piece or "")),
            ("Cavity", str(record.cavity or "")),
            ("Serial", record.serial),
            _study_fact(record),
            (
                "Master",
                Linked(f"{record.master.name}{drawn} {master_text(feature)}", "equipment", record.master.id)
                if record.master
                else master_text(feature),
            ),
        ]
    )


def temperatures_text(records: Sequence[Record]) -> str:
    """20 °C is what a record holds when nobody gave a temperature, so it must not read as measured."""
    spans = []
    for name in ("part", "room"):
        known = [getattr(record.conditions, f"{name}_temperature") for record in records]
        span = " to ".join(dict.fromkeys((f"{min(known):g}", f"{max(known):g}")))
        spans.append(f"{name} taken as 20 °C" if span == "20" else f"{name} {span} °C")
    return ", ".join(spans)


def loads_text(records: Sequence[Record]) -> str:
    loads = [load for record in records if (load := record.conditions.test_load)]
    if not loads:
        return ""
    span = " to ".join(dict.fromkeys((f"{min(loads):g}", f"{max(loads):g}")))
    return f"test load {span} N" + (" where recorded" if len(loads) < len(records) else "")


def conditions_text(record: Record) -> str:
    conditions = record.conditions
    parts = [temperatures_text([record])]
    if conditions.humidity is not None:
        parts.append(f"{conditions.humidity:g} % RH")
    if conditions.hours_since_molding is not None:
        parts.append(f"{conditions.hours_since_molding:.1f} h after molding")
    if conditions.test_load:
        parts.append(loads_text([record]))
    return ", ".join(parts)


def readings_text(record: Record) -> str:
    evaluation = record.evaluation
    if record.dial:
        return "entered by hand from a dial indicator"
    if record.reported:
        return f"none: another tester's results, from {record.source}"
    parts = [f"{record.readings:,} from {record.source or record.origin}"]
    if evaluation.span and evaluation.span != (0, record.readings - 1):
        parts.append(f"{evaluation.span[0] + 1:,} to {evaluation.span[1] + 1:,} judged")
    if evaluation.revolutions is not None:
        parts.append(f"{evaluation.revolutions:.2f} turns")
    if evaluation.readings_per_tooth is not None:
        parts.append(f"at least {evaluation.readings_per_tooth:.0f} a tooth")
    if evaluation.angle_source:
        parts.append(_ANGLE_SOURCES[evaluation.angle_source])
    return ", ".join(parts)


def coverage_text(records: Sequence[Record]) -> str:
    """What shows that each gear was seen whole, with a count where that differs."""
    kinds = Counter(
        "tester" if each.reported else "operator" if each.dial else each.evaluation.coverage
        for each in records
    )
    named = {_COVERAGES[kind]: count for kind, count in kinds.most_common() if kind}
    if len(kinds) == 1:
        return "".join(named)
    return "; ".join(f"{text} ({count})" for text, count in named.items())


def turning_text(turning: Turning) -> str:
    """What a station is set to rely on."""
    if turning.turn_seconds:
        return f"the motor's period of {turning.turn_seconds:g} s"
    if turning.index_pulse:
        return "an index pulse"
    if turning.has_angles:
        counts = f", {turning.counts_per_turn:,} counts a turn" if turning.counts_per_turn else ""
        return f"an encoder on the {turning.encoder_on}{counts}"
    word = "taken as given" if turning.one_way else "asked for when needed"
    return f"the gauge's angles if it sends any, or the trace; the operator's word is {word}"


def roll_facts(record: Record, zone: tzinfo) -> Facts:
    units, zero = record.part.units, record.conditions.zero
    setting = f", set {moment(record.setting.at, zone)}" if record.setting else ""
    return given(
        [
            ("Inspected", moment(record.at, zone)),
            ("Operator", record.operator.name if record.operator else ""),
            ("Station", record.station.name if record.station else ""),
            ("Gauge", named(record.gauge, "equipment")),
            ("Bench zero", format_length(zero, units) + setting if zero else ""),
            ("Conditions", conditions_text(record)),
            ("Readings", readings_text(record)),
            ("Coverage", coverage_text([record])),
        ]
    )


def _master_facts(record: Record) -> Facts:
    found, units, facts = record.evaluation, record.part.units, []
    if found.master_runout is not None:
        total, tooth = (
            format_length(each.with_master or 0, units)
            for each in (found.total_composite, found.tooth_to_tooth)
        )
        radius = found.testing_radius.with_master
        as_rolled = f"total {total}, tooth-to-tooth {tooth}" + (
            f", radius {span(*radius, units)}" if radius else ""
        )
        facts.append(
            ("Master's runout", f"{format_length(found.master_runout, units)}, measured and taken out")
        )
        facts.append(("With it left in", as_rolled))
    elif runout := known_runout(record.judged_feature(), record.conditions):
        facts.append(("Master's runout", f"{format_length(runout, units)}, allowed for in the bounds"))
    if (oversize := record.conditions.master_oversize) and found.testing_radius.mean is not None:
        size = f"{format_length(abs(oversize), units)} {'larger' if oversize > 0 else 'smaller'}"
        facts.append(
            ("Master's size", f"{size} in radius than the drawing's; the radius is corrected for it")
        )
    return facts


def derived_facts(record: Record) -> Facts:
    evaluation, units, radius = record.evaluation, record.part.units, record.evaluation.testing_radius
    facts = []
    if (
        radius.measured_low is not None
        and radius.measured_high is not None
        and radius.measured_low != radius.low
    ):
        measured = span(radius.measured_low, radius.measured_high, units)
        facts.append(("Radius as measured", f"{measured}; judged at 20 °C"))
    for title, judged in (
        ("Total", evaluation.total_composite),
        ("Tooth-to-tooth", evaluation.tooth_to_tooth),
    ):
        if judged.at_least is not None and judged.at_most is not None:
            bounds = span(judged.at_least, judged.at_most, units)
            facts.append((f"{title} bounds", f"{bounds} (a pass needs the upper within the limit)"))
    facts += _master_facts(record)
    if evaluation.tooth_thickness is not None:
        facts.append(("Functional thickness", format_length(evaluation.tooth_thickness, units)))
    if evaluation.size_over_pins is not None and evaluation.pin_diameter is not None:
        pins = f"{from_mm(evaluation.pin_diameter, units):.4f} {units} pins"
        facts.append(
            ("Size over pins", f"{format_length(evaluation.size_over_pins, units)} ({pins}; set-up only)")
        )
    if bench := record.conditions.bench_uncertainty:
        each = (
            f"{ROLLED[name].short_title.lower()} {format_length(length, units)}" for name, length in bench
        )
        facts.append(("Bench's uncertainty", f"{', '.join(each)} (k = 2)"))
    facts.append(("Best grade met", grade_text(evaluation, record.judged_feature().standard)))
    return given([*facts, ("Decision rule", rule_text(evaluation, units))])


def flag_messages(record: PieceRecord, exclusion: Exclusion | None) -> list[str]:
    now_alone = "These readings were first sent to another lot, and are void there."
    return [
        now_alone if flag.code == "duplicate" and exclusion == "extra" else flag.message
        for flag in record.flags
    ]


def measurement_facts(record: Measurement, zone: tzinfo) -> Facts:
    characteristic = record.characteristic
    ways = {
        "gauge": "sent by the gauge",
        "file": f"from {record.source}",
        "api": "by a program",
        "hand": "by hand",
    }
    return given(
        [
            ("Part", ", ".join(filter(None, (record.part.title, record.part.name)))),
            ("Characteristic", characteristic.title),
            ("Balloon", characteristic.balloon),
            ("Found", record.value_text),
            ("Limit", characteristic.limit_text),
            ("Lot", named(record.lot, "lot")),
            ("Returned", _returned(record)),
            ("Run", named(record.shot.run, "run") if record.shot else ""),
            ("Piece", str(record.piece or "")),
            ("Cavity", str(record.cavity or "")),
            ("Serial", record.serial),
            ("Measured", moment(record.at, zone)),
            ("Operator", record.operator.name if record.operator else ""),
            ("Station", record.station.name if record.station else ""),
            ("Gauge", named(record.gauge, "equipment")),
            ("Entered", ways[record.origin]),
        ]
    )


def remarks(record: PieceRecord, exclusion: Exclusion | None = None) -> list[str]:
    """All that qualifies the verdict."""
    found = flag_messages(record, exclusion)
    if isinstance(record, Record):
        found = [*record.evaluation.warnings, *found]
        if record.study and record.study.within is False:
            found.insert(
                0, "This check of the bench was OUT of its limits. The verdict above is only the gear's."
            )
    elif record.provisional:
        found.append("Provisional: it was measured before the wait after molding was known to be over.")
    if record.replaces and exclusion not in ("extra", "unexplained"):
        found.append(f"Replaces record {record.replaces}. {record.note}".strip())
    # The other causes show already: in the verdict, a warning or a flag.
    if record.counts and exclusion in ("duplicate", "replaced", "unexplained", "canceled", "extra"):
        found.append(
            EXCLUSIONS[exclusion]
            if exclusion == "extra"
            else f"This record does not count. {EXCLUSIONS[exclusion]}"
        )
    return found


def sheet_row(record: PieceRecord) -> list[str]:
    """Give a record's piece, its cavity, what it is of, what was found, and the verdict."""
    piece = " ".join(filter(None, (str(record.piece or ""), record.serial and f"({record.serial})")))
    if isinstance(record, Measurement):
        what, found = record.feature, record.value_text if record.verdict == "pass" else record.reason
    else:
        assert isinstance(record, Record)
        evaluation, units = record.evaluation, record.part.units
        what = ": ".join(
            filter(None, (record.feature, "Another tester" if record.reported else record.source))
        )
        total = f"Total {measured_text(evaluation.total_composite, units)}"
        found = total if record.verdict == "pass" else " ".join(summary(evaluation))
    return [piece, str(record.cavity or ""), what, found, verdict_cell(record.verdict)]
