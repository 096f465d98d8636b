import csv
import math

import numpy as np
import pytest
from scipy import special

from verify import (
    BoundaryLaw,
    Contact,
    Convection,
    FixedTemperature,
    Heater,
    HeatFlux,
    Material,
    Model,
    Problem,
    Radiation,
    Table,
    exact,
    shapes,
)


def table(path):
    with path.open() as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def test_a_manufactured_source_is_the_one_derived_by_hand(export, tmp_path, language):
    solution = exact.manufactured(
        "300 + exp(-t) * sin(pi*x) * y**2 / 3",
        shapes.rectangle(1, 2),
        Material(5, 2, 7),
        [FixedTemperature("left")],
        duration=1,
    )
    export(Model(solution.problem, solution))
    x, y, t = 0.3, 0.7, 0.2
    wave = math.exp(-t) * math.sin(math.pi * x) / 3
    slope = math.exp(-t) * math.pi * math.cos(math.pi * x) * y**2 / 3
    expected = [
        ("generation_body", (x, y, t), -14 * wave * y**2 - 5 * wave * (2 - math.pi**2 * y**2)),
        ("inflow_top", (x, y, t, 0.6, 0.8), 5 * (0.6 * slope + 0.8 * 2 * y * wave)),
        ("exact_body", (x, y, t), 300 + wave * y**2),
        ("T_initial_body", (x, y, t), 300 + math.sin(math.pi * x) * y**2 / 3),
        ("density_body", (x, y, t), 2),
    ]
    found = language[1](tmp_path, [row[:2] for row in expected])
    assert found == pytest.approx([row[2] for row in expected], rel=1e-13)


AWKWARD = [
    lambda x, t, T: T / 3 - t + x**-2,  # Fortran cannot tell T from t
    lambda x: 900_000_000 * (x + 900_000_000) * 7,
    lambda x: np.sqrt(2) * np.arctan2(x, 3) + np.abs(x - 1) ** 1.25 + 1e-30 / x,
    lambda x: special.erfc(x) + special.j0(2 * x) * special.j1(x) + np.arcsinh(x),
    lambda x, t: (x - t) % 2 + np.exp(1 + 0 * x) + np.hypot(x, 2),
    lambda x, t, T: np.clip(T, 20, 300) + np.maximum(x, 1) * np.minimum(t, x),
    lambda x: sum(np.cos(n * np.pi * x) / n**2 for n in range(1, 40)),
]


def test_awkward_functions_keep_their_values(export, tmp_path, language):
    layers = {f"r{i}": Material(1, 1, 1, generation=f) for i, f in enumerate(AWKWARD)}
    wall = shapes.wall(dict.fromkeys(layers, 1.0), start=0.1)
    regions = export(Model(Problem(wall, layers, T_initial=300, duration=1)))["regions"]
    at = {"x": 0.37, "t": 5.1, "T": 311.0}
    entries = [region["data"]["generation"] for region in regions.values()]
    calls = [(e["function"], [at[name] for name in e["arguments"]]) for e in entries]
    expected = [f(*(at[n] for n in f.__code__.co_varnames)) for f in AWKWARD]
    assert language[1](tmp_path, calls) == pytest.approx(expected, rel=1e-14)


def test_any_names_make_distinct_functions(export, tmp_path, language):
    names = ["core", "Core", "steel A", "steel-A", "über */ \\", "x" * 100]
    materials = {name: Material(k) for k, name in enumerate(names, 1)}
    wall = shapes.wall(dict.fromkeys(names, 1.0))
    regions = export(Model(Problem(wall, materials)))["regions"]
    calls = [(regions[name]["data"]["k"]["function"], [0.5]) for name in names]
    assert language[1](tmp_path, calls) == [1, 2, 3, 4, 5, 6]


def test_layers_have_their_closed_form(export, tmp_path, language):
    problem = Problem(
        shapes.wall({"A": 1, "B": 2}),
        {"A": Material(1), "B": Material(4)},
        [FixedTemperature("left", 400), FixedTemperature("right", 300)],
        interfaces=[Contact("A", "B", 0.5)],
    )
    export(Model(problem, exact.layered(problem)))
    # 100 K across 1 + 0.5 + 0.5 m² K/W drives 50 W/m².
    found = language[1](tmp_path, [("exact_A", [1.0]), ("exact_B", [1.0])])
    assert found == pytest.approx([350, 325], rel=1e-13)


