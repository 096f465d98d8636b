"""exact.solve in two and three dimensions, against series and the audit; and what it refuses."""

import numpy as np
import pytest
from audited import broken_laws
from scipy.special import erf

from verify import (
    BoundaryLaw,
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Heater,
    HeatFlux,
    InputError,
    Material,
    Problem,
    Radiation,
    Table,
    exact,
    shapes,
)

UNIT = Material(1, 1, 1)
CLOSE = {"abs": 1e-11, "rel": 0}
ODD = np.arange(1, 4000, 2) * np.pi


def held(body, **temperatures):
    return [FixedTemperature(name, temperatures.get(name, 0)) for name in body.boundaries]


def test_a_square_with_one_hot_side():
    body = shapes.rectangle(1, 1)
    solution = exact.solve(Problem(body, UNIT, held(body, top=1)))
    for x, y in [(0.5, 0.5), (0.01, 0.99), (0.3, 1e-7)]:
        fall = np.exp(ODD * (y - 1)) * np.expm1(-2 * ODD * y) / np.expm1(-2 * ODD)
        assert solution.temperature(x, y) == pytest.approx(
            4 / ODD * np.sin(ODD * x) @ fall, **CLOSE
        )
    assert solution.temperature(1e-8, 1 - 1e-8) == pytest.approx(0.5, abs=1e-7)
    assert solution.heat_rate("bottom") == pytest.approx(
        np.sum(8 / ODD[:9] / np.sinh(ODD[:9])), **CLOSE
    )
    with pytest.raises(InputError, match="'top' is infinite: it meets 'left'"):
        solution.heat_rate("top")


def test_a_generating_square_gives_a_quarter_of_its_heat_to_each_side():
    body = shapes.rectangle(1, 1)
    solution = exact.solve(Problem(body, Material(1, generation=1), held(body)))
    bulge = 1 / 8 - np.sum(4 * np.sin(ODD[:9] / 2) / ODD[:9] ** 3 / np.cosh(ODD[:9] / 2))
    assert solution.temperature(0.5, 0.5) == pytest.approx(bulge, abs=1e-12)
    assert solution.heat_rate("left") == pytest.approx(0.25, **CLOSE)
    assert solution.heat_rate("top") == pytest.approx(0.25, **CLOSE)


def test_a_cube_with_one_hot_face_has_a_sixth_of_it_at_its_centre():
    body = shapes.box(1, 1, 1)
    solution = exact.solve(Problem(body, UNIT, held(body, front=6)))
    assert solution.temperature(0.5, 0.5, 0.5) == pytest.approx(1, **CLOSE)


@pytest.mark.parametrize(
    ("body", "biot", "fourier"),
    [
        (shapes.rod(1, 3), 1e4, 1e-6),
        (shapes.rod(1, 3), 1e-4, 1e3),
        (shapes.rod(1, 3), np.inf, 0.05),
        (shapes.box(1, 2, 0.5), 2, 0.1),
        (shapes.rectangle(1, 100), np.inf, 1e-3),
    ],
)
def test_a_quench_is_the_product_of_its_series(body, biot, fourier):
    cooling = [Convection(n, biot, 0) for n in body.boundaries] if biot < np.inf else held(body)
    problem = Problem(body, UNIT, cooling, T_initial=1, duration=fourier)
    found, series = exact.solve(problem), exact.quench(problem)
    points = body.bounds[:, 1:] * (1 - np.random.default_rng(0).random((body.dimension, 60)) ** 6)
    assert found.temperature(*points) == pytest.approx(series.temperature(*points), **CLOSE)
    assert found.energy_gained() == pytest.approx(series.energy_gained(), rel=1e-10)
    assert found.heat_rate("top") == pytest.approx(series.heat_rate("top"), rel=1e-10)


def test_an_orthotropic_quarter_space():
    conditions = [FixedTemperature("left", 0), FixedTemperature("bottom", 0)]
    conditions += [Endless("right"), Endless("top")]
    material = Material([[4, 0], [0, 1]], 1, 1)
    problem = Problem(shapes.rectangle(1, 1), material, conditions, T_initial=1, duration=1)
    assert exact.solve(problem).temperature(0.8, 0.6) == pytest.approx(erf(0.2) * erf(0.3), **CLOSE)


