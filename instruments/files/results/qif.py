"""QIF results: XML in which each MeasurementResults is a piece."""

import io
import math
import re
from collections.abc import Iterator
from itertools import islice
from xml.etree.ElementTree import Element, ParseError

from instruments.files.results.long_table import Entry, as_cell, long_table
from instruments.files.source import check_size
from instruments.files.table import Table
from instruments.files.units import DEGREES_PER, MM_PER
from instruments.files.xml import ended_elements
from tolerances.errors import InputError
from tolerances.units import GRAMS_PER

LARGEST_QIF = 30_000_000  # bytes
_MOST_ELEMENTS = 600_000
_RESULT = re.compile(r"(\w+)Characteristic(?:Measurement|Actual)")
# Of each quantity: what its SI unit holds of ours, and the units that are known by name.
_QUANTITIES = {
    "Linear": (1000.0, MM_PER),
    "Angular": (DEGREES_PER["rad"], DEGREES_PER),
    "Mass": (1000.0, GRAMS_PER),
}


def is_xml(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!DOCTYPE|!--|(\w+:)?QIFDocument)", text))


def _text(element: Element | None, *paths: str) -> str:
    found = (element.findtext(path, "").strip() for path in paths if element is not None)
    return next(filter(None, found), "")


def _root(text: str) -> Element:
    # It is decoded already, whatever encoding it declares.
    data = re.sub(r"^\s*<\?xml[^>]*>", "", text).encode(errors="replace")
    check_size(len(data), LARGEST_QIF)
    try:
        for element, _ in ended_elements(io.BytesIO(data), _MOST_ELEMENTS):
            element.tag = element.tag.rpartition("}")[2]
    except InputError:
        raise
    except (ParseError, ValueError) as error:
        raise InputError(
            f"its XML is damaged, or defines entities ({str(error)[:60]}). Export it again."
        ) from None
    if element.tag != "QIFDocument":
        raise InputError("it is XML, and not QIF. Export the results as QIF, Q-DAS or a table.")
    return element


def _quantity(kind: str) -> str | None:
    if re.search("Angle|Angular$|AngularCoordinate", kind):
        return "Angular"
    if kind.startswith("UserDefined"):
        return next((name for name in _QUANTITIES if kind.endswith(name)), None)
    return "Linear"


