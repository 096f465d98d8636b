"""Fields on unstructured meshes, from a scikit-fem script that shares nothing with the suite."""

import json

import meshio
import numpy as np
import pytest
import skfem
from scipy.spatial import Delaunay
from skfem.models import laplace, mass, unit_load


def unstructured(n, width=1.0, height=1.0):
    """A lattice with its inner points moved at random. No level holds another's points."""
    points = np.indices((n + 1, round(n * height / width) + 1)).reshape(2, -1).T.astype(float)
    last = points.max(axis=0)
    is_inner = (points > 0) & (points < last)
    points += is_inner * np.random.default_rng(n).uniform(-0.3, 0.3, points.shape)
    points *= [width, height] / last
    return skfem.MeshTri(points.T.copy(), Delaunay(points).simplices.T.copy())


def written(path, basis, T):
    kind = {3: "triangle", 6: "triangle6", 10: "VTK_LAGRANGE_TRIANGLE"}[basis.Nbfun]
    points = np.column_stack([*basis.doflocs, 0 * T])
    meshio.Mesh(points, [(kind, basis.element_dofs.T)], point_data={"T": T}).write(path)
    return path


def hump(folder, n, element, k=3):
    basis = skfem.Basis(unstructured(n), element, intorder=8)

    @skfem.LinearForm
    def source(v, w):
        return 60 * np.pi**2 * np.prod(np.cos(np.pi * w.x / 2), axis=0) * v

    held = basis.get_dofs(lambda x: np.isclose(x.max(axis=0), 1))
    T = 300 + skfem.solve(
        *skfem.condense(k * laplace.assemble(basis), source.assemble(basis), D=held)
    )
    return written(folder / f"hump{n}.vtu", basis, T)


def nafems_t4(folder, n, element, h=750):
    mesh = unstructured(n, 0.6, 1.0)
    basis = skfem.Basis(mesh, element)
    cooled = basis.boundary(lambda x: np.isclose(x[0], 0.6) | np.isclose(x[1], 1))
    matrix = 52 * laplace.assemble(basis) + h * mass.assemble(cooled)
    held = basis.get_dofs(lambda x: np.isclose(x[1], 0))
    T = skfem.solve(*skfem.condense(matrix, basis.zeros(), 100 + basis.zeros(), D=held))
    path = written(folder / f"plate{n}.vtu", basis, T)
    top = h * unit_load.assemble(basis.boundary(lambda x: np.isclose(x[1], 1))) @ T
    rates = {"bottom": -(matrix @ T)[held].sum(), "top": top, "left": 0}
    path.with_suffix(".heat_rates.json").write_text(json.dumps(rates))
    return path


ELEMENTS = {1: skfem.ElementTriP1(), 2: skfem.ElementTriP2(), 3: skfem.ElementTriP3()}


@pytest.mark.parametrize("degree", ELEMENTS)
def test_a_field_at_its_own_degree_is_integrated(grade, tmp_path, degree):
    files = [hump(tmp_path, n, ELEMENTS[degree]) for n in (5, 9, 17, 31)]
    graded = grade("hump", files, "--order", degree + 1)
    assert graded.verdict == "pass", graded.reason
    assert graded.L2["observed_order"] == pytest.approx(degree + 1, abs=0.15)
    assert graded.H1["observed_order"] == pytest.approx(degree, abs=0.15)
    assert grade("hump", files, "--order", degree + 2).verdict == "fail"


def test_the_integral_is_that_of_the_field_between_the_nodes(grade, tmp_path):
    """The error of a line through two points of a parabola has the root mean square h²/√30."""
    files = []
    for n in (4, 8, 16):
        x = np.linspace(-1, 1, 2 * n + 1)
        T = 301 + 2 * x / 3 - np.maximum(x, 0) ** 2
        T[0] += 1e-6 / n**2  # so that the nodal values are not exact
        cells = [("line", np.column_stack([np.arange(2 * n), np.arange(2 * n) + 1]))]
        files.append(tmp_path / f"wall{n}.vtu")
        meshio.Mesh(np.column_stack([x, 0 * x, 0 * x]), cells, {"T": T}).write(files[-1])
    graded = grade("generating-wall", files, "--order", 2)
    assert graded.L2["levels"][-1]["value"] == pytest.approx(16**-2 / np.sqrt(60), rel=1e-4)


@pytest.mark.parametrize("degree", [1, 2])
def test_a_wrong_conductivity_does_not_hide_in_the_scatter(grade, tmp_path, degree):
    files = [hump(tmp_path, n, ELEMENTS[degree], k=3.009) for n in (5, 9, 17, 31)]
    assert grade("hump", files, "--order", degree + 1).code == 1


@pytest.mark.parametrize("degree", [1, 2])
def test_a_singular_corner_is_allowed_for_and_named(grade, tmp_path, degree):
    sizes = (3, 6, 12)
    graded = grade(
        "nafems-t4",
        [nafems_t4(tmp_path, n, ELEMENTS[degree]) for n in sizes],
        "--order",
        degree + 1,
    )
    assert graded.verdict == "pass", graded.reason
    assert "singular corner at (0.6, 0)" in graded.reason
    assert graded.quantities["T_probe"]["numeric"] == pytest.approx(18.25, abs=0.2)
    assert graded.quantities["heat_rate"]["error"] < 0.05


def test_the_allowance_for_a_corner_hides_no_wrong_coefficient(grade, tmp_path):
    files = [nafems_t4(tmp_path, n, ELEMENTS[2], h=790) for n in (3, 6, 12)]
    assert grade("nafems-t4", files, "--order", 3).code == 1


def test_a_first_order_error_does_not_hide_under_that_of_the_interpolation(grade, tmp_path):
    files = []
    for n in (8, 16, 32):
        x = np.linspace(0, 1, n + 1)
        T = 300 + (50 * np.exp(-(np.pi**2) / 10) + 0.02 / n) * np.sin(np.pi * x)
        cells = [("line", np.column_stack([np.arange(n), np.arange(n) + 1]))]
        files.append(tmp_path / f"slab{n}.vtu")
        meshio.Mesh(np.column_stack([x, 0 * x, 0 * x]), cells, {"T": T}).write(files[-1])
    graded = grade("cooling-slab", files, "--order", 2)
    assert (graded.L2["verdict"], graded.verdict) == ("pass", "fail")