def test_a_patch_on_two_layers_against_its_cosine_series():
    """Each wave goes up through the layers as an impedance."""
    body = shapes.tiled(
        {"x": [0, 0.2, 1], "y": [0, 0.3, 0.35]},
        region=lambda x, y: "base" if y < 0.3 else "skin",
        boundary=lambda x, y: "patch" if x < 0.2 and y == 0.35 else None,
    )
    materials = {"base": Material(100), "skin": Material(0.01)}
    conditions = [HeatFlux("patch", 1), Convection("bottom", 5, 0)]
    problem = Problem(body, materials, conditions, interfaces=[Contact("base", "skin", 0.5)])
    wave = np.arange(1, 3000) * np.pi
    below = np.tanh(0.3 * wave) / (100 * wave)
    below = (0.2 + below) / (1 + 0.2 * below * (100 * wave) ** 2) + 0.5
    # At y = 0.34, in the skin, T is made of a wave that goes down and its reflection.
    reflection = (0.01 * wave * below - 1) / (0.01 * wave * below + 1)
    shape = np.exp(-0.01 * wave) + reflection * np.exp(-0.09 * wave)
    shape /= 0.01 * wave * (1 - reflection * np.exp(-0.1 * wave))
    mean = 0.2 * (0.2 + 0.003 + 0.5 + 4)
    expected = mean + 2 * np.sin(0.2 * wave) / wave * np.cos(0.19 * wave) @ shape
    solution = exact.solve(problem)
    assert solution.temperature(0.19, 0.34) == pytest.approx(expected, abs=5e-11)
    assert solution.heat_rate("bottom") == pytest.approx(0.2, **CLOSE)


def test_a_chip_on_a_copper_plate_against_muzychkas_series():
    """A quarter of it. The series gives 19.547 K at the centre, and 17.4514 K over the chip."""
    half, edge, top = 1.75e-3 / 2, 16.3e-3 / 2, 1.3e-3
    body = shapes.tiled(
        {"x": [0, half, edge], "y": [0, half, edge], "z": [0, top]},
        boundary=lambda x, y, z: "chip" if max(x, y) < half and z == top else None,
    )
    conditions = [HeatFlux("chip", 15 / 1.75e-3**2), Convection("back", 1e4, 0)]
    solution = exact.solve(Problem(body, Material(386), conditions))
    nodes, shares = np.polynomial.legendre.leggauss(24)
    x = half * (nodes + 1) / 2
    assert solution.temperature(0, 0, top) == pytest.approx(19.547, abs=1e-3)
    mean = shares @ solution.temperature(x, x[:, None], top) @ shares / 4
    assert mean == pytest.approx(17.4514, abs=1e-4)


@pytest.mark.slow
def test_loads_that_change_in_time_on_a_hollow_rod_pass_the_audit():
    conditions = [
        HeatFlux("inner", Table(t=[0.05, 0.05, 0.3], values=[9, 0, 4])),
        Convection("outer", 3, lambda t: 20 + 5 * np.sin(60 * t), absorbed=2),
        FixedTemperature("top", lambda t: 20 + 9 * t**2),
    ]
    material = Material([[2, 0], [0, 0.5]], 1, 3, generation=lambda T: 30 - T)
    body = shapes.rod(1, 0.7, start=0.2)
    problem = Problem(body, material, conditions, T_initial=20, duration=0.4)
    assert not broken_laws(exact.solve(problem))


def test_layers_held_and_heated_from_the_side_pass_the_audit():
    body = shapes.tiled({"x": [0, 1], "y": [0, 0.4, 0.5]}, region=lambda x, y: "AB"[int(y > 0.4)])
    materials = {"A": Material(1, generation=3), "B": Material(30)}
    conditions = [FixedTemperature("left", 5), HeatFlux("right", 2), Convection("top", 4, 1)]
    problem = Problem(body, materials, conditions, interfaces=[Heater("A", "B", 1)])
    solution = exact.solve(problem)
    assert not broken_laws(solution)
    assert sum(map(solution.heat_rate, body.boundaries)) == pytest.approx(2.2, rel=1e-10)


def test_k_of_T_in_a_square():
    """U = T²/2 has a quarter of its top value at the centre."""
    body = shapes.rectangle(1, 1)
    faces = [FixedTemperature(name, 7 if name == "top" else 1) for name in body.boundaries]
    solution = exact.solve(Problem(body, Material(lambda T: T), faces))
    assert solution.temperature(0.5, 0.5) == pytest.approx(13**0.5, **CLOSE)


