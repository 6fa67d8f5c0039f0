"""Every characteristic is declared once. Tables, charts, studies and exports loop over these."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

CharacteristicKind = Literal["length", "angle", "mass", "number", "attribute"]
Family = Literal["normal", "lognormal", "rayleigh"]


@dataclass(frozen=True)
class Characteristic:
    """Values and limits are as stored: lengths in mm. `scale` turns them into `unit`."""

    name: str
    title: str
    short_title: str = ""  # on the station's screen
    kind: CharacteristicKind = "length"
    rolled: bool = False
    # Fixed beforehand: picking the family by a test of fit goes wrong most of the time. None is not charted.
    distribution: Family | None = "normal"
    qdas_code: int | None = None
    has_two_ends: bool = False  # a roll gives its lowest and its highest value, and both must fit
    in_lists: bool = True  # it has a column wherever pieces are listed

    # The rest comes from the drawing.
    feature: str = ""  # what its records are filed under: the rolled feature, or else its own name
    low: float | None = None
    high: float | None = None
    nominal: float | None = None
    origin: str = "drawing"
    source: str = "drawing"  # the origin, without how sure it is
    balloon: str = ""
    unit: str = ""
    scale: float = 1.0
    places: int = 4  # that a measured value shows: one more than a drawing prints
    equipment: str = ""
    sample_size: int | None = None
    defects: tuple[str, ...] = ()

    @property
    def is_attribute(self) -> bool:
        return self.kind == "attribute"

    @property
    def is_judged(self) -> bool:
        return self.is_attribute or self.low is not None or self.high is not None

    @property
    def has_natural_zero(self) -> bool:
        return self.rolled and not self.has_two_ends

    @property
    def tolerance(self) -> float | None:
        if self.high is None:
            return None
        return self.high - (self.low or 0.0)

    @property
    def full_title(self) -> str:
        return f"{self.feature}: {self.title}" if self.rolled and self.feature else self.title

    def number(self, value: float) -> str:
        return f"{value * self.scale:z.{self.places}f}"

    def with_unit(self, text: str) -> str:
        return f"{text}°" if self.unit == "°" else f"{text} {self.unit}".rstrip()

    def text(self, value: float) -> str:
        return self.with_unit(self.number(value))

    def range_text(self, values: list[float]) -> str:
        ends = dict.fromkeys(self.number(end) for end in (min(values), max(values)))
        return self.with_unit(" to ".join(ends))

    @property
    def limit_text(self) -> str:
        if self.is_attribute:
            return "good"
        # Without the last place, when that is a zero that the drawing does not print.
        low, high = (
            "" if end is None else self.number(end).removesuffix("0").removesuffix(".")
            for end in (self.low, self.high)
        )
        if low and high:
            return self.with_unit(f"{low} to {high}")
        if low or high:
            return self.with_unit(f"min {low}" if low else f"max {high}")
        return "none"


ROLLED = {
    each.name: each
    for each in (
        Characteristic(
            "total_composite", "Total composite error", "Total error", rolled=True, distribution="lognormal",
            qdas_code=670,
        ),
        Characteristic(
            "tooth_to_tooth", "Tooth-to-tooth error", "Tooth-to-tooth", rolled=True, distribution="lognormal",
            qdas_code=671,
        ),
        Characteristic("testing_radius", "Testing radius", "Testing radius", rolled=True, has_two_ends=True),
        Characteristic(
            "runout", "Runout", "Runout", rolled=True, distribution="rayleigh", qdas_code=672, in_lists=False
        ),
        Characteristic("nick_height", "Nick height", "Nick", rolled=True, distribution=None, in_lists=False),
    )
}  # fmt: skip
CHARTED = tuple(name for name, each in ROLLED.items() if each.distribution)


def places_in(value: float) -> int:
    """
    >>> places_in(0.2495), places_in(12.0)
    (4, 0)
    """
    return max(0, -int(Decimal(f"{value:.10g}").normalize().as_tuple().exponent))
