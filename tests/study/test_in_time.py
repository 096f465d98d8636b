"""Studies of transients whose questions lie between the steps, cancel out, or concern a front."""

import numpy as np
import pytest

from verify import (
    BoundaryLaw,
    Convection,
    FixedTemperature,
    Material,
    Model,
    Problem,
    Quantity,
    Radiation,
    exact,
    shapes,
)
from verify.faults.trial import FAULTS
from verify.plugin.catalogue import discover
from verify.result import PASSING
from verify.run.verification import verify_case
from verify.solvers.scikit_fem import ScikitFem
from verify.study.ladder import climb
from verify.study.options import Options
from verify.study.theory import time_order


def slab(condition):
    return Problem(shapes.wall(1), Material(1, 1, 1), [condition], T_initial=300, duration=1)


def studies(problem, quantity):
    source = ScikitFem(Model(problem, exact.solve(problem), [quantity], elements=["P2"]), Options())
    return [study for ladder in source.ladders() for study in climb(source, ladder).studies]


def test_an_early_time_is_refined_with_the_steps():
    early = Quantity("T_early", "K", lambda s: s.at(0.0317).temperature(1))
    found = studies(slab(Convection("right", 1, 400)), early)
    assert all(study.verdict in PASSING for study in found)


def test_a_search_in_time_makes_no_stops():
    problem = slab(Convection("right", 1, 400))
    asked = [Quantity("time", "s", lambda s: s.when(0, T=320).at(0.25).temperature(0))]
    assert ScikitFem(Model(problem, exact.solve(problem), asked), Options()).side.stops == (0.25,)


def test_a_heat_rate_that_ends_near_zero():
    problem = slab(FixedTemperature("right", lambda t: 300 + 10 * np.sin(2 * np.pi * t + 0.7)))
    at_the_end = exact.solve(problem).heat_rate("right")
    flux = Quantity(
        "flux", "W/m²", lambda s: s.heat_rate("right") - 0.999 * at_the_end, integral=True
    )
    in_time = [study for study in studies(problem, flux) if study.refines == "time"]
    assert all(study.verdict in PASSING for study in in_time)


@pytest.mark.parametrize(
    ("condition", "order"),
    [
        (BoundaryLaw("right", lambda T: 0.1 * (T - 300), 300), 4),
        (BoundaryLaw("right", lambda T: 30 * (T - 300), 300), 3.5),
        (Radiation("right", 0.01, 300), 4),
        (Radiation("right", 1, 1000), 3.5),
        (Convection("right", lambda t: 30 + t, 400), 3.5),
    ],
)
def test_any_law_can_cool_hard(condition, order):
    assert time_order("point", 5, 3, slab(condition))[0] == order


@pytest.mark.parametrize("id", ["drawn-ingot", "mushy-alloy"])
def test_a_wrong_latent_heat_fails_and_says_so(id):
    with next(fault for fault in FAULTS if fault.name == "latent heat: 5% high").plant():
        result = verify_case(discover()[id].working(), Options(formats=())).result
    assert (result.verdict, "levels off" in result.reason) == ("fail", True)
