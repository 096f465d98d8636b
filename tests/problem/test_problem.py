import pytest

from verify import (
    Contact,
    Convection,
    FixedTemperature,
    HeatFlux,
    InputError,
    Key,
    Material,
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
        (lambda: solve(Problem(WALL, STEEL, [FixedTemperature("left")])), "lacks its value"),
        (lambda: Key(331.9), "in quotes"),
    ],
)
def test_bad_problems_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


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
