"""Heat capacity that varies, melting, joints, motion, masses and periodic faces, worked by hand."""

import numpy as np
import pytest

from verify import (
    Contact,
    Convection,
    FixedTemperature,
    Gap,
    Heater,
    HeatFlux,
    InputError,
    LumpedMass,
    Material,
    Melting,
    Periodic,
    Problem,
    Table,
    exact,
    shapes,
    solve,
)
from verify.problem.widen import widened

SIGMA = 5.670374419e-8
WALL, PAIR = shapes.wall(1), shapes.wall({"A": 1, "B": 1})


def heated_evenly(energy, **material):
    """An insulated wall at 0 °C that is given so many J/m³, in a single step."""
    solid = Material(1, generation=energy, **material)
    return solve(Problem(WALL, solid, T_initial=0, duration=1, scale="°C"), cells=2, steps=1)


@pytest.mark.parametrize(
    "specific_heat",
    [
        Table(T=[49.99, 50, 50.01], values=[1, 3001, 1]),
        lambda T: 1 + 30 / (0.01 * np.sqrt(np.pi)) * np.exp(-(((T - 50) / 0.01) ** 2)),
        lambda x, T: 1 + 0 * x + np.where(abs(T - 50) < 0.05, 300, 0),
    ],
    ids=["table", "bell", "with place"],
)
def test_one_step_cannot_leap_over_a_peak(specific_heat):
    # Each peak holds 30 J/kg.
    solution = heated_evenly(2 * 130, density=2, specific_heat=specific_heat)
    assert solution.temperature(0.3) == pytest.approx(100, abs=1e-6)
    assert solution.energy_gained() == pytest.approx(260, rel=1e-10)


def test_density_and_specific_heat_both_vary():
    # ∫(1 + T)(2 + T) dT from 0 to 3 is 28.5.
    solution = heated_evenly(28.5, density=lambda T: 1 + T, specific_heat=lambda T: 2 + T)
    assert solution.temperature(0.5) == pytest.approx(3, abs=1e-9)


def test_a_graded_body_settles_at_its_weighted_mean():
    graded = Material(1, density=lambda x: 1 + 2 * x, specific_heat=1)
    solution = solve(Problem(WALL, graded, T_initial=lambda x: 300 + 12 * x, duration=50))
    assert solution.temperature(0) == pytest.approx(307, abs=1e-6)


@pytest.mark.parametrize(("energy", "T"), [(5, 5), (10 + 55, 15), (10 + 110 + 7, 27)])
def test_melting_over_a_range(energy, T):
    solution = heated_evenly(2 * energy, density=2, specific_heat=1, melting=Melting(10, 100, 20))
    assert solution.temperature(0.5) == pytest.approx(T, abs=1e-8)


@pytest.mark.parametrize(("starts", "sign"), [("solid", 1), ("liquid", -1)])
def test_a_front_follows_neumanns_solution(starts, sign):
    # At a Stefan number of 1, λ = 0.6200626.
    material = Material(1, 1, 1, melting=Melting(0, 10, starts=starts))
    held = [FixedTemperature("left", 10 * sign)]
    problem = Problem(shapes.wall(2), material, held, T_initial=0, duration=1, scale="°C")
    solution = solve(problem, element="P1", cells=128, steps=32)
    assert solution.front() == pytest.approx(2 * 0.6200626, rel=0.01)
    assert solution.at(0.25).front() == pytest.approx(0.6200626, rel=0.02)
    assert solution.accounts().imbalance < 1e-9


def test_a_front_along_a_line_in_2d():
    ends = [FixedTemperature("left", 0), FixedTemperature("right", 10)]
    plate = Problem(shapes.rectangle(1, 1), Material(1, melting=Melting(3, 1)), ends)
    assert solve(plate, cells=8).front((0, 0), (1, 1)) == pytest.approx(0.3 * np.sqrt(2))


