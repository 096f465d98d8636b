"""Whatever is passed to a public name, the answer is a result or a message that names the cause."""

import inspect
import math
from contextlib import suppress

import numpy as np
import pytest

import verify
from verify import (
    Contact,
    Convection,
    FixedTemperature,
    HeatFlux,
    InputError,
    Material,
    Model,
    Problem,
    Quantity,
    SolverError,
    exact,
    shapes,
    solve,
    testing,
)

WALL, STEEL, COOLED = shapes.wall(0.1), Material(20, 8000, 500), [Convection("right", 500, 300)]
STEADY = Problem(WALL, STEEL, COOLED)
QUENCH = Problem(WALL, STEEL, COOLED, T_initial=400, duration=100)
FIN = Problem(shapes.pin(0.1, diameter=0.01), STEEL, [Convection("side", 25, 300)])
SERIES = exact.quench(QUENCH)

# A right call of each name.
CALLS = [
    (verify.Problem, [WALL, STEEL, COOLED], {"T_initial": 400, "duration": 1}),
    (verify.Material, [20], {}),
    (verify.Table, [], {"T": [1, 2], "values": [3, 4]}),
    (verify.FixedTemperature, ["left", 300], {}),
    (verify.HeatFlux, ["left", 10], {}),
    (verify.Convection, ["left", 10, 300], {}),
    (verify.Radiation, ["left", 0.5, 300], {}),
    (verify.BoundaryLaw, ["left", lambda T: T, 300], {}),
    (verify.Insulated, ["left"], {}),
    (verify.Endless, ["left"], {}),
    (verify.Contact, ["a", "b", 1], {}),
    (verify.Heater, ["a", "b", 1], {}),
    (verify.Focus, ["x", 0, 1], {}),
    (verify.Circle, [1], {}),
    (verify.solve, [STEADY], {"cells": 2}),
    (verify.case, ["mine"], {}),
    (verify.given, [1], {}),
    (verify.assumed, [1], {}),
    (verify.Setup, [[Model(STEADY)]], {}),
    (verify.Model, [STEADY], {}),
    (verify.Quantity, ["q", "W", lambda s: 1], {}),
    (verify.Formula, ["q", "W", 1], {}),
    (verify.Key, ["1"], {}),
    (verify.Published, [1, 0.1], {}),
    (verify.Claim, ["so", lambda s: True], {}),
    (verify.Shortcut, ["rough", SERIES, "Bi < 0.1", 1, True], {}),
    (verify.transient_shortcuts, [SERIES], {}),
    (verify.Singularity, ["corner"], {"L2": 1, "H1": 1, "quantities": 1}),
    (verify.Inverse, [lambda k: STEADY, [1], lambda s: [0]], {}),
    (shapes.wall, [1], {}),
    (shapes.cylinder, [1], {}),
    (shapes.sphere, [1], {}),
    (shapes.fin, [1], {"area": 1, "perimeter": 1}),
    (shapes.pin, [1], {"diameter": 1}),
    (shapes.rectangle, [1, 1], {}),
    (shapes.rod, [1, 1], {}),
    (shapes.box, [1, 1, 1], {}),
    (shapes.tiled, [{"x": [0, 1], "y": [0, 1]}], {}),
    (shapes.mirrored, [WALL, "x"], {}),
    (shapes.from_files, ["absent.msh"], {}),
    (exact.layered, [STEADY], {}),
    (exact.quench, [QUENCH], {}),
    (exact.formula, [STEADY, lambda x: x], {}),
    (exact.manufactured, [300, WALL, STEEL], {}),
    (exact.eigenvalues, ["planar", 1, 3], {}),
    (SERIES.temperature, [0], {}),
    (SERIES.gradient, [0], {}),
    (SERIES.heat_rate, ["right"], {}),
    (SERIES.at, [1], {}),
    (SERIES.when, [0], {"T": 350}),
    (SERIES.peak, ["body"], {}),
    (Model(FIN).resolved, [], {}),
    (testing.case_tests, ["absent"], {}),
]
STRAYS = [None, "text", -1, 2.5, math.nan, [1, "a"], [[1], [1, 2]], {"a": None}, np.ones(3)]
STRAYS += [lambda: 1, lambda a, b, c: None, Material, STEEL, WALL, object()]


@pytest.mark.parametrize(("public", "given", "named"), CALLS, ids=[c[0].__name__ for c in CALLS])
def test_no_stray_argument_ends_in_an_error_of_pythons_own(public, given, named):
    calls = [([*given[:i], s, *given[i + 1 :]], named) for i in range(len(given)) for s in STRAYS]
    others = [*inspect.signature(public).parameters][len(given) :]
    calls += [(given, {**named, name: stray}) for name in [*others, *named] for stray in STRAYS]
    calls += [(given[:-1], {}), ([*given, *range(9)], named), (given, {**named, "colour": 1})]
    raw = []
    for wrong, wrongly_named in calls:
        try:
            with suppress(InputError, SolverError):
                public(*wrong, **wrongly_named)
        except Exception as error:
            raw.append(f"{wrong}, {wrongly_named}: {error!r}")
    assert not raw


def with_condition(condition):
    return Problem(WALL, STEEL, [condition])


def with_source(generation):
    return solve(Problem(WALL, Material(1, generation=generation), COOLED))


@pytest.mark.parametrize(
    ("mistake", "lesson"),
    [
        (lambda: with_condition(Convection("left", lambda T: T, 300)), "is a BoundaryLaw"),
        (lambda: with_condition(HeatFlux("left", lambda T: T)), "is a BoundaryLaw"),
        (lambda: with_condition(FixedTemperature("left", lambda time: time)), "may depend on x, t"),
        (lambda: with_condition(Contact("a", "b", 1)), "a boundary condition, such as"),
        (lambda: Material(1, 1, "hot"), "specific_heat must be a number, a function or None"),
        (lambda: Contact("a", "b", [1]), "resistance must be a number or a function"),
        (lambda: Material(conductivity=1), "unknown argument of Material 'conductivity'"),
        (lambda: Model(STEADY, lambda x: x), r"exact.formula\(problem, T\)"),
        (lambda: Quantity("q", "W", lambda: 1), "a function of one solution"),
        (lambda: with_source(lambda x: math.sin(x)), "use np.sin, np.where"),
        (lambda: with_source(lambda x: 1 if x < 0.05 else 0), "use np.sin, np.where"),
        (lambda: with_source(lambda x: None), "must return numbers"),
    ],
)
def test_the_message_names_what_was_wanted(mistake, lesson):
    with pytest.raises(InputError, match=lesson):
        mistake()
