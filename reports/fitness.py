"""A fitness review and a wear study in words."""

from collections.abc import Sequence

from reportlab.graphics.shapes import Drawing

from reports.charts.statistics import series_chart
from reports.wording import Facts, sentence, span
from tolerances.characteristics import ROLLED
from tolerances.fitness.application import Application
from tolerances.fitness.duty import format_stress, format_torque
from tolerances.fitness.molding import MoldFigures
from tolerances.fitness.review import Review
from tolerances.fitness.wear import WORN, WearLine
from tolerances.units import Unit, format_length, from_mm

ESTIMATES_ONLY = "These figures are estimates. They never change a verdict."
ESTIMATE_HEADINGS = ("Method and its range", "Stress", "Allowable", "Ratio", "Safe torque", "Notes")
WEAR_HEADINGS = (
    "Gear",
    "Characteristic",
    "Change so far",
    "Rate per million cycles",
    "Cycles left to the limit",
)


INPUT_HEADINGS = ("Input", "Value", "Unit")
_LENGTHS = ("tooth_thickness", "center_distance", "total_composite", "rack_tip_radius")


def _unit_of(name: str, units: Unit) -> str:
    inch = units == "in"
    if name in _LENGTHS or name.endswith(("_diameter", "_width")):
        return units
    if name == "modulus" or name.endswith("_stress"):
        return "psi" if inch else "MPa"
    if name.endswith("expansion"):
        return "µm/(m·K)"
    by_name = {"torque": "lb·in" if inch else "N·m", "power": "hp" if inch else "kW", "speed": "rpm"}
    return (by_name | {"coldest": "°C", "hottest": "°C", "housing_area": "m²"}).get(name, "")


def _input_text(value: object) -> str:
    if isinstance(value, dict):
        return f"{value['min']:g} to {value['max']:g}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.12g}" if isinstance(value, float) else str(value)


def input_rows(application: Application, units: Unit) -> list[tuple[str, ...]]:
    """What the user gave, so that a reader can check the figures."""
    keys = application.model_dump(exclude_defaults=True)
    tables = {"Mate's ": keys.pop("mate", {}), "BS 6168 ": keys.pop("bs6168", {})}
    return [
        (sentence(prefix + name.replace("_", " ")), _input_text(value), _unit_of(name, units))
        for prefix, table in ({"": keys} | tables).items()
        for name, value in table.items()
    ]


def mesh_facts(review: Review, units: Unit) -> Facts:
    mesh, sizes = review.mesh, review.sizes
    if mesh is None or sizes is None:
        return [("Not checked", review.no_mesh)]
    backlash = f"{format_length(mesh.least_backlash, units)} at {mesh.tightest_at:g} °C"
    ratio = f"{mesh.least_contact_ratio:.2f} at {mesh.loosest_at:g} °C"
    if mesh.overlap_ratio:
        ratio += f", and {mesh.overlap_ratio:.2f} of helical overlap"
    gaps = mesh.least_contact_ratio + (mesh.overlap_ratio or 0) < 1
    facts = [
        ("Sizes from", sizes.source),
        ("Tooth thickness", span(sizes.thinnest, sizes.thickest, units)),
        ("Total composite error", format_length(sizes.total_composite, units)),
        ("Least backlash", backlash + (": the gears BIND" if mesh.binds else ": the gears do not bind")),
        ("Least contact ratio", f"{ratio}: the mesh LOSES CONTACT between teeth" if gaps else ratio),
        ("Operating pressure angle", f"{mesh.operating_pressure_angle:.2f}°"),
    ]
    if mesh.contact_stress_mpa is not None:
        facts.append(("Hertz stress", format_stress(mesh.contact_stress_mpa, units)))
    return facts + [("Note", note) for note in mesh.notes]


def estimate_rows(review: Review, units: Unit) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for each in review.estimates:
        numbers = ["–"] * 4
        if each.stress_mpa and each.allowable_mpa and each.safe_torque_nm:
            numbers = [
                format_stress(each.stress_mpa, units),
                format_stress(each.allowable_mpa, units),
                f"{each.ratio:.2f} (needs {each.least_ratio:g})",
                format_torque(each.safe_torque_nm, units),
            ]
        rows.append((f"{each.method}. {each.range}", *numbers, " ".join(each.notes)))
    return rows


def mold_facts(figures: MoldFigures, units: Unit) -> Facts:
    facts = []
    for name, value in figures:
        if name == "uncorrected_pressure_angle" and value is not None:
            minutes, seconds = divmod(round(value * 3600), 60)
            facts.append(
                (
                    "Pressure angle from an uncorrected cavity",
                    f"{minutes // 60}°{minutes % 60:02}′{seconds:02}″",
                )
            )
        elif value is not None:
            label = "Tip diameter band that the thickness band needs" if name == "tip_diameter_band" else name
            facts.append((label.replace("_", " ").capitalize(), format_length(value, units)))
    if figures.pitch_diameter is None:
        facts.append(("Diameters", "not worked out for this kind of gear"))
    return facts


def wear_rows(lines: Sequence[WearLine], units: Unit) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for line in lines:
        rate = "needs three stages" if line.rate is None else f"{from_mm(line.rate, units):+.2g} {units}"
        left = (
            "–" if line.cycles_left is None else f"about {float(f'{line.cycles_left / 1e6:.2g}'):,g} million"
        )
        rows.append(
            (
                line.gear,
                ROLLED[line.characteristic].title,
                format_length(line.changes[-1], units, signed=True),
                rate,
                left,
            )
        )
    return rows


def wear_charts(lines: Sequence[WearLine], units: Unit) -> list[Drawing]:
    charts = []
    for name in WORN:
        series = {
            line.gear: (
                [cycles / 1e6 for cycles in line.cycles],
                [from_mm(each, units) for each in line.changes],
            )
            for line in lines
            if line.characteristic == name
        }
        if series:
            charts.append(
                series_chart(
                    series, f"{ROLLED[name].title}: change net of the control, {units}", "Million cycles"
                )
            )
    return charts
