"""Refinement and conversion, against volumes known in closed form and against scikit-fem."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from skfem.models import laplace

from verify.errors import InputError
from verify.mesh.convert import straightened, triangulated, with_midpoints
from verify.mesh.grid import CORNERS, Grid
from verify.mesh.mapping import jacobians, overlapping
from verify.mesh.refine import refine

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def grid_of(kind, points, cells, **boundaries):
    regions = {f"cell {i}": np.array([i]) for i in range(len(cells))}
    facets = {name: np.array(rows) for name, rows in boundaries.items()}
    return Grid(kind, np.array(points, dtype=float), np.array(cells), regions, facets)


def bar(kind):
    """Two regions of unit cross-section, 0 < x < 1 and 1 < x < 3, with a boundary between."""
    if kind == "line":
        return grid_of(kind, [[0], [1], [3]], [[0, 1], [1, 2]], joint=[[1]], end=[[2]])
    if kind.startswith(("triangle", "quad")):
        points = [*SQUARE, (3, 0), (3, 1)]
        grid = grid_of("quad", points, [[0, 1, 2, 3], [4, 5, 2, 1]], joint=[[1, 2]], end=[[5, 4]])
    else:
        points = [(x, y, z) for x in (0, 1, 3) for y, z in SQUARE]
        cells = [list(range(8)), [5, 6, 7, 4, 9, 10, 11, 8]]
        grid = grid_of("hexahedron", points, cells, joint=[[4, 5, 6, 7]], end=[[8, 9, 10, 11]])
    if kind.startswith(("triangle", "tetra")):
        grid = triangulated(grid)
    return grid if grid.kind == kind else with_midpoints(grid, {})


def circle(radius):
    return lambda points: radius * points / np.linalg.norm(points, axis=1, keepdims=True)


CIRCLES = {"inner": circle(1), "outer": circle(2)}


def ring(sectors=8):
    angles = 2 * np.pi * np.arange(sectors) / sectors
    points = [(r * np.cos(a), r * np.sin(a)) for r in (1, 2) for a in angles]
    inner = np.column_stack([np.arange(sectors), np.roll(np.arange(sectors), -1)])
    cells = [[a, a + sectors, b + sectors, b] for a, b in inner]
    return grid_of("quad", points, cells, inner=inner, outer=inner + sectors)


def mesh_of(grid):
    make, order = {
        "line": (skfem.MeshLine1, slice(None)),
        "triangle": (skfem.MeshTri1, slice(None)),
        "triangle6": (skfem.MeshTri2, slice(None)),
        "quad": (skfem.MeshQuad1, slice(None)),
        "quad9": (skfem.MeshQuad2, slice(None)),
        "tetra": (skfem.MeshTet1, slice(None)),
        "tetra10": (skfem.MeshTet2, slice(None)),
        "hexahedron": (skfem.MeshHex1, [0, 4, 3, 1, 7, 5, 2, 6]),
    }[grid.kind]
    return make(grid.points.T.copy(), grid.cells[:, order].T.copy())


def volumes(grid):
    mesh = mesh_of(grid)
    return skfem.Basis(mesh, mesh.elem(), intorder=4).dx.sum(axis=1)


@pytest.mark.parametrize("kind", CORNERS)
def test_refinement_keeps_the_body_and_its_names(kind):
    coarse = bar(kind)
    fine = refine(refine(coarse, {}), {})
    assert fine.kind == kind
    assert len(fine.cells) == len(coarse.cells) * 4**fine.dimension
    assert [volumes(fine)[rows].sum() for rows in fine.regions.values()] == pytest.approx([1, 2])
    for name, x in {"joint": 1, "end": 3}.items():
        assert len(fine.boundaries[name]) == len(coarse.boundaries[name]) * 4 ** (
            fine.dimension - 1
        )
        assert fine.points[fine.boundaries[name], 0] == pytest.approx(x)
    per_side = 4 if fine.cells.shape[1] == CORNERS[kind] else 8
    assert len(fine.points) == (2 * per_side + 1) * (per_side + 1) ** (fine.dimension - 1)
    assert jacobians(fine).min() > 0
    assert not overlapping(fine).any()


def test_tetrahedra_meet_face_to_face_however_the_hexahedra_are_numbered():
    bricks = refine(bar("hexahedron"), {})
    new = np.random.default_rng(0).permutation(len(bricks.points))
    shuffled = replace(
        bricks,
        points=bricks.points[np.argsort(new)],
        cells=new[bricks.cells],
        boundaries={name: new[facets] for name, facets in bricks.boundaries.items()},
    )
    grid = refine(triangulated(shuffled), {})
    assert len(mesh_of(grid).boundary_facets()) == 10 * 16 * 2
    assert volumes(grid).sum() == pytest.approx(3)


def test_tetrahedra_do_not_grow_thinner():
    corners = [(0, 0, 0), (1, 0, 0), (0.3, 0.8, 0), (0.9, 0.6, 0.4)]
    grid = refine(grid_of("tetra", corners, [[0, 1, 2, 3]]), {})
    finer = refine(refine(refine(grid, {}), {}), {})

    def longest_edge(grid):
        x = grid.points[grid.cells]
        return np.linalg.norm(x[:, :, None] - x[:, None], axis=3).max()

    assert longest_edge(finer) <= longest_edge(grid) / 8 * 1.0001


@pytest.mark.parametrize("kind", ["triangle6", "quad9", "tetra10"])
def test_a_second_order_grid_keeps_its_parabolas(kind):
    straight = bar(kind)
    points = straight.points.copy()
    points[:, 0] += 0.2 * points[:, 1] ** 2
    fine = refine(refine(replace(straight, points=points), {}), {})
    x, y = fine.points.T[:2]
    unbent = x - 0.2 * y**2
    assert 8 * unbent == pytest.approx(np.round(8 * unbent))


def l2_error(grid):
    """Quadratic elements between the two circles, where T = ln r."""
    mesh = mesh_of(grid)
    basis = skfem.Basis(mesh, mesh.elem(), intorder=6)
    # Held at the values of the true circles, so that a wrong boundary shows.
    held = np.where(np.hypot(*basis.doflocs) > 1.5, np.log(2), 0)
    T = skfem.solve(*skfem.condense(laplace.assemble(basis), x=held, D=basis.get_dofs()))
    squared = skfem.Functional(lambda w: (w.T - np.log(np.hypot(*w.x))) ** 2)
    return np.sqrt(squared.assemble(basis, T=T))


@pytest.mark.parametrize("start", [ring(), triangulated(ring())], ids=["quad", "triangle"])
@pytest.mark.parametrize("curved_first", [False, True])
def test_quadratic_elements_reach_third_order_on_circles(start, curved_first):
    grid = with_midpoints(start, CIRCLES) if curved_first else start
    errors = []
    for _ in range(4):
        grid = refine(grid, CIRCLES)
        errors.append(l2_error(with_midpoints(grid, CIRCLES)))
    assert np.log2(errors[-2] / errors[-1]) == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize(("kind", "order"), [("hexahedron", 2), ("tetra", 2), ("tetra10", 4)])
def test_the_volume_of_a_ball_converges(kind, order):
    cube = np.array([(x, y, z) for z in (0, 1) for x, y in SQUARE]) - 0.5
    faces = np.array(
        [(0, 4, 7, 3), (1, 2, 6, 5), (0, 1, 5, 4), (3, 7, 6, 2), (0, 3, 2, 1), (4, 5, 6, 7)]
    )
    sphere = {"surface": circle(1)}
    grid = refine(grid_of("hexahedron", cube, [list(range(8))], surface=faces), sphere)
    grid = refine(grid, sphere)
    if kind != "hexahedron":
        grid = triangulated(grid)
    if kind == "tetra10":
        grid = with_midpoints(grid, sphere)
    errors = [volumes(g).sum() - 4 * np.pi / 3 for g in (grid, refine(grid, sphere))]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.2)


def test_straightening_leaves_the_polygon():
    polygon = straightened(with_midpoints(ring(), CIRCLES))
    assert (polygon.kind, len(polygon.points)) == ("quad", 16)
    assert volumes(polygon).sum() == pytest.approx(3 * 4 * np.sin(np.pi / 4))


def test_splitting_keeps_curved_edges():
    quads = with_midpoints(ring(), CIRCLES)
    triangles = triangulated(quads)
    assert triangles.kind == "triangle6"
    assert volumes(triangles).sum() == pytest.approx(volumes(quads).sum())


@pytest.mark.parametrize("cell", [[0, 1, 2, 3], [1, 2, 3, 0], [3, 2, 1, 0], [0, 3, 2, 1]])
def test_a_dart_is_split_along_its_inner_diagonal(cell):
    dart = grid_of("quad", [(0, 0), (5, -1), (4, 0), (5, 1)], [cell])
    assert volumes(triangulated(dart)) == pytest.approx([2, 2])


def test_clockwise_cells_are_not_taken_for_folds():
    grid = replace(ring(), cells=ring().cells[:, ::-1])
    assert volumes(refine(grid, CIRCLES)).sum() == pytest.approx(3 * 8 * np.sin(np.pi / 8))


@pytest.mark.parametrize("operation", [refine, with_midpoints])
@pytest.mark.parametrize(
    ("curves", "message"),
    [
        ({"iner": circle(1)}, "did you mean 'inner'"),
        ({"inner": circle(3)}, "inverts the cell"),
        ({"inner": lambda points: points.T}, "one finite point for each"),
        ({"inner": lambda points: points * np.nan}, "one finite point for each"),
    ],
)
def test_wrong_curves_are_refused(operation, curves, message):
    with pytest.raises(InputError, match=message):
        operation(ring(), curves)


def test_hexahedra_are_not_passed_off_as_curved():
    with pytest.raises(InputError, match="hexahedra cannot have curved edges"):
        with_midpoints(bar("hexahedron"), {"end": lambda points: points})
