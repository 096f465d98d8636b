"""What the exams' quenched spheres share."""

import numpy as np

from verify import Convection, Material, Problem, Solution, shapes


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
    """ζ₁ and C₁, as a key finds them: linearly, between a table's rows for hR/k = 1, 2 and 3."""
    zeta = np.interp(biot, [1, 2, 3], [1.5708, 2.0288, 2.2889])
    C = np.interp(biot, [1, 2, 3], [1.2732, 1.4793, 1.6227])
    return float(zeta), float(C)


def may_be_lumped(s: Solution) -> tuple[bool, str]:
    """Bi < 0.1, with Bi = hR/3k read off the solution: at the surface, −k T′ = h (T − T∞)."""
    radius, fluid = s.problem.geometry.size, s.problem.condition("outer").data
    time_constant = s.problem.material().heat_capacity * radius / (3 * fluid["h"])
    early = s.at(min(s.time, time_constant))  # later, the excess may be lost in round-off
    excess = early.temperature(radius) - fluid["T_ambient"]
    biot = -early.gradient(radius) * radius / (3 * excess)
    spread = 1 - excess / (early.temperature(0) - fluid["T_ambient"])
    return (
        biot < 0.099999,
        f"Bi = {biot:.3g}, and the surface's excess temperature is {spread:.1%} under the centre's.",
    )


def may_not_be_lumped(s: Solution) -> tuple[bool, str]:
    holds, evidence = may_be_lumped(s)
    return not holds, evidence
