"""The manufactured cases: their sources against hand working, and the mistakes that they expose."""

from dataclasses import replace

import numpy as np
import pytest
from numpy import cos, exp, pi, sin

from verify import Convection, HeatFlux, solve
from verify.plugin.catalogue import discover
from verify.problem.data import Function, evaluate
from verify.study.norms import error_norms

CASES = discover()


def model_of(name, **changes):
    return CASES[f"manufactured-{name}"].working().setup(changes).models[0]


def error(problem, model):
    """The L2 error over the exact field's own L2 rise above 300 K."""
    samples = list(solve(problem, cells=8, steps=8).samples())
    flat = [replace(s, temperature=np.full_like(s.temperature, 300)) for s in samples]
    return error_norms(samples, model.exact).L2 / error_norms(flat, model.exact).L2


def radiating_wall_source():
    rise = 600 * exp(0.125 - 0.4)
    conduction = 2 * ((1 + 0.002 * (20 + rise)) * rise + 0.002 * rise**2) / 0.05**2
    return 2500 * 900 * rise / 2400 - conduction


SOURCES = {
    "axisymmetric": (
        {"r": 0.03, "z": 0.02, "t": 150},
        4e6 * 20 / 300 * (2 + sin(1)) + 15 * 30 * (2 * sin(1) / 0.05**2 - cos(1) / (0.03 * 0.05)),
    ),
    "radiating-wall": ({"x": 0.02, "t": 300}, radiating_wall_source()),
    "brick": ({"x": 0.05, "y": 0.03, "z": 0.02}, 500 * 50 * exp(0.5) * cos(0.5) * sin(0.7)),
    "graded-plate": ({"x": 0.1, "y": 0.05}, 800 / 0.04 * exp(-0.5) * (sin(1.25) - cos(1.25))),
    "skew-conductivity": ({"x": 0.05, "y": 0.02}, -400 * 30 * exp(0.5) * sin(0.7)),
    "driven-shell": ({"r": 0.08, "t": 100}, 25 / 0.8 * (1e4 * cos(-0.55) + 1500 * sin(-0.55))),
    "tapered-pin": ({"x": 0.04}, (600 / 0.006 - 200 / 0.08**2 * (1 + 8 / 6)) * 60 * exp(-0.5)),
}


@pytest.mark.parametrize("name", SOURCES)
def test_the_source_is_the_one_derived_by_hand(name):
    place, by_hand = SOURCES[name]
    assert evaluate(model_of(name).problem.material().generation, place) == pytest.approx(by_hand)


@pytest.mark.parametrize(
    ("name", "quantity", "by_hand"),
    [
        ("axisymmetric", "T_middle", 300 + 40 * (2 + sin(9 / 8))),
        ("radiating-wall", "T_surface", 20 + 600 * exp(-0.75)),
        ("radiating-wall", "energy_gained", 2.25e6 * 30 * (exp(0.25) - 1) * (1 - exp(-1))),
        ("brick", "heat_rate", 25 * (sin(1) - sin(0.2)) * (cos(0.5) - cos(1.1))),
        ("graded-plate", "heat_rate", 800 * (4 * sin(2) + cos(2) - 3 * cos(1))),
        ("skew-conductivity", "T_centre", 300 + 30 * exp(0.5) * sin(1)),
        ("driven-shell", "heat_rate", 4 * pi * 15 * 25 * 0.1 * 2.5),
        ("tapered-pin", "heat_rate", 200 * pi * 0.004**2 * 60 / 0.08),
    ],
)
def test_quantities_by_hand(name, quantity, by_hand):
    model = model_of(name)
    (asked,) = (q for q in model.quantities if q.name == quantity)
    assert asked.of(model.exact) == pytest.approx(by_hand, rel=1e-10)


def test_the_radiating_face_is_balanced_in_kelvin():
    rise = 600 * exp(-1)
    emitted = 0.8 * 5.670374419e-8 * ((293.15 + rise) ** 4 - 293.15**4)
    arriving = 2 * (1 + 0.002 * (20 + rise)) * rise / 0.05
    absorbed = model_of("radiating-wall").problem.condition("right").absorbed
    assert evaluate(absorbed, {"x": 0.05, "t": 0, "n": [1]}) == pytest.approx(emitted - arriving)


def unweighted(data, names=("r", "z", "t")):
    """The data as it would act with the outer radius for a weight: the mildest such mistake."""
    return Function(names, lambda place: evaluate(data, place) * 0.05 / place["r"])


def with_a_weight_missing(problem, term):
    material = problem.material()
    if term in ("flux", "convection"):
        names = ("r", "z", "t", "n")
        top, bottom = problem.condition("top"), problem.condition("bottom")
        wrong = {
            "flux": HeatFlux("bottom", unweighted(bottom.inflow, names)),
            "convection": Convection("top", unweighted(top.h, names), 300, top.absorbed),
        }[term]
        kept = [c for c in problem.conditions if c.boundary != wrong.boundary]
        return replace(problem, conditions=[*kept, wrong])

    def with_extra_storage(r, z, t):
        storage = 4e6 * 20 / 300 * (2 + sin((r + z) / 0.05))
        return evaluate(material.generation, {"r": r, "z": z, "t": t}) - storage * (0.05 / r - 1)

    change = {
        "conduction along z": {"k": [[15, 0], [0, unweighted(15, ["r"])]]},
        "source": {"generation": unweighted(material.generation)},
        "storage": {"generation": with_extra_storage},
    }[term]
    return replace(problem, materials=replace(material, **change))


@pytest.mark.parametrize("term", ["conduction along z", "source", "flux", "convection", "storage"])
def test_the_ring_exposes_a_missing_weight_in_any_one_term(term):
    model = model_of("axisymmetric")
    assert error(model.problem, model) < 1e-5
    assert error(with_a_weight_missing(model.problem, term), model) > 3e-3


def test_the_skew_plate_exposes_a_transposed_tensor():
    model = model_of("skew-conductivity")
    transposed = replace(model.problem.material(), k=[[12, -1], [1, 8]])
    assert error(model.problem, model) < 1e-4
    assert error(replace(model.problem, materials=transposed), model) > 1e-2
