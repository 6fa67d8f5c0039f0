"""The three pairs in Kapelevich, "Optimal Polymer Gear Design", Table 2. The masters are ours."""

from tolerances.fitness.roots.pair import working_pair
from tolerances.part import Part


def _part(teeth, pitch, thicknesses, tips, roots, solid, rounding, master_tip):
    gear, mate = (
        {
            "teeth": teeth[index],
            "tooth_thickness": {"min": thicknesses[index], "max": thicknesses[index]},
            "tip_diameter": tips[index],
            "root_diameter": roots[index],
            "rack_tip_radius": rounding,
            "face_width": (13, 12)[index],
        }
        for index in (0, 1)
    )
    load = {"center_distance": {"min": 66, "max": 66}, "face_width": 12, "torque": 10}
    return {
        "number": "K",
        "units": "mm",
        "gear": gear | pitch,
        "master": {"teeth": 40, "tooth_thickness": 1.5708 * pitch["module"], "tip_diameter": master_tip},
        "quality": {"total_composite": 0.03},
        "application": load | solid | {"mate": mate | solid | {"expansion": 0}},
    }


_STEEL, _PEEK = {"modulus": 200_000, "poisson": 0.29}, {"modulus": 3500, "poisson": 0.4}
STEEL = _part(
    (32, 56),
    {"module": 1.5, "pressure_angle": 20},
    (2.33, 2.33),
    (50.924, 86.925),
    (44.162, 80.162),
    _STEEL,
    0.45,
    63,
)
PLASTIC = _part(
    (24, 42),
    {"module": 2, "pressure_angle": 26},
    (3.487, 2.74),
    (53.195, 88.163),
    (43.468, 78.344),
    _PEEK,
    1,
    84,
)
ASYMMETRIC = _part(
    (24, 42),
    {"module": 2, "pressure_angle": 32, "coast_pressure_angle": 10},
    (3.49, 2.742),
    (53.655, 88.681),
    (42.936, 77.871),
    _PEEK,
    1,
    84,
)


def pair_of(keys):
    part = Part.model_validate(keys)
    return working_pair(part.features[0], part.data_of(None).application)