class _Document:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.by_id = {each.get("id"): each for each in root.iter() if each.get("id")}
        self.units = list(islice(root.iterfind("FileUnits/*/*"), 100))
        # Characteristics have the units of the drawing (PMI), if the file gives those apart.
        primary = islice(root.iterfind("FileUnits/PrimaryUnits/*"), 100)
        self.primary = sorted(primary, key=lambda each: not each.tag.startswith("PMI"))
        self.date = _text(
            root, "Results/InspectionTraceability/InspectionStart", "Results/*/ReportPreparationDate"
        )

    def follow(self, element: Element | None, path: str) -> Element | None:
        return self.by_id.get(_text(element, path))

    def unit(self, quantity: str, value: Element | None) -> tuple[str, float]:
        """Give a value's unit by a name that is known here, and what turns the value into that."""
        in_ours, known = _QUANTITIES[quantity]
        own = None if value is None else value.get(f"{quantity.lower()}Unit")
        if own:
            declared = [each for each in self.units if _text(each, "UnitName") == own]
            if not declared:
                raise InputError(f"a value is in {own[:20]!r}, which its FileUnits lack. Export it again.")
        else:
            declared = [each for each in self.primary if each.tag.removeprefix("PMI") == f"{quantity}Unit"]
        factor = _text(declared[0], "UnitConversion/Factor") if declared else ""
        name = _text(declared[0], "UnitName").lower() if declared else ""
        name = {"inch": "in", "degree": "deg", "millimeter": "mm"}.get(name, name)
        size = float(as_cell(factor, 1)) * in_ours if factor else known.get(name, in_ours)
        same = (each for each, its in known.items() if math.isclose(its, size, rel_tol=1e-6))
        return next(((each, 1.0) for each in same), (next(iter(known)), size))

    def _limits(self, kind: str, nominal: Element | None) -> dict[str, Element | None]:
        definition = self.follow(nominal, "CharacteristicDefinitionId")
        found = {"Nominal": None if nominal is None else nominal.find("TargetValue")}
        if definition is None:
            return found
        tolerance = definition.find("Tolerance")
        if tolerance is None:
            # A point's profile is signed, within half of the zone.
            return found | (
                {} if kind == "PointProfile" else {"Upper limit": definition.find("ToleranceValue")}
            )
        word = "limit" if _text(tolerance, "DefinedAsLimit") in ("true", "1") else "tolerance"
        shared = self.follow(tolerance, "DefinitionId")
        ends = tolerance if shared is None else shared
        return found | {f"Lower {word}": ends.find("MinValue"), f"Upper {word}": ends.find("MaxValue")}

    def described(self, result: Element, kind: str, line: int, unit: str, size: float) -> dict[str, str]:
        """Give the name of a result's characteristic, and its limits in the result's unit."""
        item = self.follow(result, "CharacteristicItemId")
        if item is None:
            raise InputError(
                f"its result {line} is of a characteristic that it does not describe. Export it whole."
            )
        nominal, quantity = self.follow(item, "CharacteristicNominalId"), _quantity(kind)
        names = ("Name", "CharacteristicDesignator/Designator", "KeyCharacteristic/Designator")
        cells = {
            "Characteristic": _text(item, *names) or _text(nominal, *names) or f"{kind} {item.get('id')}"
        }
        for heading, limit in self._limits(kind, nominal).items():
            if limit is not None and (limit.text or "").strip():
                factor = 1.0
                if quantity:
                    own, own_size = self.unit(quantity, limit)
                    factor = own_size * _QUANTITIES[quantity][1][own] / _QUANTITIES[quantity][1][unit]
                cells[heading] = as_cell(str(float(as_cell(limit.text or "", line)) * factor), line)
        zone = _text(self.follow(nominal, "CharacteristicDefinitionId"), "ToleranceValue")
        if kind == "PointProfile" and zone:
            half = float(as_cell(zone, line)) * size / 2
            cells |= {"Lower limit": str(-half), "Upper limit": str(half)}
        return cells

    def of_piece(self, piece: Element, unnamed: str) -> dict[str, str]:
        component = self.follow(piece, "ActualComponentIds/Id")
        return {
            "Serial": _text(component, "SerialNumber", "Traceability/SampleNumber") or unnamed,
            "Lot": _text(component, "Traceability/LotNumber"),
            "Date": _text(piece, "InspectionTraceability/InspectionStart", ".//TimeStamp") or self.date,
        }

    def entries(self) -> Iterator[Entry]:
        """A result's id stands for its line."""
        pieces = self.root.findall("*//MeasurementResults")
        for place, piece in enumerate(pieces, 1):
            about = self.of_piece(piece, str(place) if len(pieces) > 1 else "")
            for result in piece.iterfind("MeasuredCharacteristics/*/*"):
                if named := _RESULT.fullmatch(result.tag):
                    yield from self._of_result(result, named[1], about)

    def _of_result(self, result: Element, kind: str, about: dict[str, str]) -> Iterator[Entry]:
        line = int(found[0]) if (found := re.fullmatch("[0-9]{1,9}", result.get("id", ""))) else 0
        status = {"PASS": "pass", "FAIL": "fail"}.get(_text(result, "Status/CharacteristicStatusEnum"), "")
        values = [each for name in ("Value", "MinValue", "MaxValue") for each in result.findall(name)]
        quantity = _quantity(kind)
        if kind == "UserDefinedAttribute" or not values:
            yield line, about | self.described(result, "UserDefined", line, "", 1) | {"Value": status}
            return
        for value in values:
            unit, size = self.unit(quantity, value) if quantity else (value.get("unitName", ""), 1.0)
            number = as_cell(str(float(as_cell(value.text or "", line)) * size), line)
            cells = {"Value": number, "Unit": unit, "Status": status}
            yield line, about | self.described(result, kind, line, unit, size) | cells


def qif_table(text: str) -> Table:
    return long_table(_Document(_root(text)).entries())
