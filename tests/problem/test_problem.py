import numpy as np
import pytest

from verify import (
    STEFAN_BOLTZMANN,
    BoundaryLaw,
    Contact,
    Convection,
    FixedTemperature,
    HeatFlux,
    InputError,
    Key,
    Material,
    Model,
    Problem,
    Radiation,
    shapes,
    solve,
)

WALL, STEEL = shapes.wall({"A": 1, "B": 1}), Material(50)


def test_two_conditions_on_one_boundary_are_refused_by_name():
    with pytest.raises(
        InputError, match="'left' has two conditions, FixedTemperature and HeatFlux"
    ):
        Problem(WALL, STEEL, [FixedTemperature("left", 300), HeatFlux("left", 10)])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Problem(WALL, STEEL, [HeatFlux("lfet", 1)]), "did you mean 'left'"),
        (lambda: Problem(WALL, {"A": STEEL}), "'B' has no material"),
        (lambda: Problem(WALL, STEEL, [FixedTemperature("left", -1)]), "at least 0"),
        (lambda: Problem(WALL, STEEL, [HeatFlux("left", lambda y: y)]), "asks for 'y'"),
        (lambda: Problem(WALL, STEEL, T_initial=300), "both T_initial and a duration"),
        (lambda: Problem(WALL, STEEL, T_initial=300, duration=1), "density"),
        (lambda: Problem(WALL, STEEL, interfaces=[Contact("A", "A", 1)]), "two different"),
        (lambda: Problem(WALL, Material([[1, 0], [0, 1]])), "1 × 1"),
        (lambda: Material([[1, 2], [2, 1]]), "positive definite"),
        (lambda: Material(float("nan")), "finite"),
        (lambda: Convection("left", -1, 300), "h on 'left'"),
        (lambda: Radiation("left", 1.2, 300), "above 1"),
        (lambda: shapes.wall({"A": 0}), "thickness of 'A'"),
        (lambda: shapes.mirrored(WALL, "x", "x"), "one image in each plane"),
        (lambda: shapes.mirrored(shapes.mirrored(WALL, "x"), "x"), "one image in each plane"),
        (lambda: solve(Problem(WALL, STEEL, [FixedTemperature("left")])), "lacks its value"),
        (lambda: Key(331.9), "in quotes"),
    ],
)
def test_bad_problems_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_piece_may_be_mirrored_in_one_plane_at_a_time():
    """The whole is a square of side 2, which generates 2 W/m³."""
    square = shapes.mirrored(shapes.mirrored(shapes.rectangle(1, 1), "x"), "y")
    problem = Problem(square, Material(1, generation=2), [FixedTemperature("right", 300)])
    assert square.folded(np.array([[-0.5], [-0.25]])).tolist() == [[0.5], [0.25]]
    assert solve(problem, cells=2).heat_rate("right") == pytest.approx(8)


@pytest.mark.parametrize(
    ("side", "flux"),
    [
        (HeatFlux("side", -10), 10),
        (Convection("side", 20, 300, absorbed=500), 20 * 100 - 500),
        (Radiation("side", 0.95, 300, h=5), 0.95 * STEFAN_BOLTZMANN * (400**4 - 300**4) + 500),
        (BoundaryLaw("side", lambda T: (T - 300) ** 1.5, 300), 1000),
    ],
)
def test_a_resolved_plate_loses_heat_all_round_its_perimeter(side, flux):
    """It conducts so well that it is all at 400 K, and so loses flux × perimeter × length."""
    plate = shapes.fin(0.01, area=0.01 * 0.002, perimeter=0.024)
    problem = Problem(plate, Material(1e6), [FixedTemperature("left", 400), side])
    resolved = Model(problem).resolved(thickness=0.002).problem
    assert solve(resolved, cells=4).heat_rate("side") == pytest.approx(flux * 0.024 * 0.01, 1e-4)


def test_a_contact_needs_regions_that_touch():
    wall = shapes.wall(dict.fromkeys("ABC", 1))
    problem = Problem(wall, STEEL, [FixedTemperature("left", 1)], interfaces=[Contact("A", "C", 1)])
    with pytest.raises(InputError, match=r"A\|C|do not touch"):
        solve(problem)


@pytest.mark.parametrize(
    ("key", "exact", "status"),
    [
        (Key("577.4"), 577.5, "agrees"),
        (Key("4.00e6"), 4.009e6, "agrees"),
        (Key("4.00e6"), 4.011e6, "differs"),
        (Key("603.8", replayed=603.78), 590.9, "approximate"),
        (Key("360", replayed=361), 361.2, "differs"),
    ],
)
def test_key_status(key, exact, status):
    assert key.status(exact) == status
