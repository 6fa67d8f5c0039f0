from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import click

from inspect_svc.cli.options import PATH, checked, gauge_keys, gauge_options
from inspect_svc.cli.output import BAD_INPUT, EXIT_CODES, json_option, new_file, print_json, progress_bar
from inspect_svc.cli.results import analyzed_document, print_result, print_summary
from inspect_svc.features.records.new_records import new_record
from instruments.files.parts import read_part
from instruments.files.source import read_named
from instruments.files.traces import Columns, parse_trace
from instruments.settings import VIRTUAL_PORT
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.part import Part
from tolerances.plausibility import require_possible, why_impossible
from tolerances.record import Origin, Record
from tolerances.rolling.conditions import Conditions, DialReadings, Turning
from tolerances.rolling.evaluation import one_verdict
from tolerances.rolling.trace import Trace
from tolerances.temperature import in_celsius
from tolerances.units import to_mm

_ENDINGS = (".csv", ".tsv", ".txt", ".log", ".lvm", ".xlsx", ".xls", ".ods")


@click.command("inspect")
@click.argument("part_file", metavar="PART", type=PATH)
@click.argument("traces", metavar="[TRACE]...", nargs=-1, type=PATH)
@click.option(
    "--feature", multiple=True, help="Of a compound gear. Give one for each trace to get one verdict."
)
@click.option("--zero", type=float, help="The center distance at which the gauge reads zero.")
@click.option("--invert", is_flag=True, help="Readings fall as center distance grows.")
@click.option("--no-size", is_flag=True, help="Judge the composite errors alone.")
@click.option("--part-temperature", metavar="DEGREES", help="°C, or °F as in 75F.  [default: 20]")
@click.option("--room-temperature", metavar="DEGREES", help="°C, or °F as in 75F.  [default: 20]")
@click.option("--humidity", type=float, help="%, for the record.")
@click.option("--hours-since-molding", type=float)
@click.option("--uncertainty", type=float, help="The gauge's, expanded (k = 2).")
@click.option("--test-load", type=float, help="Newtons, for the record.")
@click.option(
    "--take-out-master", is_flag=True, help="Judge without the master's own runout. It takes several turns."
)
@click.option(
    "--one-way", is_flag=True, help="The operator vouches that the gear was turned in one direction."
)
@click.option("--turns", type=float, help="The readings are evenly spaced over this many revolutions.")
@click.option("--turn-seconds", type=float, help="A motor turns the gear once in this time.")
@click.option("--counts-per-turn", type=int, help="The angles are an encoder's counts, and may wrap.")
@click.option(
    "--encoder-on", type=click.Choice(["gear", "master"]), help="What it turns with.  [default: gear]"
)
@click.option("--response-time", type=float, help="Seconds that the gauge averages over.")
@click.option("--index-column", help="Of a pulse that comes once a turn.")
@click.option("--value-column", help="A heading or a column number.")
@click.option("--angle-column")
@click.option("--time-column")
@click.option("--sheet", help="Of a workbook.")
@click.option("--scale", type=float, help="One volt, count or other raw unit is this many of --units.")
@click.option(
    "--marks", type=int, nargs=2, help="The readings, from 1, that start and end one steady revolution."
)
@click.option(
    "--dial", type=float, nargs=3, metavar="LOW HIGH SWING", help="What a plain dial indicator showed."
)
@gauge_options()
@click.option(
    "--wait", type=click.FloatRange(0), default=300, show_default=True, help="Seconds to wait for the roll."
)
@click.option("--pdf", type=PATH, help="Write the report here; for many traces, a folder.")
@json_option
@click.pass_context
def command(
    ctx: click.Context, /, part_file: Path, traces: tuple[Path, ...], as_json: bool, **options: Any
) -> None:
    """Judge rolls: from trace files, a folder of them, a gauge, or a dial indicator.

    Lengths are in the part's unit.
    """
    part = read_part(part_file)
    features = [part.select(name) for name in options["feature"] or [None]]
    live = options["port"] or (options["protocol"] and not traces)
    if bool(traces) + bool(live) + bool(options["dial"]) != 1:
        raise InputError("Give trace files, or --protocol and --port, or --dial: one of the three.")
    if options["pdf"] and not options["pdf"].absolute().parent.is_dir():
        raise InputError(f"{options['pdf']}: its folder does not exist. Choose another place.")
    if len(features) > 1 or len(traces) > 1 or any(path.is_dir() for path in traces):
        ctx.exit(_many(part, features, list(_files(traces)), options, as_json))
    feature = features[0]
    conditions = _conditions(part, options)
    measured: Trace | DialReadings
    origin: Origin
    if options["dial"]:
        low, high, swing = (to_mm(each, part.units) for each in options["dial"])
        measured = checked(DialReadings, lowest=low, highest=high, tooth_swing=swing)
        origin = "hand"
        source = ""
    elif live:
        from inspect_svc.cli.gauges import roll_from_gauge

        if conditions.turns:
            raise InputError("--turns is for a file. From a gauge, give --turn-seconds or leave it out.")
        measured, conditions = roll_from_gauge(gauge_keys(options), feature, conditions, options["wait"])
        origin = "gauge"
        source = options["protocol"]
    else:
        measured = _read(traces[0], options)
        origin = "file"
        source = traces[0].name
    record = new_record(part, feature, measured, conditions, origin, source=source)
    if why := why_impossible(record):
        raise InputError(f"{traces[0]}: {why}" if traces else why)
    trace = measured if isinstance(measured, Trace) else None
    if options["pdf"]:
        _write_pdf(options["pdf"], record, trace)
    print_result(record, trace, str(traces[0]) if traces else "", as_json)
    ctx.exit(EXIT_CODES[record.evaluation.verdict])