WALL, SQUARE, HOT = shapes.wall(1), shapes.rectangle(1, 1), FixedTemperature("left", 400)
IN_TIME = {"T_initial": 300, "duration": 1}
PLATE = shapes.tiled({"x": [0, 1], "y": [0, 1, 2]}, region=lambda x, y: "AB"[int(y)])
TWO = {"A": UNIT, "B": Material(2, 1, 1)}
PATCHED = shapes.tiled(
    {"x": [0, 1, 2], "y": [0, 1]}, boundary=lambda x, y: "patch" if (x, y) == (0.5, 1) else None
)
NOTCHED = shapes.tiled(
    {"x": [0, 1, 2], "y": [0, 1, 2]}, region=lambda x, y: "A" if x + y < 3 else None
)
BOILING = BoundaryLaw("right", lambda T: (T - 300) * np.exp((300 - T) / 20), 300)


@pytest.mark.parametrize(
    ("problem", "obstacle"),
    [
        (Problem(WALL, Material(lambda x: 1 + x), [HOT]), "k in 'body' depends on x"),
        (
            Problem(WALL, Material(lambda T: T, 1, 1), [HOT], **IN_TIME),
            "k depends on T in a transient",
        ),
        (
            Problem(WALL, UNIT, [Radiation("left", 1, 9)], **IN_TIME),
            "Radiation on 'left' is nonlinear",
        ),
        (
            Problem(WALL, UNIT, [Convection("left", lambda t: t, 9)], **IN_TIME),
            "h on 'left' depends on t",
        ),
        (
            Problem(WALL, UNIT, [HeatFlux("left", lambda t: np.sqrt(t))], **IN_TIME),
            "not a constant, a Table",
        ),
        (
            Problem(WALL, UNIT, [HeatFlux("left", lambda t: 1.0 * (t < 1))], **IN_TIME),
            "not a constant, a Table",
        ),
        (
            Problem(WALL, Material(1, generation=lambda x: np.exp(x)), [HOT]),
            "not a polynomial in x",
        ),
        (Problem(WALL, Material(1, generation=lambda T: T), [HOT]), "may run away"),
        (Problem(WALL, Material(1, generation=lambda T: T**2), [HOT]), "not linear in T"),
        (Problem(WALL, UNIT, [HeatFlux("left", 1)]), "nothing fixes"),
        (Problem(WALL, UNIT, [HOT, Endless("right")]), "endless"),
        (Problem(WALL, Material(lambda T: 500 - T), [HOT, HeatFlux("right", 1e4)]), "k > 0"),
        (Problem(WALL, UNIT, [HOT, BOILING]), "several steady states"),
        (
            Problem(shapes.fin(1, area=lambda x: 1 + x, perimeter=1), UNIT, [HOT]),
            "section depends on x",
        ),
        (Problem(SQUARE, Material([[2, 1], [1, 2]]), [HOT]), "principal axes"),
        (Problem(SQUARE, UNIT, [FixedTemperature("top", lambda x: x)]), "T on 'top' depends on x"),
        (
            Problem(SQUARE, Material(lambda T: T), [Convection("top", 1, 9)]),
            "would make Convection",
        ),
        (
            Problem(PLATE, TWO, [Convection("left", 1, 9)]),
            "'left' is cooled, and runs along layers",
        ),
        (Problem(PLATE, TWO, [HOT], **IN_TIME), "differ in their diffusivity"),
        (Problem(PATCHED, UNIT, [FixedTemperature("patch", 1)]), "share a face"),
        (Problem(NOTCHED, UNIT, [HOT]), "a hole or a notch"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_in_the_way_is_named(problem, obstacle):
    with pytest.raises(InputError, match=obstacle):
        exact.solve(problem)


def test_the_same_problem_gives_the_same_digits():
    inflow = Table(t=[0, 0.03, 0.1], values=[0, 5, 1])
    conditions = [HeatFlux("left", inflow), FixedTemperature("top", 0)]
    square = shapes.rectangle(1, 1)
    problem = Problem(square, Material(1, 1, 1), conditions, T_initial=0, duration=0.1)
    first, second = (exact.solve(problem).temperature(np.linspace(0, 1, 21), 0.8) for _ in range(2))
    assert first.tolist() == second.tolist()
