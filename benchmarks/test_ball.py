"""The time to a given error on bismuth-ball, beside FiPy.

Each code gets about the coarsest mesh and the fewest steps with which it reaches the error.
"""

import numpy as np
import pytest

from verify import solve
from verify.plugin.catalogue import discover
from verify.study.norms import error_norms

BALL = discover()["bismuth-ball"].working().setup().models[0]
RADIUS, K, CAPACITY, H, T_INITIAL, T_AMBIENT = 0.1, 8, 9800 * 122, 200, 500, 280
RANGE = T_INITIAL - T_AMBIENT


@pytest.mark.benchmark(group="ball")
@pytest.mark.parametrize(("error", "cells", "steps"), [(1e-4, 4, 3), (1e-8, 80, 12)])
def test_ball(benchmark, figures, error, cells, steps):
    solution = benchmark(solve, BALL.problem, cells=cells, steps=steps)
    assert error >= error_norms(solution.samples(), BALL.exact).L2 / RANGE
    figures[f"ball to {error:.0e}, s"] = benchmark.stats["median"]


def in_fipy(cells, steps):
    """By Crank–Nicolson, since FiPy's usual backward Euler needs far more steps."""
    import fipy

    mesh = fipy.SphericalGrid1D(nr=cells, Lr=RADIUS)
    excess = fipy.CellVariable(mesh, value=float(RANGE))
    film = 1 / (1 / H + RADIUS / cells / (2 * K))
    cooling = (mesh.facesRight * film * mesh.faceNormals).divergence
    now = fipy.DiffusionTerm(K / 2) - fipy.ImplicitSourceTerm(cooling / 2)
    before = fipy.ExplicitDiffusionTerm(K / 2) - cooling / 2 * excess
    equation, solver = (
        fipy.TransientTerm(CAPACITY) == now + before,
        fipy.LinearLUSolver(tolerance=1e-14),
    )
    for _ in range(steps):
        equation.solve(excess, dt=BALL.problem.duration / steps, solver=solver)
    gap = T_AMBIENT + excess.value - BALL.exact.temperature(mesh.cellCenters.value[0])
    return np.sqrt(np.average(gap**2, weights=mesh.cellVolumes)) / RANGE


@pytest.mark.benchmark(group="ball")
@pytest.mark.filterwarnings("ignore")
def test_ball_in_fipy(benchmark, figures):
    in_fipy(4, 1)  # imports everything
    assert benchmark.pedantic(in_fipy, (32, 36), rounds=3) <= 1e-4
    figures["FiPy ball to 1e-04, s"] = benchmark.stats["median"]
