"""The short cuts that a lattice allows, each against the way that serves any mesh."""

from dataclasses import replace

import numpy as np
import pytest
import skfem

from verify import FixedTemperature, Focus, Material, Problem, exact, shapes, solve
from verify.fem import held, numbering, space, systems
from verify.fem.assembly import summed
from verify.fem.elements import build_mesh, connectivity
from verify.fem.space import Space
from verify.fem.stencil import Batch
from verify.meshing.family import MeshFamily
from verify.study.norms import error_norms

MESHES = [(2, "P1"), (2, "P2"), (2, "Q1"), (2, "Q2"), (3, "P1"), (3, "P2"), (3, "Q1"), (3, "Q2")]


def notched(dimension):
    """Graded, in two materials, and with one corner cut away."""
    body = shapes.tiled(
        dict.fromkeys("xyz"[:dimension], (0, 1, 3)),
        region=lambda *centre: None if min(centre) > 1 else "soft" if centre[0] > 1 else "hard",
        focus=[Focus("x", 1, 0.2)],
    )
    return Problem(body, {"soft": Material(1), "hard": Material(5)}, [FixedTemperature("left", 0)])


def space_of(problem, element, cells=3):
    return Space(problem, MeshFamily(problem).grid(cells, element), int(element[1]))


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(numbering, "LARGE", 0)
    monkeypatch.setattr(space, "BATCH", 50)


@pytest.mark.parametrize(("dimension", "element"), MESHES)
def test_placed_entries_add_up_to_scikit_fems_matrix(dimension, element, as_if_large):
    large = space_of(notched(dimension), element)
    tensor = np.eye(dimension) + np.triu(np.full((dimension, dimension), 0.2))

    @skfem.BilinearForm
    def conduction(u, v, w):
        return (1 + w.x[0]) * np.einsum("ij,j...,i...->...", tensor, u.grad, v.grad)

    batches = [cells for region in ("soft", "hard") for cells in large.batches(region)]
    parts = [c.conduction(tensor[..., None, None] * (1 + c.points[0])) for c in batches]
    assert all(isinstance(part, Batch) for part in parts)
    expected = conduction.assemble(large.named_basis())
    mixed = [*parts[1:], parts[0].tocoo()]
    plain = [batches[0].conduction(sign * np.ones(batches[0].counts)) for sign in (1, -1)]
    for found in (summed(each, large.size) for each in (parts, mixed, [*plain, *parts])):
        assert abs(found - expected).max() < 1e-12 * abs(expected).max()


@pytest.mark.parametrize(("dimension", "element"), [(2, "P2"), (2, "Q2"), (3, "P2"), (3, "Q2")])
@pytest.mark.parametrize("is_notched", [False, True])
def test_edges_are_numbered_as_scikit_fem_numbers_them(dimension, element, is_notched):
    box = shapes.rectangle(1, 2) if dimension == 2 else shapes.box(1, 2, 3)
    plain = Problem(box, Material(1), [FixedTemperature("left", 0)])
    grid = MeshFamily(notched(dimension) if is_notched else plain).grid(3, element)
    ours = build_mesh(grid.kind, grid.points, connectivity(grid))
    theirs = type(ours).__base__(ours.doflocs, ours.t, sort_t=False)
    for name in ("facets", "t2f") if dimension == 2 else ("edges", "t2e"):
        assert np.array_equal(getattr(ours, name), getattr(theirs, name))


@pytest.mark.parametrize(("dimension", "element"), MESHES)
def test_a_point_on_a_corner_is_found_in_the_same_cell(dimension, element, monkeypatch):
    small = space_of(notched(dimension), element)
    monkeypatch.setattr(numbering, "LARGE", 0)
    large = space_of(notched(dimension), element)
    for point in small.grid.points[::7, :, None]:
        assert large.probe(point, None).cells == small.probe(point, None).cells


@pytest.mark.parametrize(("dimension", "element"), MESHES)
def test_each_point_is_found_in_a_cell_that_holds_it(dimension, element):
    mesh = space_of(notched(dimension), element)
    points = 3 * np.random.default_rng(0).random((dimension, 500))
    points = points[:, points.min(axis=0) < 1]
    sites = mesh.probe(points, None)
    assert sites.points == pytest.approx(points, abs=1e-13)
    reach = sites.reference.sum(axis=0) if element[0] == "P" else sites.reference
    assert sites.reference.min() >= 0
    assert reach.max() <= 1


@pytest.mark.parametrize(("dimension", "element"), MESHES)
def test_points_on_the_edge_of_a_hole_have_the_values_that_each_has_alone(dimension, element):
    problem = replace(notched(dimension), conditions=[FixedTemperature("left", lambda y: y**3)])
    solution = solve(problem, element=element, cells=3)
    points = 1 + 2 * np.random.default_rng(0).random((dimension, 60))
    points[0, ::2] = points[1, 1::2] = 1
    alone = [solution.temperature(*point) for point in points.T]
    assert solution.temperature(*points) == pytest.approx(alone, abs=1e-12)


@pytest.mark.parametrize(("dimension", "element"), MESHES)
def test_dissection_changes_no_result(dimension, element, monkeypatch):
    problem = replace(notched(dimension), conditions=[FixedTemperature("left", lambda y: y)])
    monkeypatch.setitem(systems.LARGE, dimension, (np.inf, np.inf))
    rises = []
    for least in np.inf, 0:
        monkeypatch.setitem(held.DISSECTED, dimension, least)
        rises.append(solve(problem, element=element, cells=3).state.rise)
    assert rises[1] == pytest.approx(rises[0], abs=1e-12)


def test_dissection_puts_each_plane_after_its_halves():
    square = Problem(shapes.rectangle(1, 1), Material(1), [FixedTemperature("left", 0)])
    keys = space_of(square, "Q2", cells=4).lattice.dissection().reshape(9, 9)
    assert keys[:4].max() < keys[5:].min() < keys[5:].max() < keys[4].min()
    assert keys[:4, :4].max() < keys[:4, 5:].min() < keys[:4, 5:].max() < keys[:4, 4].min()


def smooth(x, y):
    return np.sin(x) * np.cosh(y)


def with_a_mask(x, y):
    T = np.zeros_like(x)
    T[x >= 0] = smooth(x[x >= 0], y[x >= 0])
    return T


def wrong_if_broadcast(x, y):
    return smooth(x, np.resize(y, np.shape(x))) + 0 * y


@pytest.mark.parametrize("temperature", [smooth, with_a_mask, wrong_if_broadcast])
@pytest.mark.parametrize("element", ["P1", "Q2"])
def test_a_formula_along_axes_gives_the_same_norms(temperature, element, monkeypatch):
    body = shapes.rectangle(1, 2, focus=[Focus("y", 0, 0.5)])
    problem = Problem(body, Material(1), [FixedTemperature(b, smooth) for b in body.boundaries])

    def gradient(x, y):
        return [np.cos(x) * np.cosh(y), np.sin(x) * np.sinh(y)]

    def norms(formula):
        samples = list(solve(problem, element=element, cells=9).samples())
        found = error_norms(samples, exact.formula(problem, formula, gradient=gradient))
        return [found.L2, found.H1], [sample.axes is not None for sample in samples]

    expected, has_axes = norms(smooth)
    assert not any(has_axes)
    monkeypatch.setattr(numbering, "LARGE", 0)
    monkeypatch.setattr(space, "BATCH", 50)
    found, has_axes = norms(temperature)
    assert all(has_axes)
    assert found == pytest.approx(expected, rel=1e-8)
