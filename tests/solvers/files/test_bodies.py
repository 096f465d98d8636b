"""Bodies as people model them: symmetric parts, endless ones cut short, and flat wedges."""

import meshio
import numpy as np
import pytest
from scipy.special import erfc

HALF_SPACE = [
    f"--set={change}"
    for change in [
        "k=2",
        "density=2000",
        "specific_heat=1000",
        "T_initial=10",
        "T_surface=30",
        "time=1e6",
    ]
]


def half_space(depth, count=41, off=0):
    x = np.linspace(0, depth, count)
    return {"x": x, "T": 10 + 20 * erfc(x / 2) + off * np.sin(x) * np.exp(-x)}


def slab(x, off=0):
    return {"x": x, "T": 300 + (50 * np.exp(-(np.pi**2) / 10) + off) * np.sin(np.pi * x)}


def hump(x, y):
    return {"x": x, "y": y, "T": 300 + 40 * np.cos(np.pi * x / 2) * np.cos(np.pi * y / 2)}


@pytest.mark.parametrize("depth", [6, 10, 20, 50])
def test_a_half_space_may_be_cut_anywhere_far_enough(grade, tables, depth):
    files = tables(*(half_space(depth, n + 1, n**-2) for n in (100, 200, 400)))
    graded = grade("half-space-temperature", files, "--order", 2, *HALF_SPACE)
    assert graded.verdict == "pass", graded.reason
    assert graded.L2["levels"][-1]["h"] == pytest.approx(depth / 400)


def test_a_half_space_that_is_cut_too_near_is_only_a_part(grade, tables):
    graded = grade("half-space-temperature", tables(half_space(3)), "--tolerance", 1, *HALF_SPACE)
    assert graded.verdict == "inconclusive"
    assert "only part of the body" in graded.reason


def test_what_is_left_at_a_near_cut_is_told(grade, tables):
    graded = grade("half-space-temperature", tables(half_space(5)), "--tolerance", 1, *HALF_SPACE)
    assert f"{20 * erfc(2.5):.2g} °C of the field is left" in " ".join(graded.notes)


def test_the_far_part_of_a_long_half_space_is_judged_too(grade, tables):
    level = half_space(40)
    level["T"][-3] += 0.1
    graded = grade("half-space-temperature", tables(level), "--tolerance", 0.01, *HALF_SPACE)
    assert graded.verdict == "fail"


def test_millimetres_do_not_pass_for_a_very_long_half_space(grade, tables):
    level = half_space(12)
    files = tables(level | {"x": 1000 * level["x"]})
    graded = grade("half-space-temperature", files, "--tolerance", 30, *HALF_SPACE)
    assert "--length-unit mm" in graded.diagnosis


@pytest.mark.parametrize("start", [0, 0.5])
@pytest.mark.parametrize("on_cells", [False, True])
def test_either_half_of_a_symmetric_slab(grade, tables, start, on_cells):
    def level(n):
        x = (np.arange(n) + 0.5) / n if on_cells else np.linspace(0, 1, n + 1)
        return slab(start + x / 2, n**-2)

    graded = grade("cooling-slab", tables(*map(level, (8, 16, 32))), "--order", 2)
    assert graded.verdict == "pass", graded.reason
    assert graded.L2["observed_order"] == pytest.approx(2, abs=0.01)
    assert "symmetric part" in " ".join(graded.notes)


def test_less_than_half_of_it_is_only_a_part(grade, tables):
    graded = grade("cooling-slab", tables(slab(np.linspace(0, 0.4, 41))), "--tolerance", 1)
    assert graded.verdict == "inconclusive"


def test_an_eighth_of_a_square(grade, tables):
    x, y = np.indices((21, 21)).reshape(2, -1) / 20
    assert grade("hump", tables(hump(x[y <= x], y[y <= x])), "--tolerance", 1e-6).code == 0
    below = x + y <= 1  # the other diagonal is no plane of symmetry
    assert grade("hump", tables(hump(x[below], y[below])), "--tolerance", 1e-6).code == 1


