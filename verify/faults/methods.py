"""Mistakes in the numerical methods: time stepping, quadrature, solvers and meshes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any
from unittest import mock

import numpy as np
import scipy.sparse.linalg

from verify.faults.planting import Fault, Plant, around, both, replacing
from verify.faults.terms import has_k_of_T, materials
from verify.fem import newton, solution
from verify.fem.cells import Cells
from verify.fem.conduction import Conduction
from verify.fem.held import HeldBoundaries
from verify.fem.schemes import SCHEMES
from verify.fem.space import Space
from verify.fem.stepping import Stepper
from verify.fem.systems import Systems
from verify.mesh.convert import straightened, with_midpoints
from verify.mesh.grid import Grid
from verify.meshing import family
from verify.meshing.family import MeshFamily
from verify.problem.block import Block
from verify.problem.data import arguments
from verify.problem.problem import Problem
from verify.problem.timeline import timeline


def _is_transient(problem: Problem) -> bool:
    return problem.is_transient


def _varies(*names: str) -> Callable[[Problem], bool]:
    """Whether boundary data of one of these names changes in time."""
    return lambda p: any("t" in arguments(c.data.get(name)) for c in p.conditions for name in names)


def _remembering_the_step() -> Plant:
    """Leave the state at the start of each step on the model, where a mistake can reach it."""

    def remember(true: Any, stepper: Stepper, state: Any, end: float) -> Any:
        vars(stepper.model)["before"] = vars(stepper.model.held)["before"] = state
        return true(stepper, state, end)

    return around(Stepper, "advance", remember)


def _at_the_start_of_the_step(owner: Any, name: str) -> Plant:
    """For a method whose last argument is the time."""

    def mistaken(true: Any, model: Any, *given: Any) -> Any:
        before = vars(model).get("before")
        return true(model, *given[:-1], before.time if before else given[-1])

    return both(_remembering_the_step(), around(owner, name, mistaken))


def _k_from_the_step_before(true: Any, model: Conduction, cells: Cells, T: Any = None) -> Any:
    if T is not None and (before := vars(model).get("before")):
        T = model.reference + cells.values(before.rise)
    return true(model, cells, T)


def _k_at_the_reference(true: Any, model: Conduction, cells: Cells, T: Any = None) -> Any:
    return true(model, cells, None if T is None else np.full_like(T, model.reference))


def _one_step_more(true: Any, model: Any, scheme: Any, start: Any, breaks: Any, steps: int) -> Any:
    """As a loop over range(steps + 1) would: the last state is taken for the end's."""
    if start.time:
        return true(model, scheme, start, breaks, steps)
    end = breaks.edges[-1]
    longer = timeline(model.problem, 0.0, end * (steps + 1) / steps)
    states = true(model, scheme, start, longer, steps + 1)
    return [*states[:-2], replace(states[-1], time=end, step=states[-1].step - 1)]


def _table(scheme: str, change: Callable[[Any], Any]) -> Plant:
    wrong = replace(SCHEMES[scheme], table=change(SCHEMES[scheme].table))
    return lambda: mock.patch.dict(SCHEMES, {scheme: wrong})


def _one_loose_solve() -> Plant:
    """Conjugate gradients at a library's default tolerance, and no second look at the residual."""

    def loose(systems: Systems) -> Any:
        matrix = systems.matrix(0)
        return lambda rhs: scipy.sparse.linalg.cg(matrix, rhs, rtol=1e-5, maxiter=2000)[0]

    return both(replacing(Systems, "solver", loose), replacing(newton, "TOLERANCE", np.inf))


def _single_precision(true: Any, *given: Any) -> Any:
    return true(*given).astype(np.float32).astype(float)


def _raw_gradient(true: Any, held: HeldBoundaries, rise: Any, residual: Any) -> dict[str, float]:
    return {name: float(held._raw_outflow(name, rise).sum()) for name in true(held, rise, residual)}


