"""Single sampling plans, and how likely each is to accept a lot."""

import bisect
import math
from typing import Literal

from tolerances.errors import InputError
from tolerances.model import Model
from tolerances.quality.tables import AQLS, C0, LETTERS, LEVELS, LOT_BANDS, Z14

Scheme = Literal["z1.4", "c0", "fixed", "all"]
Severity = Literal["normal", "tightened", "reduced"]

LARGEST_LOT = 10_000_000


class Plan(Model):
    """Accept with `accept` or fewer nonconforming pieces; reject with `reject` or more."""

    scheme: Scheme
    lot_size: int
    sample_size: int
    accept: int
    reject: int
    aql: str | None = None
    level: str | None = None
    severity: Severity | None = None
    code_letter: str | None = None

    @property
    def title(self) -> str:
        return {
            "z1.4": f"ANSI/ASQ Z1.4, level {self.level}, {self.severity}, AQL {self.aql}",
            "c0": f"c=0 (Squeglia, pre-2008 table), AQL {self.aql}",
            "fixed": "Fixed sample",
            "all": "Every piece",
        }[self.scheme]

    def may_accept_more_than(self, other: "Plan") -> bool:
        """Whether some run of pieces is accepted by this plan, and not by the other.

        A plan accepts once so many good pieces have come before `reject` bad ones. So it is easier, for some share
        of bad pieces, just if it bears more bad ones or needs fewer good ones.
        """
        return self.reject > other.reject or self.sample_size - self.reject < other.sample_size - other.reject

    def chance_of_acceptance(self, share: float) -> float:
        """Give the binomial chance, for a process that makes this share of nonconforming pieces.

        >>> round(sampling_plan("fixed", 1000, sample_size=80, accept=2).chance_of_acceptance(0.01), 4)
        0.9534
        """
        from scipy.special import bdtr

        # On reduced inspection a count between accept and reject still accepts the lot.
        return float(bdtr(min(self.reject - 1, self.sample_size), self.sample_size, share))


def _aql_column(aql: str | float | None) -> int:
    try:
        value = float(str(aql).replace(",", ".").rstrip("% "))
        return next(column for column, each in enumerate(AQLS) if math.isclose(float(each), value))
    except (ValueError, StopIteration):
        raise InputError(f"The plan needs an AQL from the table. Use one of {', '.join(AQLS)}.") from None


def _level(written: str) -> str:
    bare = written.upper().replace(" ", "").replace("-", "")
    for level in LEVELS:
        if bare == level.replace("-", ""):
            return level
    raise InputError(f"{written[:20]!r} is not an inspection level. Use one of {', '.join(LEVELS)}.")


def sampling_plan(
    scheme: Scheme,
    lot_size: int,
    aql: str | float | None = None,
    *,
    level: str = "II",
    severity: Severity = "normal",
    sample_size: int | None = None,
    accept: int = 0,
) -> Plan:
    """The plan for one lot. `sample_size` is for a fixed sample; `accept` for that and for every piece."""
    if not 1 <= lot_size <= LARGEST_LOT:
        raise InputError(f"A lot has 1 to {LARGEST_LOT:,} pieces. Check the lot size.")
    band = bisect.bisect_left(LOT_BANDS, lot_size)
    if scheme == "z1.4":
        level, column = _level(level), _aql_column(aql)
        letter = LETTERS[band][LEVELS.index(level)]
        size, accept, *reject = map(int, Z14[severity][letter].split()[column].split(":"))
        return Plan(
            scheme=scheme,
            lot_size=lot_size,
            sample_size=min(size, lot_size),
            accept=accept,
            reject=reject[0] if reject else accept + 1,
            aql=AQLS[column],
            level=level,
            severity=severity,
            code_letter=letter,
        )
    if scheme == "c0":
        column = _aql_column(aql)
        cell = C0[band].split()[column]
        size = lot_size if cell == "ALL" else min(int(cell), lot_size)
        return Plan(scheme=scheme, lot_size=lot_size, sample_size=size, accept=0, reject=1, aql=AQLS[column])
    size = min(lot_size, lot_size if scheme == "all" else sample_size or 0)
    if size < 1:
        raise InputError("A fixed sample needs its size. Give one of 1 or more.")
    if not 0 <= accept < size:
        raise InputError(f"A sample of {size} cannot accept on {accept}. Give a number from 0 to {size - 1}.")
    return Plan(scheme=scheme, lot_size=lot_size, sample_size=size, accept=accept, reject=accept + 1)