def _celsius(written: str | None, of: Literal["part", "room"]) -> float | None:
    if written is None:
        return None
    text = written.strip().upper()
    try:
        degrees = float(text.rstrip("°CF "))
    except ValueError:
        raise InputError(f"--{of}-temperature is not a number. Write it as 23, 23C or 73F.") from None
    try:
        return in_celsius(degrees, "F" if text.endswith("F") else "C", of)
    except InputError as error:
        raise InputError(f"--{of}-temperature: {error} Write Fahrenheit as in 73F.") from None


def _conditions(part: Part, options: dict[str, Any]) -> Conditions:
    lengths = {name: options[name] and to_mm(options[name], part.units) for name in ("zero", "uncertainty")}
    others = ["invert", "humidity", "hours_since_molding", "test_load", "take_out_master"]
    others += [name for name in Turning.model_fields if name in options]
    return checked(
        Conditions,
        judge_size=not options["no_size"],
        index_pulse=bool(options["index_column"]),
        part_temperature=_celsius(options["part_temperature"], "part"),
        room_temperature=_celsius(options["room_temperature"], "room"),
        **lengths,
        **{name: options[name] for name in others},
    )


def _files(paths: tuple[Path, ...]) -> Iterator[Path]:
    for path in paths:
        found = [path]
        if path.is_dir():
            # Excel leaves ~$ files beside open workbooks.
            found = sorted(
                each
                for each in path.iterdir()
                if each.suffix.lower() in _ENDINGS and each.name[0] not in ".~"
            )
        if not found:
            raise InputError(
                f"{path}: the folder has no trace files ({', '.join(_ENDINGS)}). Check the folder."
            )
        yield from found


def _read(path: Path, options: dict[str, Any]) -> Trace:
    named = {kind: options[f"{kind}_column"] for kind in ("value", "angle", "time", "index")}
    given = {name: options[name] for name in ("units", "sheet", "scale", "protocol")}
    columns = Columns(**named, **given, counts=bool(options["counts_per_turn"]))
    gauge = gauge_keys(options | {"port": VIRTUAL_PORT}) if columns.protocol else None
    trace = parse_trace(read_named(path), str(path), columns, gauge)
    return trace.marked(options["marks"][0] - 1, options["marks"][1] - 1) if options["marks"] else trace


def _write_pdf(path: Path, record: Record, trace: Trace | None) -> None:
    from reports.pdf.inspection import inspection_pdf

    with new_file(path) as file:
        file.write(inspection_pdf(record, trace))


def _many(
    part: Part, features: list[Feature], paths: list[Path], options: dict[str, Any], as_json: bool
) -> int:
    """Judge many gears, or the features of one. A file that cannot be read does not stop the others."""
    compound = len(features) > 1
    if compound and (len(features) != len(paths) or len({each.name for each in features}) < len(features)):
        raise InputError("Give each --feature once, with one trace file for each, in the same order.")
    if compound and options["zero"]:
        raise InputError(
            "Each feature has its own zero. Give center distances in the files, or use --no-size."
        )
    conditions = _conditions(part, options)
    results: list[tuple[Path, Record | str]] = []
    documents: list[dict[str, Any]] = []
    with progress_bar("Inspecting") as advance:
        for number, path in enumerate(paths, 1):
            try:
                trace = _read(path, options)
                feature = features[number - 1 if compound else 0]
                record = require_possible(
                    new_record(part, feature, trace, conditions, "file", source=path.name)
                )
                if folder := options["pdf"]:
                    if not folder.is_file():
                        folder.mkdir(exist_ok=True)
                    _write_pdf(folder / f"{number:03}-{path.stem}.pdf", record, trace)
                results.append((path, record))
                documents += [{"file": str(path)} | analyzed_document(record, trace)] if as_json else []
            except InputError as error:
                results.append((path, str(error)))
                documents.append({"file": str(path), "error": str(error)})
            advance(number, len(paths))
    verdicts = [each.evaluation.verdict if isinstance(each, Record) else None for _, each in results]
    if compound and len(features) < len(part.features):
        verdicts.append(None)  # a feature that was not rolled
    verdict = one_verdict(verdicts)
    if as_json:
        print_json({"verdict": verdict, "units": part.units, "results": documents})
    else:
        print_summary(results, verdict if compound else None)
    return BAD_INPUT if None in verdicts else EXIT_CODES[verdict]
