"""What the exams' quenched spheres share."""

import numpy as np

from verify import Convection, Material, Problem, Solution, shapes

# The table that the keys interpolate linearly: hR/k, then ζ₁ and C₁.
TABLE = np.array([(1, 1.5708, 1.2732), (2, 2.0288, 1.4793), (3, 2.2889, 1.6227)])


def quenched(
    diameter: float,
    material: Material,
    h: float,
    T_initial: float,
    T_ambient: float,
    time: float,
    scale: str = "K",
) -> Problem:
    return Problem(
        shapes.sphere(diameter / 2),
        material,
        [Convection("outer", h, T_ambient)],
        T_initial=T_initial,
        duration=time,
        scale=scale,
    )


def from_table(biot: float) -> tuple[float, float]:
    """ζ₁ and C₁, as a key looks them up."""
    zeta, C = (float(np.interp(biot, TABLE[:, 0], column)) for column in TABLE.T[1:])
    return zeta, C


def may_be_lumped(s: Solution) -> tuple[bool, str]:
    """Bi < 0.1, with Bi = hR/3k read off the solution: at the surface, −k T′ = h (T − T∞)."""
    radius, cooling = s.problem.geometry.size, s.problem.condition("outer")
    early = s.at(min(s.time, s.problem.material().heat_capacity * radius / (3 * cooling.data["h"])))
    excess = early.temperature(radius) - cooling.data["T_ambient"]
    biot = -early.gradient(radius) * radius / (3 * excess)
    spread = 1 - excess / (early.temperature(0) - cooling.data["T_ambient"])
    return (
        biot < 0.099999,
        f"Bi = {biot:.3g}, and the surface's excess temperature is {spread:.1%} under the centre's.",
    )


def may_not_be_lumped(s: Solution) -> tuple[bool, str]:
    holds, evidence = may_be_lumped(s)
    return not holds, evidence