@pytest.mark.parametrize("widen", [lambda problem: problem, widened], ids=["1-D", "2-D"])
class TestJoints:
    def faces(self, widen, *interfaces, flux=100):
        ends = [HeatFlux("left", flux), FixedTemperature("right", 300)]
        solution = solve(widen(Problem(PAIR, Material(1), ends, interfaces=interfaces)), cells=2)
        return [solution.temperature(1, region=region) for region in "AB"]

    def test_a_contact_takes_the_mean_temperature(self, widen):
        # The step d obeys d = 100 (400 + d/2)/450.
        contact = Contact("A", "B", lambda T: T / 450)
        assert self.faces(widen, contact) == pytest.approx([500, 400])

    def test_parallel_surfaces(self, widen):
        hot = (400**4 + 100 / SIGMA * (1 / 0.5 + 1 / 0.25 - 1)) ** 0.25
        assert self.faces(widen, Gap("B", "A", 0.25, 0.5)) == pytest.approx([hot, 400])

    @pytest.mark.parametrize(("order", "hot"), [("AB", 600), ("BA", 400)])
    def test_a_heater_beside_a_contact_is_on_its_first_region(self, widen, order, hot):
        found = self.faces(widen, Contact("A", "B", 2), Heater(*order, 100), flux=0)
        assert found == pytest.approx([hot, 400])


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("shape", "ratio"), [(shapes.cylinder, 1 / 2), (shapes.sphere, 1 / 4)])
def test_concentric_surfaces_named_in_either_order(shape, ratio, order):
    problem = Problem(
        shape({"core": 1, "vacuum": 1, "shell": 1}),
        {"core": Material(1e9, generation=600), "vacuum": Material(1e-12), "shell": Material(1e9)},
        [FixedTemperature("outer", 300)],
        interfaces=[Gap(*["core", "shell"][::order], *[0.5, 0.2][::order])],
    )
    flux = 300 if shape is shapes.cylinder else 200
    hot = (300**4 + flux / SIGMA * (1 / 0.5 + ratio * (1 / 0.2 - 1))) ** 0.25
    assert solve(problem, cells=4).temperature(0) == pytest.approx(hot, rel=1e-7)


@pytest.mark.parametrize("peclet", [5, -5, 2000])
def test_a_moving_wall(peclet):
    ends = [FixedTemperature("left", 0), FixedTemperature("right", 10)]
    solution = solve(Problem(WALL, Material(6, 2, 3), ends, velocity=peclet))
    x = 1 - 1 / abs(peclet)
    share = (np.exp(peclet * (x - 1)) - np.exp(-peclet)) / (1 - np.exp(-peclet))
    assert solution.temperature(x) == pytest.approx(10 * share, abs=1e-5)
    assert solution.accounts().imbalance < 1e-9


def test_a_wave_travels_round_a_periodic_body():
    problem = Problem(
        WALL,
        Material(0.01, 1, 1),
        [Periodic("left", "right")],
        T_initial=lambda x: 300 + np.sin(2 * np.pi * x),
        duration=2,
        velocity=0.7,
    )
    x = np.array([0, 0.2, 1])
    wave = np.exp(-0.08 * np.pi**2) * np.sin(2 * np.pi * (x - 1.4))
    solution = solve(problem)
    assert solution.temperature(x) == pytest.approx(300 + wave, abs=1e-5)
    assert solution.heat_rate("left") == pytest.approx(-solution.heat_rate("right"), abs=1e-9)


def test_a_mass_shares_its_heat_with_the_body():
    mass = LumpedMass("outer", 2, T_initial=400)
    ball = Problem(shapes.sphere(1), Material(1, 1, 3), [mass], T_initial=100, duration=200)
    solution = solve(ball)
    assert solution.temperature(0) == pytest.approx(300)
    assert solution.energy_gained() == pytest.approx(4 * np.pi * 200)


def test_a_mass_takes_the_condition_of_its_boundary():
    cooled = [LumpedMass("right", 9), Convection("right", 2, 300)]
    solution = solve(Problem(WALL, Material(1e7, 1, 1), cooled, T_initial=400, duration=5))
    assert solution.temperature(0) == pytest.approx(300 + 100 / np.e, abs=1e-4)


STEEL, HELD = Material(1, 1, 1), [FixedTemperature("left", 300)]
MELTS = Material(1, 1, 1, melting=Melting(300, 1))


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Melting(300, 1, 290), "T_liquid"),
        (lambda: Melting(300, 0), "latent_heat must be positive"),
        (lambda: Problem(WALL, MELTS, T_initial=300, duration=1), "in which phase"),
        (lambda: solve(Problem(WALL, STEEL, HELD)).front(), "needs a Material with melting"),
        (lambda: Gap("A", "B", 0.5, 1.2), "above 1"),
        (lambda: Problem(WALL, Material(1), HELD, velocity=1), "density and specific_heat"),
        (lambda: Problem(shapes.cylinder(1), STEEL, velocity=1), "along its radius"),
        (lambda: Problem(shapes.rectangle(1, 1), STEEL, velocity=1), "each of x, y"),
        (lambda: Problem(PAIR, {"A": STEEL, "B": Material(1, 2, 1)}, velocity=1), "same density"),
        (lambda: Problem(shapes.box(1, 1, 1), STEEL, [Periodic("left", "top")]), "opposite faces"),
        (lambda: Problem(WALL, STEEL, [*HELD, LumpedMass("left", 1)]), "two conditions"),
        (lambda: exact.solve(Problem(WALL, STEEL, HELD, velocity=1)), "velocity"),
        (lambda: exact.layered(Problem(WALL, STEEL, HELD, velocity=1)), "velocity"),
    ],
)
def test_refusals(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
