"""BS 6168 as Can and Tan give it, in Comparison of the Fatigue Life of PA 6 Gears: Eq. 2 to 4."""

from tolerances.feature import Feature
from tolerances.fitness.application import Application, Bs6168Factors
from tolerances.fitness.duty import Loading, stress_in_mpa
from tolerances.fitness.estimate import Method, Stresses, require

_NEEDED = ("form_factor", "contact_ratio_factor", "application_factor", "size_factor", "limit_stress")
_HOTTEST_DRY_NYLON = 90  # °C


def running_temperature(feature: Feature, application: Application, load: Loading) -> float | None:
    """Eq. 3 in °C, if the user gave its factors. Gear 1 is this gear."""
    factors, mate, gear = application.bs6168 or Bs6168Factors(), application.mate, feature.gear
    friction, k_a, k_b, k_m = factors.friction, factors.k_a, factors.k_b, factors.k_m
    if mate is None or friction is None or k_a is None or k_b is None or k_m is None:
        return None
    if k_b and not factors.housing_area:
        return None
    pinion, wheel = sorted((gear.teeth, mate.teeth))
    loss = 136 * (load.force * load.velocity / 1000) * friction * (1 + wheel / pinion) / (wheel + 5)
    teeth = 1.71e4 * k_a / ((load.face_width or 0) * gear.teeth * (load.velocity * gear.module) ** k_m)
    return float(application.hottest + loss * (teeth + 7.33 * k_b / (factors.housing_area or 1)) + 5)


def _stresses(feature: Feature, application: Application, load: Loading) -> Stresses:
    require(not feature.gear.helix_angle, "It covers spur gears only.")
    given = dict(application.bs6168 or Bs6168Factors())
    missing = [name for name in _NEEDED if given[name] is None]
    require(not missing, f"It needs these from your copy of the standard: {', '.join(missing)}.")
    form, contact, service, size, limit = (given[name] for name in _NEEDED)
    stress = load.force / ((load.face_width or 0) * feature.gear.module) * form * contact * service
    celsius = running_temperature(feature, application, load)
    note = "The running temperature needs the mate, friction, k_a, k_b, k_m and housing_area."
    if celsius is not None:
        note = f"The teeth run at about {celsius:.0f} °C: take the limit stress at that temperature."
        too_hot = celsius > _HOTTEST_DRY_NYLON and application.lubrication == "dry"
        require(
            not (too_hot and "nylon" in (application.resin or "")),
            "Dry nylon would run above its 90 °C limit.",
        )
    return Stresses(stress, stress_in_mpa(limit, feature.units) * size, least_ratio=1.25, notes=(note,))


METHOD = Method("BS 6168 (Can and Tan)", "Spur; the factors and the limit stress are yours", _stresses)