def test_a_function_that_c_lacks_is_in_python_and_in_a_table(export, tmp_path):
    problem = Problem(shapes.wall(1), Material(1, generation=lambda x: special.i0(x)))
    entry = export(Model(problem))["regions"]["body"]["data"]["generation"]
    assert entry["languages"] == ["Python"]
    rows = table(tmp_path / entry["table"])
    assert rows["generation_body"] == pytest.approx(np.i0([0.125, 0.375, 0.625, 0.875]))
    assert "no expression in C: see generation_body.csv" in (tmp_path / "data.c").read_text("utf-8")


def test_data_without_an_expression_is_tabulated_and_said_to_be(export, tmp_path):
    problem = Problem(
        shapes.rectangle(1, 2),
        Material(1, 1, 1),
        [
            HeatFlux("bottom", lambda x, t, n: np.where(t > 1, x, 0) * n[1]),
            BoundaryLaw("right", lambda T: np.interp(T, [300, 400], [0, 50]), 300),
        ],
        T_initial=400,
        duration=4,
    )
    export(Model(problem))
    flux, law = table(tmp_path / "inflow_bottom.csv"), table(tmp_path / "flux_right.csv")
    assert (flux["t"].min(), flux["t"].max()) == (0, 4)
    assert {*flux["y"]} == {*flux["nx"]} == {0}
    assert flux["inflow_bottom"] == pytest.approx(-flux["x"] * (flux["t"] > 1))
    assert law["T"].min() <= 300 < 400 <= law["T"].max()
    assert law["flux_right"] == pytest.approx(np.clip((law["T"] - 300) / 2, 0, 50))
    text = (tmp_path / "problem.md").read_text("utf-8")
    assert "inflow has no expression, and is tabulated in inflow_bottom.csv" in text


def test_the_statement_gives_everything_needed_to_pose_a_fin(export, tmp_path):
    problem = Problem(
        shapes.fin({"A": 1, "B": 1, "C": 1}, area=lambda x: 2 + x, perimeter=0.25),
        Material(3, 5, 7),
        [Convection("A_side", 11, 20), Radiation("right", 0.5, 30)],
        interfaces=[Heater("B", "A", 13), Contact("B", "C", 0.125)],
        T_initial=40,
        duration=17,
        scale="°C",
    )
    stated = export(Model(problem))
    assert {name: b["kind"] for name, b in stated["boundaries"].items()} == {
        "left": "insulated",
        "right": "radiation",
        "A_side": "convection",
        "B_side": "insulated",
        "C_side": "insulated",
    }
    text = (tmp_path / "problem.md").read_text("utf-8")
    for fact in [
        "report T at t = 17.0 s",
        "area = `x + 2`",
        "perimeter = 0.25 m",
        "T_zero = -273.15 °C",
        "Between `B` and `A`, at x = 1 m",
        "flux = 13 W/m²",
        "resistance = 0.125 m² K/W",
        "T_initial = 40 °C",
        "no exact field",
    ]:
        assert fact in text


def test_a_table_travels_with_its_own_rows_and_its_breaks(export, tmp_path, language):
    k = Table(T=[300, 400, 600], values=[10, 20, 15])
    heating = [HeatFlux("left", Table(t=[0, 2, 2], values=[100, 300, 0]))]
    slab = Problem(shapes.wall(1), Material(k, 1, 1), heating, T_initial=300, duration=5)
    problem = export(Model(slab))
    assert problem["breaks"] == {"x": [], "t": [2]}
    assert "jumps at t = 2 s" in problem["against_equal_steps"]
    entry = problem["boundaries"]["left"]["data"]["inflow"]
    assert entry["piecewise_linear"]
    rows = table(tmp_path / entry["table"])
    assert [column.tolist() for column in rows.values()] == [[0, 2, 2], [100, 300, 0]]
    calls = [("k_body", (0.0, 0.0, T)) for T in (250.0, 350.0, 500.0, 700.0)]
    calls += [("inflow_left", (0.0, t)) for t in (1.0, 3.0)]
    assert language[1](tmp_path, calls) == pytest.approx([10, 15, 17.5, 15, 200, 0])
