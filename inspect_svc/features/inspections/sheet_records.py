"""Judge what a sheet gives of one gear: a measurement, or another tester's results."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from inspect_svc.features.benches.queries import check_gear_fault
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import equipment_named, unfit_sentences
from inspect_svc.features.inspections.measuring import gauge_for
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.parts.queries import PartRevision
from inspect_svc.features.records.new_records import new_record
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.version import VERSION
from instruments.files.results.series_values import SheetValue
from tolerances.characteristics import Characteristic
from tolerances.days import hours_between
from tolerances.errors import InputError
from tolerances.measurement import Measurement, Observed, judge_observed, worst_first
from tolerances.plausibility import require_possible
from tolerances.record import PieceRecord, Record
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.reported import Reported


def _in_mm(values: list[SheetValue]) -> list[float]:
    return [round(each.value / each.characteristic.scale, 10) for each in values if each.value is not None]


@dataclass
class SheetJudge:
    view: Reader
    lot: Entry[Lot]
    revision: PartRevision
    gauge: str  # that measured all for which the part names none

    def __post_init__(self) -> None:
        self._gauges: dict[str, tuple[Entry[Equipment] | None, tuple[str, ...]]] = {}

    def _gauge(self, each: Characteristic) -> tuple[Entry[Equipment] | None, tuple[str, ...]]:
        """Give a characteristic's gauge, and why it is not fit."""
        if each.feature not in self._gauges:
            if each.rolled and not self.gauge:
                raise InputError("Another tester's results must name that tester. Choose it as the gauge.")
            has_its_own = each.is_attribute or self.view.named(Equipment, each.equipment)
            gauge = (
                equipment_named(self.view, "gauge", self.gauge)
                if each.rolled
                else gauge_for(self.view, "" if has_its_own else self.gauge, each)
            )
            self._gauges[each.feature] = (
                gauge,
                unfit_sentences(self.view, [gauge] if gauge else [], self.view.now),
            )
        return self._gauges[each.feature]

    def record(
        self, values: list[SheetValue], measured_at: datetime, sheet_sha256: str, **fields: Any
    ) -> PieceRecord:
        """`values` are all of one feature or further characteristic. `fields` are further fields of the record."""
        molded_at, each = self.lot.doc.molded_at, values[0].characteristic
        hours = max(0.0, round(hours_between(molded_at, measured_at), 4)) if molded_at else None
        gauge, unfit = self._gauge(each)
        fields |= {
            "at": self.view.now,
            "revision_id": self.revision.id,
            "lot": self.lot.named,
            "gauge": gauge and gauge.named,
        }
        fields["simulated"] = any(value.origin.simulated for value in values)
        if gauge and each.rolled:
            due = check_gear_fault(self.view, None, gauge.subject, self.view.now)
            conditions = Conditions(
                hours_since_molding=hours,
                uncertainty=gauge.doc.uncertainty,
                unfit_equipment=unfit,
                check_gear=due,
            )
            return self._reported(values, conditions, sheet_sha256, fields)
        numbers = worst_first(each, _in_mm(values))
        bad = [value for value in values if value.good is False]
        observed = Observed(
            value=numbers[0] if numbers else None,
            others=tuple(numbers[1:]),
            good=not bad if each.is_attribute else None,
            defect=next((value.defect for value in bad if value.defect), ""),
            step=gauge.doc.step if gauge else None,
            hours_since_molding=hours,
            unfit_equipment=unfit,
        )
        verdict, reason = judge_observed(each, observed)
        return Measurement(
            software=VERSION,
            part=self.revision.part,
            feature=each.name,
            observed=observed,
            result=verdict,
            reason=reason,
            origin="file",
            sheet_sha256=None if each.is_attribute else sheet_sha256,
            **fields,
        )

    def _reported(
        self, values: list[SheetValue], conditions: Conditions, sheet_sha256: str, fields: dict[str, Any]
    ) -> Record:
        found: dict[str, Any] = {}
        for each in {value.characteristic for value in values}:
            own = _in_mm([value for value in values if value.characteristic == each])
            found[each.name] = tuple(sorted(own)) if each.has_two_ends else max(own)
        feature = self.revision.feature(values[0].characteristic.feature)
        reported = Reported(sheet_sha256=sheet_sha256, **found)
        return require_possible(
            new_record(self.revision.part, feature, reported, conditions, "file", **fields)
        )
