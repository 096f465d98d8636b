r"""Concrete columns in the standard fire.

The column's section is a square of 0.2 m. The gas of ISO 834 heats all four sides, by convection
and by radiation with an emissivity of 0.8. Find the temperature at the centre, in the middle of a
side and at a corner, each half hour for three hours. By symmetry, a quarter is modelled.

## Assumptions

The data and the published values come from a public transcription of SFPE S.02, not from its own
text. It gives no tolerance, so the limit of 2 K is our own.

## Derivation

The gas is at $T_g = T_0 + 345\log_{10}(8t + 1)$, with $t$ in minutes, and each side takes in

$$q = h\,(T_g - T) + \varepsilon\sigma\,(T_g^4 - T^4).$$

There is no closed form. Each mesh is compared with the one before, and the finest with the
published values.
"""

from collections.abc import Mapping, Sequence

from verify import Focus, Material, Model, Problem, Radiation, Table, case, given, shapes

from ._fire import HALF, MINUTES, half_hourly, standard_fire

TAGS = ["benchmark", "fire", "transient", "radiation", "nonlinear", "2d"]
DENSITY, SPECIFIC_HEAT = 2400, 1000
K_FALLING = Table(T=[0, 200, 1000], values=[1.5, 0.7, 0.5])


def column(
    concrete: Material, h: float, T_start: float, published: Mapping[str, Sequence[float]]
) -> Model:
    faces = [Focus(axis, HALF, 0.05) for axis in "xy"]  # radiation makes k/h a few millimetres
    problem = Problem(
        shapes.mirrored(shapes.rectangle(HALF, HALF, focus=faces), "x", "y"),
        concrete,
        [Radiation(side, 0.8, standard_fire(T_start), h) for side in ("right", "top")],
        T_initial=T_start,
        duration=60 * MINUTES[-1],
        scale="°C",
    )
    quantities = half_hourly(published)
    return Model(problem, None, quantities, elements=["Q2"], tolerance=5e-3, refine_time=False)


@case("sfpe-7", tags=TAGS, source="SFPE S.02, case 7")
def sfpe_7(h: float = given(10, "W/(m² K)")) -> Model:
    """SFPE case 7: a concrete column in the standard fire.

    Its properties are constant, and it starts at 0 °C.
    """
    published = {
        "centre": (9, 127, 315, 492, 640, 757),
        "side": (721, 873, 952, 1005, 1045, 1077),
        "corner": (809, 921, 984, 1028, 1062, 1089),
    }
    return column(Material(1, DENSITY, SPECIFIC_HEAT), h, 0, published)


@case("sfpe-8", tags=TAGS, source="SFPE S.02, case 8")
def sfpe_8(h: float = given(10, "W/(m² K)")) -> Model:
    """SFPE case 8: a concrete column whose conductivity falls as it heats.

    It starts at 0 °C. Its k is 1.5, 0.7 and 0.5 W/(m K) at 0, 200 and 1000 °C.
    """
    published = {
        "centre": (18, 99, 190, 300, 411, 512),
        "side": (743, 884, 958, 1008, 1046, 1077),
        "corner": (815, 923, 985, 1028, 1062, 1089),
    }
    return column(Material(K_FALLING, DENSITY, SPECIFIC_HEAT), h, 0, published)


@case("sfpe-13", tags=[*TAGS, "phase-change"], source="SFPE S.02, case 13")
def sfpe_13(h: float = given(10, "W/(m² K)")) -> Model:
    """SFPE case 13: a column of moist concrete.

    It has the conductivity of case 8, starts at 20 °C, and holds 50 kg/m³ of water. That evaporates
    evenly between 100 and 120 °C, which more than triples the specific heat there.
    """
    water = 50 / DENSITY
    moist, boiling = SPECIFIC_HEAT + water * 4187, water * 2.26e6 / 20
    specific_heat = Table(
        T=[100, 100, 120, 120],
        values=[moist, moist + boiling, SPECIFIC_HEAT + boiling, SPECIFIC_HEAT],
    )
    published = {
        "centre": (31, 85, 147, 272, 393, 500),
        "side": (764, 904, 978, 1028, 1066, 1097),
        "corner": (835, 943, 1005, 1048, 1082, 1109),
    }
    return column(Material(K_FALLING, DENSITY, specific_heat), h, 20, published)
