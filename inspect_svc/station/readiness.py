"""Find what keeps any gear from passing at a station, before one is rolled."""

from inspect_svc.features.inspections.roll_setup import Setup
from tolerances.rolling.judging.decision import lacks_uncertainty
from tolerances.rolling.judging.validity import coarse_gauge


def hindrances(setup: Setup, dial: bool) -> list[str]:
    """List what keeps any gear from passing, as the codes that an invalid roll would give."""
    limits = setup.feature.limits
    conditions = setup.conditions
    step = setup.gauge.doc.step if setup.gauge else None
    found = {
        "unfit_equipment": conditions.unfit_equipment,
        "check_due": conditions.check_gear == "due",
        "check_out": conditions.check_gear == "out",
        "no_size": limits.testing_radius and conditions.judge_size and conditions.zero is None,
        "no_uncertainty": lacks_uncertainty(limits, conditions),
        "coarse_gauge": coarse_gauge(setup.feature, step or 0.0),
        "not_measured": dial and (limits.needs_proof or limits.runout or limits.nick_height),
    }
    return [code for code, applies in found.items() if applies]
