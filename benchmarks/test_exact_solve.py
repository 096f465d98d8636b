"""exact.solve at 10,000 points, from the problem's statement."""

import numpy as np
import pytest

from verify import Contact, Convection, HeatFlux, Material, Problem, Table, exact, shapes


@pytest.mark.parametrize("shape", [shapes.wall, shapes.cylinder, shapes.sphere])
def test_three_layers_under_a_pulse(benchmark, shape):
    body = shape({"A": 0.01, "B": 0.002, "C": 0.03}, start=0.02)
    materials = {"A": Material(50, 7800, 460), "B": Material(0.2, 1200, 1400)}
    materials["C"] = Material(2, 2400, 900, generation=1e4)
    pulse = HeatFlux(body.boundaries[0], Table(t=[50, 50], values=[1e4, 0]))
    problem = Problem(
        body,
        materials,
        [pulse, Convection(body.boundaries[1], 20, 290)],
        interfaces=[Contact("A", "B", 1e-3)],
        T_initial=300,
        duration=60,
    )
    x = np.linspace(*body.bounds[0], 10_000)
    assert benchmark(lambda: exact.solve(problem).temperature(x)).max() > 300
