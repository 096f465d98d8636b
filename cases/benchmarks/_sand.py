"""What the fifteen problems of SAND2020-3887 R share."""

from dataclasses import replace
from typing import Any

import numpy as np

from verify import Focus, Model, Quantity, Setup, case, given, shapes

THICKNESS = given(1, "m", "L")
R_INNER = given(0.2, "m", "the inner radius, a")
SHELL_THICKNESS = given(0.8, "m", "b − a")
GENERATION = given(1200, "W/m³", "q", sign="non-negative")
T_INNER = given(300, "K", "at r = a")
T_OUTER = given(0, "K", "at r = b")
T_RIGHT = given(0, "K", "at x = L")
K = given(1, "W/(m K)", "conductivity")
K_SLOPE = given(0.001, "W/(m K²)", "β, the rise of k with temperature", sign="non-negative")


def sand_case(body: str, number: int, *tags: str) -> Any:
    shape = {"slab": "wall", "tube": "cylinder", "sphere": "sphere"}[body]
    return case(
        f"sand-{body}-{number}",
        tags=["benchmark", "sand", shape, *tags],
        source="SAND2020-3887 R, with the data of MOOSE's verification tests",
    )


def tube(r_inner: float, thickness: float) -> Any:
    """The cells crowd at the bore, where ln r is steepest."""
    return shapes.cylinder(thickness, start=r_inner, focus=[Focus("r", r_inner, 2 * r_inner)])


def shell(r_inner: float, thickness: float) -> Any:
    """The cells crowd at the cavity, where 1/r is steepest."""
    return shapes.sphere(thickness, start=r_inner, focus=[Focus("r", r_inner, 2 * r_inner)])


def potential(T: float, k_0: float, k_slope: float) -> float:
    """Kirchhoff's u = ∫ k dT, for k = k_0 + k_slope T."""
    return k_0 * T + k_slope * T**2 / 2


def temperature_of(u: np.ndarray, k_0: float, k_slope: float) -> np.ndarray:
    """The inverse of `potential`, in a form that keeps its digits as k_slope goes to zero."""
    return 2 * u / (k_0 + np.sqrt(k_0**2 + 2 * k_slope * u))


def in_1d_and_2d(solution: Any) -> Setup:
    """Ask for the temperature half-way through, and for the heat that leaves the far face."""
    body = solution.problem.geometry
    middle, far_face = body.bounds.mean(), body.boundaries[-1]
    quantities = [
        Quantity("T_middle", "K", lambda s: s.temperature(middle), "half-way through"),
        Quantity(
            "heat_rate",
            body.heat_unit,
            lambda s: s.heat_rate(far_face),
            f"out through the {far_face} face",
            integral=True,
        ),
    ]
    model = Model(solution.problem, solution, quantities)
    # On triangles in a ball, a point value is slow to settle at its order.
    elements = ("Q1", "Q2") if body.system == "spherical" else ("P1", "Q2")
    return Setup([model, replace(model.in_2d(), elements=elements)])
