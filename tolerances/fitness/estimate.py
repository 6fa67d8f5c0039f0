"""What every load-capacity method gives."""

from collections.abc import Callable
from dataclasses import dataclass

from tolerances.feature import Feature
from tolerances.fitness.application import Application
from tolerances.fitness.duty import Loading, loading_of
from tolerances.kinds import Bevel
from tolerances.model import Model


class NotApplicable(Exception):
    """The method is outside its range, or lacks something that only the user can supply."""


@dataclass(frozen=True)
class Stresses:
    working: float  # MPa
    allowable: float
    least_ratio: float = 1.0
    notes: tuple[str, ...] = ()


class Estimate(Model):
    """An estimate, never a verdict. Without numbers, `notes` says why."""

    method: str
    range: str
    stress_mpa: float | None = None
    allowable_mpa: float | None = None
    ratio: float | None = None  # allowable over working stress
    least_ratio: float | None = None
    safe_torque_nm: float | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Method:
    name: str
    range: str
    stresses: Callable[[Feature, Application, Loading], Stresses]
    takes_bevels: bool = False

    def estimate(self, feature: Feature, application: Application) -> Estimate:
        load = loading_of(feature, application)
        gear = feature.gear
        try:
            covered = gear.is_cylindrical or (self.takes_bevels and type(gear) is Bevel)
            require(covered, f"It does not cover a {gear.noun}.")
            require(
                load.torque and load.speed and load.face_width,
                "It needs torque or power, speed and face_width.",
            )
            found = self.stresses(feature, application, load)
        except NotApplicable as why:
            return Estimate(method=self.name, range=self.range, notes=(str(why),))
        ratio = found.allowable / found.working
        return Estimate(
            method=self.name,
            range=self.range,
            stress_mpa=found.working,
            allowable_mpa=found.allowable,
            ratio=ratio,
            least_ratio=found.least_ratio,
            safe_torque_nm=(load.torque or 0) * ratio / found.least_ratio,
            notes=found.notes,
        )


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise NotApplicable(otherwise)


def require_range(what: str, value: float, low: float, high: float, unit: str = "") -> None:
    require(
        low <= round(value, 6) <= high,
        f"Its tests cover {what} {low:,g} to {high:,g}{unit}; this is {value:,.4g}{unit}.",
    )


def tooth_system(feature: Feature, application: Application) -> str:
    """Which column of a form-factor table applies: "14.5", "20" or "stub"."""
    gear = feature.gear
    require(
        gear.coast_pressure_angle in (None, gear.pressure_angle),
        "It has no form factor for asymmetric teeth.",
    )
    require(gear.pressure_angle in (14.5, 20), "It has form factors for 14½° and 20° teeth only.")
    require(
        gear.pressure_angle == 20 or not application.stub_teeth, "It has no form factor for 14½° stub teeth."
    )
    return "stub" if application.stub_teeth else f"{gear.pressure_angle:g}"