def _straight_edges(true: Any, *given: Any) -> Grid:
    grid = true(*given)
    is_quadratic = grid.kind[-1].isdigit()  # as in "triangle6"
    return with_midpoints(straightened(grid), {}) if is_quadratic else grid


def _shifted_interface(true: Any, meshes: MeshFamily, *given: Any) -> Grid:
    """The first interface lies a thousandth of the thinner layer off, and the cells follow it."""
    grid, body = true(meshes, *given), meshes.problem.geometry
    assert isinstance(body, Block)
    breaks = np.array(body.axes[body.coordinates[0]], dtype=float)
    moved = breaks.copy()
    moved[1] += 1e-3 * np.diff(breaks)[:2].min()
    points = grid.points.copy()
    points[:, 0] = np.interp(points[:, 0], breaks, moved)
    return replace(grid, points=points)


def _has_layers(problem: Problem) -> bool:
    body = problem.geometry
    if not isinstance(body, Block):
        return False
    return len(body.regions) > 1 and len(body.axes[body.coordinates[0]]) > 2


def _has_varying_source(problem: Problem) -> bool:
    return any("t" in arguments(m.generation) for m in materials(problem))


FAULTS = [
    Fault(
        "source taken at the start of the step",
        _at_the_start_of_the_step(Conduction, "source"),
        _has_varying_source,
    ),
    Fault(
        "held temperature taken at the start of the step",
        _at_the_start_of_the_step(HeldBoundaries, "rise"),
        _varies("T"),
    ),
    Fault(
        "boundary flux taken at the start of the step",
        _at_the_start_of_the_step(Conduction, "outflow"),
        _varies("inflow", "absorbed", "T_ambient", "h"),
    ),
    Fault("one time step too many", around(solution, "march", _one_step_more), _is_transient),
    Fault(
        "Radau IIA table: one entry off by 1e-4",
        _table("Radau IIA", lambda A: A + 1e-4 * np.outer([1, 0, 0], [0, 1, 0])),
        _is_transient,
    ),
    Fault(
        "Lobatto IIIC table: one entry halved",
        _table("Lobatto IIIC", lambda A: A * [[1, 0.5], [1, 1]]),
        _is_transient,
    ),
    Fault(
        "backward Euler in place of Radau IIA",
        _table("Radau IIA", lambda A: np.ones((1, 1))),
        _is_transient,
    ),
    Fault(
        "k(T) lagged by a step",
        both(_remembering_the_step(), around(Conduction, "conductivity", _k_from_the_step_before)),
        lambda p: has_k_of_T(p) and p.is_transient,
    ),
    Fault(
        "k(T) never updated", around(Conduction, "conductivity", _k_at_the_reference), has_k_of_T
    ),
    Fault(
        "low quadrature",
        replacing(Space, "order", property(lambda space: space.degree)),
        lambda p: p.geometry.dimension < 3,
    ),
    Fault(
        "loose linear tolerance", _one_loose_solve(), lambda p: p.is_linear and not p.is_transient
    ),
    Fault(
        "loose Newton tolerance", replacing(newton, "TOLERANCE", 1e-3), lambda p: not p.is_linear
    ),
    Fault(
        "conduction matrix in single precision",
        around(Cells, "conduction", _single_precision),
        lambda p: p.is_linear and not p.is_transient,
    ),
    Fault(
        "heat rates from the raw gradient",
        around(HeldBoundaries, "outflows", _raw_gradient),
        lambda p: p.held,
    ),
    Fault(
        "straight edges on a curved boundary",
        around(MeshFamily, "grid", _straight_edges),
        lambda p: p.geometry.is_curved,
    ),
    Fault(
        "refinement keeps the coarse boundary",
        both(
            around(family, "refine", lambda true, grid, curves: true(grid, {})),
            around(family, "with_midpoints", lambda true, grid, curves: true(grid, {})),
        ),
        lambda p: getattr(p.geometry, "curves", None),
    ),
    Fault(
        "material interface shifted by 0.1%",
        around(MeshFamily, "grid", _shifted_interface),
        _has_layers,
    ),
]
