"""Meshes, coordinates and ladders as other codes lay them out."""

import meshio
import numpy as np
import pytest

CELLS = (8, 16, 32)


@pytest.fixture
def bricks(tmp_path):
    """Writes hexahedra between the given planes, moved by `place`, with values from `T`."""

    def write(planes, T, *, place=lambda *xyz: xyz, on_cells=False, dtype=float):
        points = np.column_stack([a.ravel() for a in place(*np.meshgrid(*planes, indexing="ij"))])
        number = np.arange(len(points)).reshape(list(map(len, planes)))
        ends = slice(None, -1), slice(1, None)
        corners = [(i, j, k) for k in (0, 1) for i, j in [(0, 0), (1, 0), (1, 1), (0, 1)]]
        cells = np.column_stack([number[ends[i], ends[j], ends[k]].ravel() for i, j, k in corners])
        values = T(*(points[cells].mean(axis=1) if on_cells else points).T).astype(dtype)
        data = {"cell_data": {"T": [values]}} if on_cells else {"point_data": {"T": values}}
        path = tmp_path / f"bricks{len(cells)}.vtu"
        meshio.Mesh(points.astype(dtype), [("hexahedron", cells)], **data).write(path)
        return path

    return write


def hump(x, y, off=0):
    return 300 + 40 * np.cos(np.pi * x / 2) * np.cos(np.pi * y / 2) + off


def pipe(r, off=0):
    return 400 - 100 * np.log2(r) + off


def sizes(graded):
    return [level["h"] for level in graded.L2["levels"]]


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("start", [0, -1], ids=["the piece", "the whole body"])
def test_a_2d_case_on_one_layer_of_cells(grade, bricks, on_cells, start):
    files = [
        bricks([side, side, [0, 0.1]], lambda x, y, z, n=n: hump(x, y, n**-2), on_cells=on_cells)
        for n in CELLS
        for side in [np.linspace(start, 1, n + 1)]
    ]
    graded = grade("hump", files, "--order", 2)
    assert graded.verdict == "pass"
    assert sizes(graded) == pytest.approx([(1 - start) / n for n in CELLS])
    assert graded.L2["levels"][-1]["value"] == pytest.approx(32**-2)


def test_the_mean_is_weighted_by_volume(grade, bricks):
    planes = [np.linspace(0, 1, 65) ** 2, [0, 0.5, 1], [0, 1]]
    file = bricks(planes, lambda x, y, z: hump(x, y, x), on_cells=True)
    graded = grade("hump", [file], "--tolerance", 1)
    assert graded.L2["levels"][0]["value"] == pytest.approx(3**-0.5, rel=1e-3)


def test_a_mesh_of_part_of_the_body_is_inconclusive(grade, bricks):
    side = np.linspace(0, 1, 21)
    file = bricks([side, side[:-1], [0, 1]], lambda x, y, z: hump(x, y))
    assert "only part of the body" in grade("hump", [file], "--tolerance", 1).reason


@pytest.mark.parametrize("across", [lambda n: 1, lambda n: n], ids=["one row", "refined too"])
@pytest.mark.parametrize("model", [[], ["--model", "axisymmetric"]])
def test_a_first_order_error_on_a_strip_stays_first_order(grade, bricks, across, model):
    files = [
        bricks(
            [np.linspace(1, 2, n + 1), np.linspace(0, 1, across(n) + 1), [0, 1e-3]],
            lambda x, y, z, n=n: pipe(x, 1 / n),
        )
        for n in CELLS
    ]
    graded = grade("pipe", files, "--order", 2, *model)
    assert graded.verdict == "fail"
    assert graded.L2["observed_order"] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("angles", [[-0.04, 0.04], np.linspace(0, 2 * np.pi, 25)])
