"""The orders that theory gives, and the errors that the finest level may have."""

from typing import Literal

from verify.problem.problem import Problem

Kind = Literal["L2", "H1", "point", "integral"]

ROUND_OFF = 1e-10  # of the scale; also what an exact solution is good to


def space_order(kind: Kind, degree: int) -> float:
    """Heat rates from the residual, and energies, are as good as the energy norm squared."""
    return {"L2": degree + 1, "H1": degree, "point": degree + 1, "integral": 2 * degree}[kind]


def space_tolerance(kind: Kind, degree: int, for_quantities: float) -> float:
    """`for_quantities` holds for quadratic elements. Linear ones would need millions of cells."""
    usual = {"L2": (1e-3, 1e-4), "H1": (1e-1, 1e-2)}.get(kind, (1e-3, 0))[degree - 1]
    return max(usual, for_quantities * (10 if kind == "H1" else 1))


def time_order(kind: Kind, order: int, stage_order: int, problem: Problem) -> tuple[float, str]:
    """A Runge–Kutta scheme loses order when the data changes with time, and says so here.

    After Lubich and Ostermann, the L2 order is then the stage order plus 1¼ if a boundary is held,
    and plus 1¾ if not. Each half derivative of the error costs another quarter.
    """
    if problem.is_linear and not problem.depends_on("t"):
        return order, ""
    cost = {"L2": 0, "point": 0.25, "H1": 0.5, "integral": 0.75 if problem.held else 0.25}[kind]
    reduced = stage_order + (1.25 if problem.held else 1.75) - cost
    if reduced >= order:
        return order, ""
    return reduced, (
        f"With data that changes in time, a scheme of order {order} and stage order {stage_order} "
        "loses order at the boundary."
    )


def time_tolerance(kind: Kind, order: int, for_quantities: float) -> float:
    return max({1: 1e-2, 2: 1e-3}.get(order, 0), for_quantities) * (10 if kind == "H1" else 1)
