r"""Spreading resistance: a square chip on a cooled plate.

A chip puts its power evenly into the middle of a square copper plate, whose far side is cooled.
Every other face is insulated. The heat has to spread sideways, so the chip runs hotter than the
one-dimensional resistance $(t/k + 1/h)/A$ would have it. Find the temperature under the chip's
centre, and the resistance from there to the coolant. By symmetry, a quarter is modelled.
"""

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


@case("chip-on-plate", tags=["3d"])
def chip_on_plate(
    chip: float = given(0.00175, "m", "its side"),
    plate: float = given(0.0163, "m", "its side"),
    thickness: float = given(0.0013, "m", "t"),
    k: float = given(386, "W/(m K)"),
    power: float = given(15, "W"),
    h: float = given(1e4, "W/(m² K)"),
    T_coolant: float = given(25, "°C"),
) -> Setup:
    if chip >= plate:
        raise InputError(f"chip = {chip:g} m must be smaller than plate = {plate:g} m")

    def face(x: float, y: float, z: float) -> str | None:
        return "chip" if z == thickness and max(x, y) < chip / 2 else None

    across = (0, chip / 2, plate / 2)
    quarter = shapes.tiled({"x": across, "y": across, "z": (0, thickness)}, boundary=face)
    problem = Problem(
        shapes.mirrored(quarter, "x", "y"),
        Material(k),
        [HeatFlux("chip", power / chip**2), Convection("back", h, T_coolant)],
        scale="°C",
    )
    centre = (0, 0, thickness)
    quantities = [
        Quantity("T_chip", "°C", lambda s: s.temperature(*centre), "under its centre"),
        Quantity("resistance", "K/W", lambda s: (s.temperature(*centre) - T_coolant) / power),
    ]
    return Setup(
        [Model(problem, exact.solve(problem), quantities, elements=["Q1"])],
        formulas=[Formula("resistance_1d", "K/W", (thickness / k + 1 / h) / plate**2)],
    )
