"""The audit fails an exact solution that is right for a slightly different term."""

from dataclasses import replace

import numpy as np
import pytest

from verify import (
    FixedTemperature,
    Insulated,
    Material,
    Melting,
    Model,
    Periodic,
    Problem,
    exact,
    shapes,
)
from verify.audit import exact_checks
from verify.plugin.catalogue import discover

CASES = discover()


def broken(model):
    return [check.what for check in exact_checks(model) if not check.holds]


def model_of(id, **changes):
    return CASES[id].working().setup(changes).models[0]


@pytest.mark.parametrize(
    ("id", "parameter", "law"),
    [
        ("stefan-one-phase", "latent_heat", "front"),
        ("drawn-ingot", "latent_heat", "front"),
        ("mushy-alloy", "latent_heat", "equation"),
        ("drawn-wire", "speed", "equation"),
        ("hot-plate-on-stone", "capacity", "'left'"),
        ("shrink-fit", "beta", "liner"),
        ("radiation-shield", "emissivity", "shield"),
    ],
)
def test_a_term_that_is_a_thousandth_off(id, parameter, law):
    model = model_of(id)
    other = model_of(id, **{parameter: 1.001 * CASES[id].working().parameters[parameter].default})
    assert not broken(model)
    assert any(law in what for what in broken(replace(model, exact=other.exact)))


def test_a_gap_between_shells_with_another_emissivity():
    model = model_of("gap-spheres")
    (gap,) = model.problem.interfaces
    problem = replace(model.problem, interfaces=[replace(gap, second_emissivity=0.401)])
    assert broken(replace(model, problem=problem))


@pytest.mark.parametrize("T", ["300 + x", "300 + x*(1 - x)"], ids=["temperature", "flux"])
def test_faces_that_are_not_periodic(T):
    material = Material(1, generation=2 * ("(" in T))
    problem = Problem(shapes.wall(1), material, [Periodic("left", "right")])
    assert any("left" in what for what in broken(Model(problem, exact.formula(problem, T))))


def test_a_manufactured_solution_that_moves_melts_and_repeats():
    solution = exact.manufactured(
        lambda x, y, t: 300 + 20 * np.sin(2 * np.pi * x) * np.cos(y) * (1 + t),
        shapes.rectangle(1, 1),
        Material(2, lambda y: 1 + y, lambda T: T / 100, melting=Melting(200, 500, 400)),
        [Periodic("left", "right"), Insulated("bottom"), FixedTemperature("top")],
        duration=1,
        velocity=(0.5, 0),
    )
    # At x = y = t = 0: ρ (c + L/200) v ∂T/∂x, with no conduction and no warming.
    source = solution.problem.material().generation(x=np.zeros(1), y=np.zeros(1), t=0.0)
    assert source == pytest.approx((3 + 2.5) * 0.5 * 40 * np.pi)
    assert not broken(Model(solution.problem, solution))
