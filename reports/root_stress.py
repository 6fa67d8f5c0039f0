"""A finite-element study in words."""

from tolerances.fitness.duty import format_stress
from tolerances.fitness.roots.results import Design, RootStress, ToothStress
from tolerances.units import Unit, format_length

TITLE = "Root stress by finite elements"
IF_NOT_CLEAR = "Check the center_distance, and each gear's thickness, diameters and rack_tip_radius."
DESIGN_HEADINGS = ("New design", "Tooth thickness", "Tip diameter", "Root diameter")


def variants(found: RootStress) -> dict[str, ToothStress]:
    named = {"Generated fillet": found, "Best fillet": found.optimized, "New design": found.design}
    return {name: each for name, each in named.items() if each}


def stress_headings(found: RootStress) -> tuple[str, ...]:
    return ("", *variants(found))


def stress_rows(found: RootStress, units: Unit) -> list[tuple[str, ...]]:
    def stress(mpa: float, before: float) -> str:
        return format_stress(mpa, units) + ("" if mpa == before else f" ({100 * (mpa / before - 1):+z.0f} %)")

    def clearing(is_clear: bool, cut: float) -> str:
        if is_clear:
            return "yes"
        return f"NO: cut by {format_length(cut, units)}" if cut else "NO: they bind"

    def column(each: ToothStress) -> dict[str, str]:
        return {
            "Gear, one pair": stress(each.single_pair.gear_mpa, found.single_pair.gear_mpa),
            "Mate, one pair": stress(each.single_pair.mate_mpa, found.single_pair.mate_mpa),
            "Gear, load shared": stress(each.shared.gear_mpa, found.shared.gear_mpa),
            "Mate, load shared": stress(each.shared.mate_mpa, found.shared.mate_mpa),
            "Contact ratio": f"{each.contact_ratio:.2f}; loaded, {each.shared.contact_ratio:.2f}",
            "Clears the mate": clearing(each.clears_mate, each.mate_cut),
            "Clears the master": clearing(each.clears_master, each.master_cut),
        }

    columns = [column(each) for each in variants(found).values()]
    return [(name, *(each[name] for each in columns)) for name in columns[0]]


def design_rows(design: Design, units: Unit) -> list[tuple[str, ...]]:
    gears = {"Gear": design.gear, "Mate": design.mate, "Master": design.master}
    return [
        (name, *(format_length(size, units) if size else "–" for size in vars(each).values()))
        for name, each in gears.items()
    ]


def stress_notes(found: RootStress, units: Unit) -> list[str]:
    thickness, distance = (
        format_length(each, units) for each in (found.tooth_thickness, found.center_distance)
    )
    notes = [f"For the thinnest teeth, {thickness}, at a center distance of {distance}.", *found.notes]
    if found.optimized:
        notes.append("The mate's best fillet clears this gear; its own master is not known.")
    if design := found.design:
        notes.append(
            f"The new design has a drive angle of {design.pressure_angle:.2f}° and a coast angle of "
            f"{design.coast_pressure_angle:.2f}°. It needs a new mate and a new master."
        )
    if found.best.mate_cut or found.best.master_cut:
        notes.append(f"A tip would strike a root. {IF_NOT_CLEAR}")
    return notes
