"""Put a record into the few words that an operator reads under its verdict."""

import numpy as np

from inspect_svc.web.language import _
from reports.wording import measured_text
from tolerances.characteristics import ROLLED
from tolerances.measurement import Measurement
from tolerances.record import PieceRecord, Record
from tolerances.rolling.evaluation import Deviation, Evaluation, Radius
from tolerances.units import Unit, format_length


def remedies() -> dict[str, str]:
    return {
        "part_turn": _("Not a full turn. Keep rolling until the verdict shows."),
        "sparse": _("Too fast. Roll slower."),
        "too_close": _("Too close to a limit to call. Roll slower."),
        "dropout": _("Readings were lost. Do not lift the slide, and check the cable."),
        "stuck": _("The reading stood still. Free the slide and the gauge."),
        "end_of_travel": _("The gauge is at the end of its travel. Set it to mid-travel."),
        "coarse_gauge": _("The gauge is too coarse for this part. Tell an engineer."),
        "gauge_fault": _("The gauge failed in mid-roll. Check its cable and display."),
        "no_size": _("Size cannot be judged. Set the bench, and check the temperature."),
        "out_of_mesh": _("No gear in mesh reads so. Check the part and the master, and set the bench again."),
        "no_angle": _("A whole turn was not shown. Roll one way, without rocking."),
        "unfit_equipment": _("Calibration is not in order. Tell an engineer."),
        "check_due": _("The check gear is due. Choose it as the job, and roll it."),
        "check_out": _("The check gear was out. Tell an engineer."),
        "no_uncertainty": _("The gauge's uncertainty is missing. Tell an engineer."),
        "master_runout": _("The master runs out too much to call this gear. Tell an engineer."),
        "not_measured": _("This part needs a recorded trace. Tell an engineer."),
    }


def _likely_cause(found: Evaluation) -> list[str]:
    causes = {
        "eccentricity": _("Likely cause: off center."),
        "lobing": _("Likely cause: out of round."),
        "tooth_form": _("Likely cause: tooth form."),
        "nick": _("Likely cause: a nick or dirt."),
        "dip": _("Likely cause: missing material."),
        "wave": _("Likely cause: a wave on the teeth."),
        "master": _("Check the master."),
    }
    return [causes[found.likely_cause.kind]] if found.likely_cause else []


def _failure(title: str, judged: Deviation | Radius, units: Unit) -> str:
    """Word a failed characteristic, with its value and its limit."""
    value = judged.value if isinstance(judged, Deviation) else judged.high
    limit = judged.max
    under = False
    if isinstance(judged, Radius) and judged.low is not None and judged.min is not None:
        under = bool(np.isclose(judged.low - judged.min, judged.margin or 0))
        if under:
            value = judged.low
            limit = judged.min
    shown = {
        "what": title,
        "value": format_length(value or 0, units),
        "limit": format_length(limit or 0, units, named=False),
    }
    if (judged.margin or 0) >= 0:
        line = _("%(what)s %(value)s is too near its limit of %(limit)s", **shown)
    elif under:
        line = _("%(what)s %(value)s is under %(limit)s", **shown)
    else:
        line = _("%(what)s %(value)s is over %(limit)s", **shown)
    tooth = judged.tooth if isinstance(judged, Deviation) else None
    return f"{line} ({_('tooth %(number)s', number=tooth)})" if tooth else line


def verdict_lines(record: Record) -> list[str]:
    """List the lines under a verdict: what failed, or what to do, or the values that passed."""
    found = record.evaluation
    units = record.part.units
    lines = []
    if found.verdict == "invalid":
        codes = dict.fromkeys(reason.code for reason in found.reasons)
        # Teeth that pass too quickly cannot be counted, and rolling on at that speed would not help.
        left_out = {"part_turn", "no_angle"} if "sparse" in codes else set()
        left_out |= {"too_close"} if "master_runout" in codes else set()
        return [remedies()[code] for code in codes if code in remedies() and code not in left_out][:3]
    for name, judged in found.characteristics.items():
        title = _(ROLLED[name].short_title)
        if judged.verdict == "fail":
            lines.append(_failure(title, judged, units))
        elif found.verdict == judged.verdict == "pass":
            near = f" – {_('near the limit')}" if judged.marginal else ""
            lines.append(f"{title} {_(measured_text(judged, units))}{near}")
    return lines + _likely_cause(found) if len(lines) < 3 else lines


def qualifiers(record: Record, is_whole: bool) -> list[str]:
    """List what a verdict is about. With `is_whole`, it is about the whole piece."""
    found = record.evaluation
    return [
        text
        for text, applies in (
            (_("piece %(number)s", number=record.piece), record.piece),
            (_("cavity %(number)s", number=record.cavity), record.cavity and record.part.mold.cavities > 1),
            (_("%(feature)s only", feature=record.feature), record.feature and not is_whole),
            (_("the roll only"), record.part.further and not record.feature and not is_whole),
            (_("on the operator's word"), found.coverage == "operator" and not record.dial),
            (_("size not judged"), found.verdict == "pass" and not found.size_judged),
            (_("provisional: too soon after molding"), found.provisional),
            (_("does not count for the lot"), not record.counts),
        )
        if applies
    ]


def fail_lines(record: PieceRecord) -> list[str]:
    if isinstance(record, Measurement):
        each = record.part.further_named(record.feature)
        limits = "" if each.is_attribute else f" ({_(each.limit_text)})"
        return [f"{record.feature} {_(record.value_text)}{limits}"]
    return verdict_lines(record)[:1] if isinstance(record, Record) else []
