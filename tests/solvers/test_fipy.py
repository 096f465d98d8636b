from dataclasses import replace
from importlib.util import find_spec

import pytest

from verify import (
    Convection,
    FixedTemperature,
    Material,
    Model,
    Radiation,
    case,
    exact,
    shapes,
)
from verify.plugin.catalogue import discover
from verify.run.verification import verify_case
from verify.solvers.loading import load_solver
from verify.study.options import Options

pytestmark = pytest.mark.skipif(not find_spec("fipy"), reason="FiPy is not installed")


def judged(subject, solver=None, **options):
    if isinstance(subject, str):
        made = discover()[subject].working()
    else:
        made = case("made")(lambda: Model(subject.problem, subject))
    return verify_case(made, Options(**options), solver or load_solver("fipy")).result


def of_L2(result):
    return [study for study in result.studies if study.measure == "L2"]


def spoilt(change):
    """FiPy, given another problem than the one that it is judged on."""

    class Spoilt(type(load_solver("fipy"))):
        def solve(self, problem, mesh, steps):
            return super().solve(*change(problem, mesh, steps))

    return Spoilt()


@pytest.mark.parametrize(
    ("id", "verdict"),
    [("contact-wall", "pass"), ("film-heater", "exact"), ("heat-treated-rod", "pass")],
)
def test_contacts_heaters_and_fins(id, verdict):
    assert judged(id, models=("1d",)).verdict == verdict


def test_a_body_with_a_hole_and_a_diagonal_tensor():
    body = shapes.tiled(
        {"r": (0, 1, 2), "z": (0, 1, 3)}, region=lambda r, z: None if r > 1 and z > 1 else "body"
    )
    conditions = [FixedTemperature("bottom"), Convection("outer", 2, 300)]
    solution = exact.manufactured(
        "300 + cos(r) * exp(z/3)", body, Material([[1, 0], [0, 3]]), conditions
    )
    assert judged(solution, cells=(8, 16, 32)).verdict == "pass"


def test_radiation_and_a_conductivity_that_follows_the_temperature():
    solution = exact.manufactured(
        "600 + 100*cos(2*r)",
        shapes.sphere(1),
        Material(lambda T: T / 20),
        [Radiation("outer", 0.8, 300)],
    )
    assert judged(solution, cells=(16, 32, 64)).verdict == "pass"


@pytest.mark.parametrize("order", [1, 2])
def test_backward_euler_and_bdf2_have_their_orders(order):
    result = judged("bismuth-ball", replace(load_solver("fipy"), time_order=order))
    assert result.verdict == "pass"
    assert "Skipped: axisymmetric" in result.reason
    assert [s.observed_order for s in of_L2(result)] == pytest.approx([2, order], abs=0.15)


def test_a_wrong_conductivity_fails():
    def change(problem, mesh, steps):
        return replace(problem, materials=Material(1.01 * problem.material().k)), mesh, steps

    result = judged("irradiated-bar", spoilt(change), max_unknowns=20_000)
    assert result.verdict == "fail"
    assert "levels off" in result.reason


def test_one_step_too_many_fails():
    def change(problem, mesh, steps):
        return replace(problem, duration=problem.duration * (1 + 1 / steps)), mesh, steps + 1

    result = judged("bismuth-ball", spoilt(change), max_steps=256)
    assert [study.verdict for study in of_L2(result)] == ["fail", "fail"]


def test_a_full_tensor_is_skipped():
    solution = exact.manufactured(
        "300 + x*y", shapes.rectangle(1, 1), Material([[2, 1], [1, 2]]), [FixedTemperature("left")]
    )
    result = judged(solution)
    assert result.verdict == "skipped"
    assert "diagonal" in result.reason
