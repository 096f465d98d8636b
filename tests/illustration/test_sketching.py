"""Outlines and circuits, against geometry and resistances worked out on paper."""

import math
from itertools import pairwise

import numpy as np
import pytest

from verify import (
    Circle,
    Contact,
    Convection,
    FixedTemperature,
    Heater,
    HeatFlux,
    InputError,
    Insulated,
    Material,
    Problem,
    Radiation,
    shapes,
    solve,
)
from verify.illustration.circuit import circuit
from verify.illustration.schematic import sketch
from verify.mesh.grid import Grid
from verify.problem.meshed import Meshed
from verify.problem.widen import widened


def area(part):
    pairs = [pair for piece in part.pieces for pair in pairwise(piece)]
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairs) / 2


def solved(*arguments, **options):
    problem = Problem(*arguments, **options)
    return circuit(problem, solve(problem))


def near(*values):
    return pytest.approx(list(values), rel=1e-4)


def test_tiles_give_outlines_with_the_body_on_their_left(problems):
    drawn = sketch(problems["corner"])
    assert [area(region) for region in drawn.regions] == near(0.02, 0.02)
    notch = next(part for part in drawn.boundaries if part.name == "notch")
    assert notch.pieces == [[[0.3, 0.1], [0.1, 0.1], [0.1, 0.2]]]
    assert drawn.interfaces[0].pieces == [[[0.1, 0], [0.1, 0.1]]]


def test_a_coarse_mesh_is_drawn_on_its_true_curves(problems):
    drawn = sketch(problems["ring"])
    areas = [area(part) for part in (*drawn.regions, *drawn.boundaries)]
    assert areas == pytest.approx([3 * math.pi, -math.pi, 4 * math.pi], rel=2e-3)


def test_a_curve_that_bulges_beyond_the_nodes_is_measured_in_full():
    corners = np.array([[1.0, 1], [-1, 1], [-1, -1], [1, -1]])
    rim = {"rim": np.array([[0, 1], [1, 2], [2, 3], [3, 0]])}
    grid = Grid("quad", corners, np.array([[0, 1, 2, 3]]), {"all": np.arange(1)}, rim)
    disc = Meshed(grids=(grid,), curves={"rim": Circle(2**0.5)})
    drawn = sketch(Problem(disc, Material(1), [FixedTemperature("rim", 300)]))
    assert drawn.axes["y"] == near(-(2**0.5), 2**0.5)


def test_a_named_line_within_a_mesh_is_not_drawn_as_insulated():
    corners, cells = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), np.array([[0, 1, 2], [0, 2, 3]])
    lines = {"floor": np.array([[0, 1]]), "diagonal": np.array([[0, 2]]), "lid": np.array([[2, 3]])}
    body = Meshed(grids=(Grid("triangle", corners, cells, {"all": np.arange(2)}, lines),))
    drawn = sketch(Problem(body, Material(1), [FixedTemperature("floor", 300)]))
    kinds = {part.name: part.kind for part in drawn.boundaries}
    assert kinds == {"floor": "temperature", "lid": "insulated"}


def test_a_spheres_section_is_drawn_as_the_sphere(problems):
    assert sketch(widened(problems["ball"])) == sketch(problems["ball"])


def test_a_wedge_tapers(problems):
    assert sketch(problems["wedge"]).profile[::16] == [1, 0.5, 0]


def test_the_circuit_of_a_heated_plate():
    conditions = [HeatFlux("left", 1000), Convection("right", 10, 25)]
    found = solved(shapes.wall(0.02), Material(25), conditions, scale="°C")
    assert [r.resistance for r in found.resistors] == near(0.0008, 0.1)
    assert [node.temperature for node in found.nodes] == near(125.8, 125, 25)
    assert [node.source or 0 for node in found.nodes] == near(1000, 0, 0)
    assert found.resistance_unit == "m² K/W"


def test_a_film_heater_sends_heat_both_ways():
    found = solved(
        shapes.wall({"A": 0.01, "B": 0.01}),
        {"A": Material(20), "B": Material(5)},
        [FixedTemperature("left", 100), FixedTemperature("right", 20)],
        interfaces=[Heater("A", "B", 1e6)],
    )
    assert [r.flow for r in found.resistors] == near(-768000, 232000)
    assert [found.nodes[1].temperature, found.nodes[1].source] == near(484, 1e6)


def test_the_circuit_of_a_lagged_pipe():
    found = solved(
        shapes.cylinder({"A": 1, "B": 2}, start=1),
        Material(3),
        [Convection("inner", 5, 400), Convection("outer", 2, 300)],
        interfaces=[Contact("A", "B", 0.1)],
    )
    resistances = [
        r / (2 * math.pi) for r in (1 / 5, math.log(2) / 3, 0.05, math.log(2) / 3, 1 / 8)
    ]
    assert [r.resistance for r in found.resistors] == near(*resistances)
    assert [r.flow for r in found.resistors] == near(*[100 / sum(resistances)] * 5)


def test_generation_enters_at_a_layers_ends():
    found = solved(
        shapes.wall({"A": 1, "B": 1}, start=-1),
        {"A": Material(0.5), "B": Material(0.5, generation=1)},
        [Convection("left", 1, 300), Convection("right", 1, 300)],
    )
    assert [node.source or 0 for node in found.nodes] == near(0, 0, 0.5, 0.5, 0)
    assert [r.flow for r in found.resistors] == near(-1 / 3, -1 / 3, 1 / 6, 2 / 3)


def test_a_radiating_ball_with_a_solid_core():
    found = solved(shapes.sphere(1), Material(10, generation=3000), [Radiation("outer", 1, 0)])
    heat, T_surface = 4000 * math.pi, (1000 / 5.670374419e-8) ** 0.25
    assert [r.resistance for r in found.resistors] == near(1 / (80 * math.pi), T_surface / heat)
    assert found.nodes[0].source == pytest.approx(heat)


@pytest.mark.parametrize("name", ["rod", "ball", "corner"])
def test_other_problems_have_no_circuit(problems, name):
    with pytest.raises(InputError, match="steady wall, cylinder or sphere"):
        circuit(problems[name], None)


@pytest.mark.parametrize(
    ("body", "conditions", "expected"),
    [
        (shapes.wall(1), [], "insulated"),
        (shapes.wall(1), [Insulated("left")], "insulated"),
        (shapes.wall(1), [Insulated("left", symmetry=True)], "symmetry"),
        (shapes.mirrored(shapes.wall(1), "x"), [], "symmetry"),
    ],
)
def test_a_plane_of_symmetry_is_not_drawn_as_insulation(body, conditions, expected):
    problem = Problem(body, Material(1), [*conditions, FixedTemperature("right", 300)])
    assert {boundary.kind for boundary in sketch(problem).boundaries} == {expected, "temperature"}
