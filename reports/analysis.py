"""A roll's further analysis, in words."""

from reports.wording import Facts
from tolerances.rolling.analysis import Analysis, Errors
from tolerances.units import Unit, format_length


def _both(errors: Errors, units: Unit) -> str:
    total, tooth = (format_length(each, units) for each in (errors.total_composite, errors.tooth_to_tooth))
    return f"total {total}, tooth-to-tooth {tooth}"


def analysis_facts(analysis: Analysis, units: Unit) -> Facts:
    facts = []
    if analysis.without_nicks:
        facts.append(("Without nicks", f"{_both(analysis.without_nicks, units)} (for information)"))
    if turns := analysis.over_turns:
        facts.append((f"Mean of {len(turns.each)} turns", _both(turns.mean, units)))
        facts.append(("Spread of the turns", _both(turns.spread, units)))
    return facts