@pytest.mark.parametrize("model", [[], ["--model", "axisymmetric"]])
def test_a_wedge_or_a_whole_pipe_round_the_y_axis(grade, bricks, angles, model):
    files = [
        bricks(
            [np.linspace(1, 2, n + 1), np.linspace(0, 1, n // 4 + 1), angles],
            lambda x, y, z, n=n: pipe(np.hypot(x, z), n**-2),
            place=lambda r, y, angle: (r * np.cos(angle), y, r * np.sin(angle)),
        )
        for n in CELLS
    ]
    graded = grade("pipe", files, "--order", 2, *model)
    assert graded.verdict == "pass"
    assert graded.L2["observed_order"] == pytest.approx(2, abs=0.01)
    assert "r = √(x² + z²)" in graded.L2["note"]


def test_single_precision_is_exact_to_its_round_off(grade, bricks):
    files = [
        bricks([np.linspace(1, 2, n + 4), [0, 1], [0, 1]], lambda x, y, z: pipe(x), dtype="f4")
        for n in CELLS
    ]
    graded = grade("pipe", files, "--order", 2)
    assert graded.verdict == "exact"
    assert 1e-6 < graded.max["levels"][-1]["value"] < 1e-4


def test_a_1d_case_in_a_table_of_rows_or_of_scattered_points(grade, tables):
    def level(x, y, n):
        return {"x": x.ravel(), "y": y.ravel(), "T": pipe(x.ravel(), 1 / n)}

    rows = [level(*np.meshgrid(np.linspace(1, 2, n + 1), np.arange(5)), n) for n in CELLS]
    assert sizes(grade("pipe", tables(*rows), "--order", 1)) == pytest.approx(
        [1 / n for n in CELLS]
    )
    scattered = [level(*(1 + np.random.default_rng(n).random((2, 9 * n * n))), n) for n in CELLS]
    graded = grade("pipe", tables(*scattered), "--order", 1)
    assert graded.L2["observed_order"] == pytest.approx(1, abs=0.02)


def test_both_sides_of_a_contact(grade, tables):
    def level(n):
        x = np.linspace(0, 1, n + 1)
        return {"x": np.r_[1 + x, x], "T": np.r_[325 - 25 * x, 400 - 25 * x]}

    graded = grade("joint", tables(*map(level, CELLS)), "--order", 2)
    assert graded.verdict == "exact"
    assert sizes(graded) == pytest.approx([1 / n for n in CELLS])
    x = np.linspace(0, 2, 21)
    assert grade("joint", tables({"x": x, "T": 400 - 50 * x}), "--tolerance", 1).verdict == "fail"


def test_units_in_the_headers(grade, tables, solvers):
    level = solvers.fin(40)
    files = tables({"X [mm]": 1000 * level["x"], "Temperature (K)": level["T"] + 273.15})
    assert grade("pin-fin", files, "--tolerance", "10 mK").verdict == "pass"
    assert "the file says mm" in grade("pin-fin", files, "--tolerance", 1, "--length-unit", "m").err


def test_refinement_in_time_by_option(grade, tables, solvers):
    files = tables(*(solvers.slab(200, steps, implicitness=1) for steps in (16, 8, 32)))
    assert "--dt" in grade("cooling-slab", files, "--order", 1).err
    steps = "--dt", "6.25 ms,0.0125,0.003125"
    graded = grade("cooling-slab", files, "--order", 1, *steps)
    assert (graded.verdict, graded.L2["refines"]) == ("pass", "time")
    assert [level["dt"] for level in graded.L2["levels"]] == pytest.approx([0.1 / n for n in CELLS])
    assert grade("cooling-slab", files, "--order", 2, *steps).verdict == "fail"


def test_refinement_in_time_from_the_records(grade, tables, solvers):
    def history(steps):
        records = [solvers.slab(200, steps, extra_steps=i - steps) for i in range(steps + 1)]
        columns = {name: np.concatenate([record[name] for record in records]) for name in "xT"}
        return columns | {"t": np.repeat(np.linspace(0, 0.1, steps + 1), 200)}

    graded = grade("cooling-slab", tables(*map(history, (2, 4, 8))), "--order", 2)
    assert (graded.verdict, graded.L2["refines"]) == ("pass", "time")


def test_the_same_probes_on_different_meshes(grade, tables, solvers):
    probes = [{name: v[:: n // 8] for name, v in solvers.fin(n).items()} for n in CELLS]
    graded = grade("pin-fin", tables(*probes), "--order", 2, "--h", "4,2,1")
    assert graded.verdict == "pass"


def test_a_ring_in_a_table_of_polar_or_of_cartesian_points(grade, tables):
    def level(points, n):
        inside = points[(abs(points) >= 1 - 1e-12) & (abs(points) <= 2 + 1e-12)]
        return {"x": inside.real, "y": inside.imag, "T": pipe(abs(inside), 1 / n)}

    def polar(n):  # refined along the radius only
        return np.outer(np.linspace(1, 2, n + 1), np.exp(2j * np.pi * np.arange(12) / 12))

    def cartesian(n):
        side = np.linspace(-2, 2, 4 * n)
        return side + 1j * side[:, None]

    for layout in (polar, cartesian):
        graded = grade("pipe", tables(*(level(layout(n), n) for n in CELLS)), "--order", 1)
        assert graded.L2["observed_order"] == pytest.approx(1, abs=0.05)


def test_a_dash_in_a_header_is_no_unit(grade, tables, solvers):
    level = solvers.fin(40)
    files = tables({"x [-]": level["x"], "T (-)": level["T"]})
    assert grade("pin-fin", files, "--tolerance", 0.01).verdict == "pass"


@pytest.mark.parametrize(("corner", "verdict"), [(350, "pass"), (400, "pass"), (401, "fail")])
def test_a_corner_between_two_held_temperatures(grade, tables, corner, verdict):
    x, y = np.indices((9, 9)).reshape(2, -1) / 8
    T = np.where(x + y, 300 + 200 / np.pi * np.arctan2(y, x), corner)
    assert (
        grade("hot-edge", tables({"x": x, "y": y, "T": T}), "--tolerance", 0.1).verdict == verdict
    )
