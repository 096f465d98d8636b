r"""Spreading resistance: a round source on a disc of two layers.

A power device heats a round spot on a copper spreader. The copper is bonded to a ceramic, whose
underside is cooled. Every other face is insulated. Find the temperature in the middle of the spot,
and the resistance from there to the coolant. It exceeds that of the layers in series,
`resistance_1d`, as the heat has to spread out from the spot.
"""

from math import pi

from verify import (
    Convection,
    Formula,
    HeatFlux,
    InputError,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
)


@case("heat-spreader", tags=["axisymmetric", "composite"])
def heat_spreader(
    spot: float = given(0.003, "m", "its radius"),
    radius: float = given(0.01, "m", "of the disc"),
    copper: float = given(0.002, "m", "its thickness"),
    ceramic: float = given(0.001, "m", "its thickness"),
    k_copper: float = given(390, "W/(m K)"),
    k_ceramic: float = given(25, "W/(m K)"),
    power: float = given(60, "W"),
    h: float = given(8000, "W/(m² K)"),
    T_coolant: float = given(40, "°C"),
) -> Setup:
    if spot >= radius:
        raise InputError(f"spot = {spot:g} m must be smaller than radius = {radius:g} m")
    top = ceramic + copper
    disc = shapes.tiled(
        {"r": (0, spot, radius), "z": (0, ceramic, top)},
        region=lambda r, z: "ceramic" if z < ceramic else "copper",
        boundary=lambda r, z: "spot" if z == top and r < spot else None,
    )
    problem = Problem(
        disc,
        {"ceramic": Material(k_ceramic), "copper": Material(k_copper)},
        [HeatFlux("spot", power / (pi * spot**2)), Convection("bottom", h, T_coolant)],
        scale="°C",
    )
    quantities = [
        Quantity("T_spot", "°C", lambda s: s.temperature(0, top), "in its middle"),
        Quantity("resistance", "K/W", lambda s: (s.temperature(0, top) - T_coolant) / power),
        Quantity("T_rim", "°C", lambda s: s.temperature(radius, top), "of the copper"),
    ]
    in_series = (copper / k_copper + ceramic / k_ceramic + 1 / h) / (pi * radius**2)
    return Setup(
        [Model(problem, exact.solve(problem), quantities)],
        formulas=[Formula("resistance_1d", "K/W", in_series)],
    )