def test_half_of_a_body_from_a_mesh_file(grade, tables):
    """The field of two eccentric circles is that of a line source and its image."""
    z = 0.1 * (np.random.default_rng(0).random((12_000, 2)) @ [2, 2j] - 1 - 1j)
    z = z[(abs(z) < 0.1) & (abs(z - 0.03) > 0.04)]
    source, image = np.sort(np.roots([0.03, 0.04**2 - 0.1**2 - 0.03**2, 0.03 * 0.1**2]))

    def potential(z):
        return np.log(abs((z - source) / (z - image)))

    T = 30 + 120 * (potential(z) - potential(0.1)) / (potential(0.07) - potential(0.1))
    for kept, code in [(z.imag < 0, 0), (z.real < 0, 1)]:
        files = tables({"x": z.real[kept], "y": z.imag[kept], "T": T[kept]})
        assert grade("eccentric-pipe", files, "--tolerance", 1e-6).code == code


@pytest.fixture
def wedge(tmp_path):
    """Cells of the pipe from r = 1 to 2, whose faces lie at `reach` times that."""

    def write(n, degrees, reach, slope=1):
        half = np.tan(np.radians(degrees / 2))
        x, y, side = np.meshgrid(reach * np.linspace(1, 2, n + 1), [0, 1], [-1, 1], indexing="ij")
        points = np.column_stack([x.ravel(), y.ravel(), (side * half * x).ravel()])
        cells = 4 * np.arange(n)[:, None] + [0, 4, 6, 2, 1, 5, 7, 3]
        low, high = x[:-1, 0, 0], x[1:, 0, 0]
        centres = 2 / 3 * (high**3 - low**3) / (high**2 - low**2)
        T = 400 - slope * 100 * np.log2(centres / reach) + n**-2
        path = tmp_path / f"wedge{n}.vtu"
        meshio.Mesh(points, [("hexahedron", cells)], cell_data={"T": [T]}).write(path)
        return path

    return write


@pytest.mark.parametrize("degrees", [2, 5, 10])
@pytest.mark.parametrize("is_inscribed", [True, False])
def test_a_wedge_with_flat_faces(grade, wedge, degrees, is_inscribed):
    reach = np.cos(np.radians(degrees / 2)) if is_inscribed else 1
    graded = grade("pipe", [wedge(n, degrees, reach) for n in (8, 16, 32)], "--order", 2)
    assert graded.verdict == "pass", graded.reason
    assert graded.L2["levels"][-1]["value"] == pytest.approx(32**-2, rel=0.02)
    assert ("wedge" in " ".join(graded.notes)) == is_inscribed


def test_the_allowance_for_a_wedge_hides_no_mistake_of_its_own_size(grade, wedge):
    files = [wedge(n, 5, np.cos(np.radians(2.5)), slope=1.001) for n in (8, 16, 32)]
    assert grade("pipe", files, "--order", 2).verdict == "fail"


def rings(radii, count=48):
    """T = 400 − 100 ln r / ln 2, at points whose radii differ a little, as on curved cells."""
    angle = np.tile(np.linspace(0, 2 * np.pi, count, endpoint=False), len(radii))
    r = np.clip(np.repeat(radii, count) + 1e-4 * np.sin(7.3 * angle), 1, 2)
    return {"x": r * np.cos(angle), "y": r * np.sin(angle), "T": 400 - 100 * np.log2(r)}


@pytest.mark.parametrize(
    ("radii", "verdict"),
    [(np.linspace(1, 2, 7), "pass"), ([1, 1.1, 1.9, 2], "inconclusive")],
    ids=["as close as the points of a ring", "far apart"],
)
def test_rings_of_points_fill_a_cylinder_if_they_are_close(grade, tables, radii, verdict):
    assert grade("pipe", tables(rings(radii)), "--tolerance", 1e-6).verdict == verdict
