"""The whole, unchanging record of one inspection. Every page, JSON document and PDF is made from it."""

from typing import Annotated, Literal
from uuid import UUID

from pydantic import AwareDatetime, Field

from tolerances.characteristics import ROLLED
from tolerances.feature import Feature
from tolerances.geometry import gear_in_mm, in_mm, master_in_mm, thickness_band
from tolerances.limits import Limits
from tolerances.model import Length, Line, Model, Name, Note, added
from tolerances.part import Part
from tolerances.rolling.conditions import Conditions, DialReadings
from tolerances.rolling.evaluation import Evaluation, Radius, Verdict
from tolerances.rolling.reported import Reported
from tolerances.standards import find_standard

Origin = Literal["gauge", "file", "api", "hand"]
Piece = Annotated[int, Field(ge=1, le=10_000_000)]
Cavity = Annotated[int, Field(ge=1, le=256)]


class Named(Model):
    """Something that a record points at, and what it was called at the time."""

    id: UUID
    name: Line


class BenchSetting(Model):
    """The setting with gauge blocks that gave the zero."""

    id: UUID
    at: AwareDatetime
    expires: AwareDatetime
    zero: Length
    invert: bool
    gain: float
    blocks: Named | None = None
    test_load: float | None = added(None)  # N


class StudyStep(Model):
    """The place of a roll in a gauge study, a wear study or a bench check; or a roll of a check gear."""

    id: UUID
    gear: Name
    appraiser: Line = ""
    trial: Annotated[int, Field(ge=1, le=100)] = 1
    cycles: Annotated[int, Field(ge=0, le=10**12)] = 0
    # gearqc fills these in.
    kind: Literal["bench_check", "check_gear"] | None = added(None)
    within: bool | None = added(None)  # of a check gear that has limits


class Shot(Model):
    """The check of a run that a piece belongs to. Its pieces are numbered in the order of `cavities`."""

    id: UUID
    run: Named
    cavities: tuple[Cavity, ...]  # that were open, with those in turn first
    rechecks: UUID | None = None  # the hot shot whose pieces these are
    in_full: tuple[str, ...] = ()  # characteristics that have failed, so every cavity must give them
    in_turn: Cavity | None = added(None)  # how many of the cavities it asks for, if not all
    not_due: tuple[str, ...] = added(())  # features and characteristics that it does not ask for


FlagCode = Literal[
    "late",
    "surplus",
    "duplicate",
    "renumbered",
    "superseded",
    "verdict_differs",
    "unfit_equipment",
    "clock",
    "retired",
    "unheard",
]


class Flag(Model):
    """What was found when the record was filed."""

    code: FlagCode
    message: Note


class PieceRecord(Model):
    """What a roll's record and a measurement's share. Lengths are mm, except inside `part`."""

    format: Literal[1] = 1
    id: UUID
    at: AwareDatetime
    software: Line
    part: Part
    revision_id: UUID | None = None
    feature: Line = ""  # the one that was rolled, or the characteristic that was measured
    origin: Origin
    source: Line = ""  # the file's name, or the protocol
    simulated: bool = False
    gauge: Named | None = None
    station: Named | None = None
    operator: Named | None = None
    lot: Named | None = None
    piece: Piece | None = None
    cavity: Cavity | None = None
    study: StudyStep | None = None
    serial: Line = ""  # ties together the features of a compound gear outside a lot
    replaces: UUID | None = None  # the earlier record of this piece, or the one that this corrects
    note: Note = ""  # why it replaces that one
    flags: tuple[Flag, ...] = ()
    shot: Shot | None = added(None)
    returned: Named | None = added(None)  # a gear that came back: its nonconformance report, named by its lot

    @property
    def verdict(self) -> Verdict:
        raise NotImplementedError

    @property
    def provisional(self) -> bool:
        """Whether it was made before the part's wait after molding was over."""
        raise NotImplementedError

    @property
    def fingerprint(self) -> str | None:
        """The same for two records that were made from the same data."""
        raise NotImplementedError

    @property
    def cause(self) -> str | None:
        """Why it failed, in a few words that are the same for like fails."""
        raise NotImplementedError

    def values_of(self, name: str) -> list[float]:
        """Each value of this characteristic that is held against its limits."""
        raise NotImplementedError

    def verdict_on(self, name: str) -> Verdict | None:
        raise NotImplementedError

    @property
    def counts(self) -> bool:
        """Whether it may count toward its lot."""
        return all(flag.code in ("renumbered", "superseded", "clock", "unheard") for flag in self.flags)

    @property
    def title(self) -> str:
        """The part, as people name it."""
        return ", ".join(filter(None, (self.part.title, self.feature)))


class Record(PieceRecord):
    """A roll. Its readings lie beside it, and `readings_sha256` binds them."""

    limits: Limits
    conditions: Conditions
    evaluation: Evaluation
    readings: Annotated[int, Field(ge=0)] = 0
    readings_sha256: Line | None = None
    dial: DialReadings | None = None  # entered by hand, in place of a trace
    reported: Reported | None = added(None)  # by another tester, in place of a trace
    master: Named | None = None
    setting: BenchSetting | None = None

    @property
    def verdict(self) -> Verdict:
        return self.evaluation.verdict

    @property
    def provisional(self) -> bool:
        return self.evaluation.provisional

    @property
    def fingerprint(self) -> str | None:
        return self.reported.sheet_sha256 if self.reported else self.readings_sha256

    @property
    def cause(self) -> str | None:
        failed = self.evaluation.failed
        if self.verdict != "fail" or not failed:
            return None
        title, finding = ROLLED[failed[0]].title, self.evaluation.likely_cause
        return f"{title}: {finding.kind.replace('_', ' ')}" if finding else title

    def values_of(self, name: str) -> list[float]:
        judged = self.evaluation.characteristics[name]
        values = (judged.low, judged.high) if isinstance(judged, Radius) else (judged.value,)
        return [value for value in values if value is not None]

    def verdict_on(self, name: str) -> Verdict | None:
        return self.evaluation.characteristics[name].verdict

    def charted_value(self, name: str) -> float | None:
        """Give the value for a control chart. Only a whole, sound roll has one."""
        if not (self.evaluation.is_whole or self.dial):
            return None
        judged = self.evaluation.characteristics[name]
        return judged.mean if isinstance(judged, Radius) else judged.value

    def judged_feature(self) -> Feature:
        """The feature with the limits that were in force, even if today's rules would refuse the part."""
        data, units = self.part.data_of(self.feature), self.part.units
        gear = gear_in_mm(data.gear, units, data.master)
        return Feature(
            gear=gear,
            master=master_in_mm(data.master, units),
            limits=self.limits,
            units=units,
            name=data.name,
            thickness=thickness_band(data.gear, gear, units),
            pin_diameter=in_mm(data.gear.pin_diameter, units),
            span_teeth=data.gear.span_teeth,
            standard=find_standard(data.quality.standard).key if data.quality.standard else None,
            actual_sizes=data.quality.actual_sizes,
            expansion=self.part.material.expansion,
            gates=self.part.mold.gates,
            shrinkage=self.part.mold.shrinkage,
            wait_hours=self.part.mold.wait_hours,
            take_out_master=data.quality.take_out_master,
            test_load=data.quality.test_load,
        )
