"""The field between the nodes of a file, for cells of any degree in any order of nodes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from verify.arrays import Array, Indices
from verify.files.cells import shape
from verify.files.snapshot import Mesh
from verify.mesh.topology import SHAPES
from verify.solution import Sample
from verify.solvers.files.frames import Frame
from verify.study.points import CHUNK, some

MOST_DEGREE = 4


@dataclass(frozen=True, eq=False)
class Element:
    """Its shape functions are sums of monomials. Arrays have the axes ([direction,] point, node)."""

    corners: Array
    powers: Indices
    coefficients: Array

    @property
    def degree(self) -> int:
        return int(self.powers.max())

    @cached_property
    def rule(self) -> tuple[Array, Array]:
        return _quadrature(self.corners, self.degree + 2)

    def values(self, points: Array) -> Array:
        return _monomials(points, self.powers) @ self.coefficients

    def slopes(self, points: Array) -> Array:
        slopes = []
        for axis, step in enumerate(np.eye(points.shape[1], dtype=int)):
            lowered = _monomials(points, np.maximum(self.powers - step, 0))
            slopes.append(self.powers[:, axis] * lowered @ self.coefficients)
        return np.array(slopes)

    def outside(self, point: Array) -> float:
        """How far a point of the reference cell lies beyond it."""
        is_simplex = len(self.corners) == len(point) + 1
        return float(max(-point.min(), (point.sum() if is_simplex else point.max()) - 1))


@dataclass(frozen=True, eq=False)
class CellField:
    mesh: Mesh
    temperature: Array
    frame: Frame
    elements: dict[str, Element]  # by kind of cell

    @property
    def degree(self) -> int:
        return min(element.degree for element in self.elements.values())

    @property
    def size(self) -> int:
        """The number of quadrature points."""
        return sum(len(self.mesh.cells[k]) * len(e.rule[1]) for k, e in self.elements.items())

    def holding(self, temperature: Array) -> "CellField":
        return replace(self, temperature=temperature)

    def at(self, point: Array, region: str) -> Array | None:
        """The temperature and its gradient at a point of the body, if a cell holds it."""
        body, places = self.frame.body, self.frame.points(self.mesh.points).T
        if self.mesh.dimension != body.dimension or len(self.elements) > 1:
            return None
        ((kind, element),) = self.elements.items()
        nodes = places[self.mesh.cells[kind]]
        low, high = nodes.min(axis=1), nodes.max(axis=1)
        reach = 0.01 * (high - low)
        for cell in np.flatnonzero(((low - reach <= point) & (point <= high + reach)).all(axis=1)):
            if body.regions[body.region_of(nodes[cell].mean(axis=0)[:, None], 0.1)[0]] != region:
                continue
            at = element.corners.mean(axis=0, keepdims=True)
            for _ in range(8):  # Newton's method
                inverse = np.linalg.pinv(element.slopes(at)[:, 0] @ nodes[cell])
                at = at + (point - element.values(at) @ nodes[cell]) @ inverse
            if element.outside(at[0]) < 1e-3:
                T = self.temperature[self.mesh.cells[kind][cell]]
                return np.r_[element.values(at) @ T, inverse @ element.slopes(at)[:, 0] @ T]
        return None

    def samples(self) -> Iterator[Sample]:
        body = self.frame.body
        for kind, element in self.elements.items():
            step = CHUNK // len(element.rule[1])
            for start in range(0, len(self.mesh.cells[kind]), step):
                cells = self.mesh.cells[kind][start : start + step]
                centres = self.frame.points(self.mesh.points[cells].mean(axis=1))
                owners = np.zeros(len(cells), int)
                if len(body.regions) > 1:
                    owners = np.maximum(body.region_of(centres, 0.1), 0)
                for owner in np.unique(owners):
                    yield self._sample(body.regions[owner], cells[owners == owner], element)

    def _sample(self, region: str, cells: Indices, element: Element) -> Sample:
        nodes, T = self.mesh.points[cells], self.temperature[cells]
        at, weights = element.rule
        values, slopes = element.values(at), element.slopes(at)
        positions = (values @ nodes).reshape(-1, nodes.shape[2])
        # A cell may lie in more dimensions than its own, so its Jacobian need not be square.
        jacobian = np.einsum("aqn,cnx->cqax", slopes, nodes - nodes[:, :1], optimize=True)
        metric = jacobian @ jacobian.swapaxes(2, 3)
        along_cell = np.einsum("aqn,cn->cqa", slopes, T - T[:, :1], optimize=True)
        gradients = jacobian.swapaxes(2, 3) @ np.linalg.solve(metric, along_cell[..., None])
        volumes = (np.sqrt(np.linalg.det(metric)) * weights).ravel()
        points = self.frame.points(positions)
        if not self.frame.is_revolved:  # else they are true volumes
            volumes = volumes * np.abs(self.frame.body.weight(points))
        gradient = self.frame.gradients(positions, gradients.reshape(positions.shape))
        return Sample(region, points, volumes, (T @ values.T).ravel(), gradient)


def field_of(mesh: Mesh, temperature: Array, frame: Frame) -> CellField | None:
    """Nothing, if any cell is no Lagrange or serendipity element."""
    elements = {}
    for kind, cells in mesh.cells.items():
        element = _element(shape(kind), mesh.points[cells[some(len(cells), 25)]])
        if element is None:
            return None
        elements[kind] = element
    return CellField(mesh, temperature, frame, elements)


def _element(name: str, nodes: Array) -> Element | None:
    if name not in SHAPES:
        return None
    corners = np.array(SHAPES[name].corners, dtype=float)
    for degree, powers in _families(corners):
        if len(powers) == nodes.shape[1]:
            matrix = _monomials(_reference_nodes(corners, degree, nodes), powers)
            if np.linalg.matrix_rank(matrix) < len(powers):
                return None
            return Element(corners, powers, np.linalg.inv(matrix).astype(float))
    return None


def _families(corners: Array) -> Iterator[tuple[int, Indices]]:
    """Each degree with its monomials' exponents. The complete ones are also the nodes' places."""
    dimension = corners.shape[1]
    for degree in range(1, MOST_DEGREE + 1):
        powers = np.array(list(product(range(degree + 1), repeat=dimension)))
        if len(corners) == dimension + 1:
            yield degree, powers[powers.sum(axis=1) <= degree]
        else:
            yield degree, powers
            if degree == 2:
                yield degree, powers[(powers == 2).sum(axis=1) <= 1]


def _reference_nodes(corners: Array, degree: int, nodes: Array) -> Array:
    """Every format numbers the nodes in its own way, so find them by where they lie."""
    linear = next(_families(corners))[1]
    lattice = next(powers for d, powers in _families(corners) if d == degree) / degree
    mapping = _monomials(lattice, linear) @ np.linalg.inv(_monomials(corners, linear))
    places = mapping @ nodes[:, : len(corners)]
    nearest = np.linalg.norm(nodes[:, :, None] - places[:, None], axis=3).argmin(axis=2)
    return np.asarray(lattice[[np.bincount(votes).argmax() for votes in nearest.T]])


def _monomials(points: Array, powers: Indices) -> Array:
    return np.asarray(np.prod(points[:, None] ** powers, axis=2))


def _quadrature(corners: Array, count: int) -> tuple[Array, Array]:
    """Gauss's rule on a box, which for a simplex is drawn together towards a corner."""
    dimension = corners.shape[1]
    x, w = np.polynomial.legendre.leggauss(count)
    points = np.array(list(product((x + 1) / 2, repeat=dimension)))
    weights = np.prod(list(product(w / 2, repeat=dimension)), axis=1)
    if len(corners) == dimension + 1:
        for axis in range(1, dimension):
            room = 1 - points[:, :axis].sum(axis=1)
            points[:, axis] *= room
            weights *= room
    return points, weights
