"""The limits in force on one feature, each with where it came from."""

from typing import Literal, Self

from tolerances.gear import Master
from tolerances.kinds import Cylindrical
from tolerances.model import Length, Model, added
from tolerances.standards.standard import Allowance, Certainty, Standard
from tolerances.units import Unit, as_drawn

LimitCertainty = Certainty | Literal["as drawn"]
DecisionRule = Literal["simple", "ilac-g8", "iso-14253"]

UNCHECKED_ADVICE = "confirm against the standard or the drawing"


class Limit(Model):
    min: Length | None = None
    max: Length
    source: str = "drawing"
    certainty: LimitCertainty = "as drawn"

    @classmethod
    def of_grade(cls, allowance: Allowance, standard: Standard, grade: str) -> Self:
        return cls(max=allowance.value, source=standard.cite(grade), certainty=allowance.certainty)

    @property
    def origin(self) -> str:
        """Tell a person where the limit came from, and how sure that is."""
        if self.certainty == "as drawn":
            return self.source
        advice = f": {UNCHECKED_ADVICE}" if self.certainty == "unchecked" else ""
        return f"{self.source} ({self.certainty}{advice})"


class Limits(Model):
    """A characteristic without a limit is reported and not judged. `center_distance` is for set-up only."""

    total_composite: Limit | None = None
    tooth_to_tooth: Limit | None = None
    testing_radius: Limit | None = None
    runout: Limit | None = None
    nick_height: Limit | None = None
    center_distance: Limit | None = None
    removes_eccentricity: bool = False
    decision_rule: DecisionRule = "simple"
    uncertainty: Length | None = None  # expanded, k = 2
    needs_proof: bool = added(False)  # nobody's word may stand for a whole turn


RULE_TITLES: dict[DecisionRule, str] = {
    "simple": "Simple acceptance, no guard band",
    "ilac-g8": "Guarded acceptance, w = U (ILAC G8)",
    "iso-14253": "Guarded acceptance, w = 1.645 u (ISO 14253-1)",
}


def size_limits(
    gear: Cylindrical, thickness: tuple[float, float], master: Master, total: Limit | None, units: Unit
) -> tuple[Limit, Limit]:
    """Tight-mesh center distance and testing radius, from the thickness band and the total tolerance."""
    near, far = sorted(gear.tight_distance(each, master) for each in thickness)
    half = total.max / 2 if total else 0.0
    offset = gear.radius_offset(master)
    source = "drawing's tooth thickness"
    distance = Limit(min=as_drawn(near, units), max=as_drawn(far, units), source=source)
    radius = Limit(
        min=as_drawn(near - half + offset, units),
        max=as_drawn(far + half + offset, units),
        source=source if total is None or total.source == "drawing" else f"{source} and {total.source}",
        certainty=total.certainty if total else "as drawn",
    )
    return distance, radius
