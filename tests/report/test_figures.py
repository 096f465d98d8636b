"""Plots and schematics: that they draw what their data says."""

import math
import re
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from verify import Contact, Material, Problem, shapes
from verify.illustration.schematic import sketch
from verify.report.figures import schematic
from verify.report.figures.axes import Axis
from verify.report.figures.canvas import Canvas
from verify.report.figures.circuit import circuit_image
from verify.report.figures.contours import Contours
from verify.report.figures.convergence import convergence_image
from verify.report.figures.field import field_images
from verify.report.figures.lines import line_image
from verify.result import FieldPlot, LinePlot, Series
from verify.result.sketch import Circuit, Node, Resistor

SHOWN = {
    "wall": [
        "T = 50 °C",
        "q̇ = 2×10⁶ W/m³",
        "k(T)",
        "R″c = 0.0002 m² K/W",
        "q″ = 500 W/m²",
        "30 mm",
    ],
    "coating": ["q″in(t)", "ε = 0.9", "Gabs = 700 W/m²", "1 µm", "2 m", "Not to scale."],
    "rod": ["bare_side", "insulated", "to ∞", "Round section, D = 10 mm."],
    "wedge": ["Section: A(x), P = 2 m."],
    "pipe": ["r = 20 mm", "r = 22 mm", "r = 62 mm", "h = 500 W/(m² K)"],
    "ball": ["Tinitial = 300 K", "q″out(T)", "Section through a sphere."],
    "corner": ["T(y, t)", "notch", "k = [2, 1; 1, 3] W/(m K)"],
    "needle": ["r", "z", "1 mm", "Not to scale."],
    "box": ["front", "left (hidden)", "25 mm"],
    "spike": ["slope", "floor (hidden)"],
    "bar": ["near", "far", "end", "3 m"],
    "ring": ["bore", "skin", "steel", "4 m"],
}


def texts(image):
    return ["".join(t.itertext()) for t in ElementTree.fromstring(image.svg).findall("{*}text")]


def lines(image, style):
    paths = ElementTree.fromstring(image.svg).findall(f"{{*}}path[@class='{style}']")
    return [
        [complex(float(x), float(y)) for x, y in re.findall(r"([-\d.]+),([-\d.]+)", path.get("d"))]
        for path in paths
    ]


def area(loops):
    return sum((a.conjugate() * b).imag / 2 for loop in loops for a, b in pairwise(loop))


@pytest.mark.parametrize("name", SHOWN)
def test_a_schematic_states_the_problem_and_no_labels_collide(problems, name, monkeypatch):
    canvas = Canvas()
    monkeypatch.setattr(schematic, "Canvas", lambda: canvas)
    assert set(SHOWN[name]) <= set(texts(schematic.schematic_image(sketch(problems[name]))))
    assert not any(a.grown(-2).meets(b.grown(-2)) for a, b in combinations(canvas.texts, 2))


def test_a_label_that_finds_no_room_is_listed_underneath():
    contacts = [Contact(f"layer {i}", f"layer {i + 1}", i + 1) for i in range(8)]
    wall = shapes.wall({f"layer {i}": 0.01 for i in range(9)})
    problem = Problem(wall, Material(1), interfaces=contacts)
    shown = texts(schematic.schematic_image(sketch(problem)))
    assert {f"R″c = {i + 1} m² K/W" for i in range(8)} <= set(shown)


def test_a_wall_is_drawn_to_scale(problems):
    image = schematic.schematic_image(sketch(problems["wall"]))
    a, b, c = (np.ptp(np.real(outline)) for outline in lines(image, "firm"))
    assert (b / a, c / a) == pytest.approx((1.5, 1), abs=0.01)
    assert "Not to scale." not in texts(image)


@pytest.mark.parametrize(("order", "is_parallel"), [(2.0, True), (1.0, False)])
def test_the_reference_line_has_the_slope_of_theory(make_study, order, is_parallel):
    image = convergence_image("a", "P1", [make_study(order=order)])
    curve, reference = lines(image, "c0 firm")[0], lines(image, "quiet dashed")[0]
    turn = np.angle((curve[-1] - curve[0]) / (reference[-1] - reference[0]))
    assert (abs(turn) < 0.005) == is_parallel
    assert {"slope 2", "cell size h (m)"} <= set(texts(image))


