"""Bodies from mesh files: straight and curved, with one region or two."""

from dataclasses import replace

import numpy as np
import pytest

from verify import (
    Circle,
    Contact,
    Convection,
    FixedTemperature,
    HeatFlux,
    Material,
    Model,
    Problem,
    exact,
    shapes,
)
from verify.audit import exact_checks
from verify.mesh.convert import triangulated, with_midpoints
from verify.mesh.grid import Grid
from verify.mesh.refine import refine
from verify.meshing.family import MeshFamily
from verify.problem.meshed import Meshed

CIRCLES = {"inner": Circle(1), "seam": Circle(2), "outer": Circle(3)}


def broken(problem, solution):
    return [check.what for check in exact_checks(Model(problem, solution)) if not check.holds]


def ring(sectors=12):
    """Quadrilaterals from r = 1 to 3, with region A inside r = 2 and B outside."""
    turn = np.exp(2j * np.pi * np.arange(sectors) / sectors)
    points = np.outer([1, 2, 3], turn).ravel()
    edges = np.column_stack([np.arange(sectors), np.roll(np.arange(sectors), -1)])
    cells = np.hstack([edges, edges[:, ::-1] + sectors])[:, ::-1]
    return Grid(
        "quad",
        np.column_stack([points.real, points.imag]),
        np.vstack([cells, cells + sectors]),
        {"A": np.arange(sectors), "B": sectors + np.arange(sectors)},
        {name: edges + i * sectors for i, name in enumerate(CIRCLES)},
    )


def pipe(body, k=4, h=3, resistance=0.2, heat=8 * np.pi):
    """With the defaults, 4/r W/m² flows outwards."""
    materials = {"A": Material(2), "B": Material(k)}
    conditions = [HeatFlux("inner", 4), Convection("outer", h, 300)]
    problem = Problem(body, materials, conditions, interfaces=[Contact("A", "B", resistance)])
    T_seam = 300 + 4 / 9 + np.log(3 / 2)
    temperature = {
        "A": lambda x, y: T_seam + 0.4 - 2 * np.log(np.hypot(x, y) / 2),
        "B": lambda x, y: T_seam - np.log(np.hypot(x, y) / 2),
    }
    return problem, exact.formula(problem, temperature, heat_rates={"outer": heat})


RINGS = {
    "quadrilaterals": lambda: Meshed(grids=(ring(),), curves=CIRCLES),
    "triangles": lambda: Meshed(grids=(triangulated(ring()),), curves=CIRCLES),
    "second order": lambda: Meshed(grids=(with_midpoints(ring(), CIRCLES),), curves=CIRCLES),
    "ladder without curves": lambda: Meshed(grids=(ring(24), refine(ring(256), CIRCLES))),
}


@pytest.mark.parametrize("kind", RINGS)
def test_a_curved_body(kind):
    body = RINGS[kind]()
    assert broken(*pipe(body)) == []
    assert broken(*pipe(body, h=3.003)) == ["the condition on 'outer'"]
    assert broken(*pipe(body, resistance=0.2002)) == ["the contact resistance between 'A' and 'B'"]
    assert "the heat balance between 'A' and 'B'" in broken(*pipe(body, k=4.004))
    (fault,) = broken(*pipe(body, heat=8.008 * np.pi))
    assert "heat rate through 'outer'" in fault


def test_one_polygon_is_not_a_circle():
    assert "the condition on 'outer'" in broken(*pipe(Meshed(grids=(ring(),))))


def meshed(block, element, **changes):
    grid = MeshFamily(Problem(block, Material(1))).grid(3, element)
    return Meshed(grids=(replace(grid, **changes),), system=block.system)


@pytest.mark.parametrize(
    ("block", "element", "temperature"),
    [
        (shapes.wall(1), "P1", "sin(x + t)"),
        (shapes.rectangle(1, 2), "P2", "sin(x + t)*exp(2*y)"),
        (shapes.rod(1, 2), "Q1", "cos(r)*exp(z - t)"),
        (shapes.box(1, 2, 1), "P1", "sin(x + t)*exp(y - z)"),
        (shapes.box(1, 2, 1), "Q1", "sin(x + t)*exp(y - z)"),
    ],
)
@pytest.mark.slow
def test_each_kind_of_cell(block, element, temperature):
    cooled = [Convection(block.boundaries[-1], 5, 300)]
    on_block = exact.manufactured(
        f"300 + {temperature}", block, Material(2, 1, 3), cooled, duration=1
    )
    problem = replace(on_block.problem, geometry=meshed(block, element))

    def stating(factor):
        rates = {name: factor * on_block.heat_rate(name) for name in block.boundaries[:1]}
        energy = factor * on_block.energy_gained()
        return exact.formula(
            problem, f"300 + {temperature}", heat_rates=rates, energy_gained=energy
        )

    assert broken(problem, stating(1)) == []
    assert len(broken(problem, stating(1.001))) == 2
    stiffer = replace(problem, materials=replace(problem.materials, k=2.002))
    assert "the equation in 'body'" in broken(stiffer, stating(1))


def test_facets_without_a_name_are_insulated():
    square = shapes.rectangle(1, 1)
    named = meshed(square, "P1").grid.boundaries
    body = meshed(square, "P1", boundaries={"ends": np.vstack([named["left"], named["right"]])})
    for temperature, faults in [(lambda x: 300 + x, 0), (lambda x, y: 300 + x + y / 1000, 1)]:
        problem = Problem(body, Material(1), [FixedTemperature("ends", temperature)])
        found = broken(problem, exact.formula(problem, temperature))
        assert found == ["the condition on the unnamed boundary, which is insulated"] * faults


@pytest.mark.parametrize(("inflow", "faults"), [(1, []), (1.001, ["the condition on 'seam'"])])
def test_a_condition_inside_the_body(inflow, faults):
    body = Meshed(grids=(replace(ring(), regions={"body": np.arange(24)}),), curves=CIRCLES)
    conditions = [HeatFlux("seam", inflow), FixedTemperature("outer", 300)]
    problem = Problem(body, Material(2), conditions)
    solution = exact.formula(
        problem,
        lambda x, y: 300 - np.log(np.maximum(np.hypot(x, y), 2) / 3),
        gradient=lambda x, y: [-c * (np.hypot(x, y) > 2) / (x**2 + y**2) for c in (x, y)],
    )
    assert broken(problem, solution) == faults