@pytest.mark.parametrize("errors", [[0] * 4, [None, 1, math.inf, math.nan], [1e300, 1, 1e-300, 0]])
def test_wild_errors_can_be_plotted(make_study, errors):
    study = make_study(verdict="fail")
    for level, error in zip(study.levels, errors, strict=True):
        level.error = error
    (curve, _) = lines(convergence_image("a", "P1", [study]), "c0 firm")
    assert all(0 <= point.real <= 340 and 0 <= point.imag <= 230 for point in curve)


def test_a_constant_is_a_level_line():
    series = Series(label="T", x=[0, 1, 2], y=[300, 300 + 1e-13, 300], style="exact")
    image = line_image("a", LinePlot(title="", x_label="x", y_label="T", series=[series]))
    assert len({point.imag for point in lines(image, "c0 firm")[0]}) == 1
    assert "300" in texts(image)


def test_ticks_are_round_numbers():
    assert Axis("", 19, 104).ticks(6) == [20, 40, 60, 80, 100]
    assert Axis("", 0.015, 0.3, True).ticks(6) == pytest.approx([0.02, 0.05, 0.1, 0.2])
    assert Axis("", 5e-9, 2, True).ticks(5) == pytest.approx([1e-8, 1e-6, 1e-4, 1e-2, 1], abs=0)


def test_contours_enclose_the_right_area():
    x, y = np.meshgrid(*[np.linspace(-1, 1, 41)] * 2)
    points, first = (
        (x + 1j * y).ravel(),
        np.arange(41 * 41).reshape(41, 41)[:-1, :-1].reshape(-1, 1),
    )
    both_ways_round = np.vstack([first + np.array([0, 1, 42]), first + np.array([0, 41, 42])])
    contours = Contours(points, both_ways_round)
    assert area(contours.outline()) == pytest.approx(4)
    assert area(contours.at_least(points.real, 0.33)) == pytest.approx(2 * 0.67)
    assert area(contours.at_least(abs(points), 0.5)) == pytest.approx(4 - math.pi / 4, abs=0.005)
    assert contours.at_least(abs(points), 9) == []


@pytest.mark.parametrize(("count", "forwards"), [(2, 1), (7, 1j)])
def test_a_circuits_arrows_follow_the_heat(count, forwards):
    circuit = Circuit(
        nodes=[Node(name=str(i), temperature=i) for i in range(count + 1)],
        resistors=[Resistor(name="A", formula="L/k", resistance=0.5, flow=-2)] * count,
        temperature_unit="K",
        heat_unit="W",
        resistance_unit="K/W",
    )
    image = circuit_image(circuit)
    assert [(b - a) / abs(b - a) for a, b in lines(image, "c1 firm")] == [-forwards] * count
    assert {"L/k = 0.5 K/W", "2 W"} <= set(texts(image))


def test_a_lone_curve_keeps_its_label():
    series = [Series(label="x = 2 m", x=[0, 1], y=[1, 2], style=s) for s in ("exact", "numeric")]
    image = line_image("plot", LinePlot(title="", x_label="t", y_label="T", series=series))
    assert {"x = 2 m", "exact", "numerical"} <= set(texts(image))


def test_a_crowded_plot_still_names_the_study_that_fails(make_study):
    studies = [make_study(f"T{i}") for i in range(12)] + [make_study("odd", verdict="fail")]
    legend = [text.partition(",")[0] for text in texts(convergence_image("plot", "P1", studies))]
    assert legend[-5:] == ["odd", "T0", "T1", "T2", "9 more"]


@pytest.mark.parametrize(
    ("peak", "title"),
    [
        (0.005, "Numerical less exact (mK)"),
        (20, "Numerical less exact (mK), peak 20 K off scale"),
    ],
)
def test_a_spike_of_error_is_stated_and_leaves_the_scale_to_the_rest(peak, title):
    x, y = [i // 2 for i in range(200)], [0, 99] * 100
    field = FieldPlot(
        title="",
        x_label="x",
        y_label="y",
        unit="K",
        x=x,
        y=y,
        triangles=[(i, i + 1, i + 2) for i in range(198)],
        temperature=x,
        error=[peak] + [0.002] * 199,
    )
    lines = texts(field_images("field", field)[1])  # a long title is written from the bottom up
    assert title in (lines[0], " ".join(lines[1::-1]))
