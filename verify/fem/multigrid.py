"""Multigrid cycles, as preconditioners. PyAMG makes the coarser levels."""

from functools import reduce
from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array, Indices
from verify.fem.elements import element_type, tabulate
from verify.fem.linear import Solve
from verify.fem.separable import Properties
from verify.fem.space import Space


def on_any_mesh(matrix: Any, space: Space, free: Indices) -> Solve:
    """Gauss–Seidel smooths a quadratic field, and the linear field is its first coarse level."""
    from pyamg.relaxation.relaxation import gauss_seidel

    matrix = _for_pyamg(matrix)
    if space.degree == 1:
        return _algebraic(matrix)
    spread = _linear_to_quadratic(space, free)
    gather = spread.T.tocsr()
    coarse = _for_pyamg(gather @ matrix @ spread)
    # Round-off where exact zeros belong would double the work of every coarser level.
    scale = np.repeat(coarse.diagonal(), np.diff(coarse.indptr))
    coarse.data[np.abs(coarse.data) < 1e-12 * np.abs(scale)] = 0
    coarse.eliminate_zeros()
    levels = _algebraic(coarse)

    def cycle(rhs: Array) -> Array:
        x = np.zeros_like(rhs)
        gauss_seidel(matrix, x, rhs, sweep="forward")
        x += spread @ levels(gather @ (rhs - matrix @ x))
        gauss_seidel(matrix, x, rhs, sweep="backward")
        return x

    return cycle


def on_a_lattice(space: Space, free: Indices, properties: Properties, shift: float) -> Solve:
    """For finite volumes round the same dofs, which PyAMG coarsens well on cells of any shape."""
    lattice = space.lattice
    assert lattice and space.places is not None
    nodes, axes = (
        [lattice.nodes(axis) for axis in range(len(lattice.shape))],
        range(len(lattice.shape)),
    )
    centres = np.array(np.meshgrid(*((x[1:] + x[:-1]) / 2 for x in nodes), indexing="ij"))
    volumes = reduce(np.multiply.outer, map(np.diff, nodes)) * space.geometry.weight(centres)

    def of_boxes(means: Array) -> Array:
        return volumes * reduce(lambda a, axis: a.repeat(space.degree, axis), axes, means)

    diagonal = reduce(_shared_out, axes, shift * of_boxes(properties.capacity))
    bands, offsets = [], []
    for axis in axes:
        lengths = np.expand_dims(np.diff(nodes[axis]), [other for other in axes if other != axis])
        conductance = of_boxes(properties.k[axis]) / lengths**2
        conductance = reduce(_shared_out, (other for other in axes if other != axis), conductance)
        diagonal += 2 * _shared_out(conductance, axis)
        onward = np.pad(conductance, [(0, int(other == axis)) for other in axes])
        stride = int(np.prod(lattice.shape[axis + 1 :]))
        bands += [-onward.ravel()[:-stride]] * 2
        offsets += [stride, -stride]
    diagonal = diagonal.ravel()
    for surface, h in properties.films:
        diagonal[space.places] += abs(surface.sites.sampling).T @ (np.abs(h) * surface.areas)
    matrix = scipy.sparse.diags_array([diagonal, *bands], offsets=[0, *offsets], format="csr")
    # In the lattice's own order, neighbours lie close together in memory.
    order = np.argsort(space.places[free])
    places, back = space.places[free][order], np.argsort(order)
    levels = _algebraic(_for_pyamg(matrix[places][:, places]))
    return lambda rhs: levels(rhs[order])[back]


def _shared_out(values: Array, axis: int) -> Array:
    """Half of each interval's value goes to each of its ends."""
    padded = np.moveaxis(
        np.pad(values, [(int(a == axis),) * 2 for a in range(values.ndim)]), axis, 0
    )
    return np.moveaxis(padded[1:] + padded[:-1], 0, axis) / 2


def _algebraic(matrix: Any) -> Solve:
    import pyamg

    levels = pyamg.ruge_stuben_solver(
        matrix,
        strength=("classical", {"theta": 0.25, "norm": "min"}),
        presmoother=("gauss_seidel", {"sweep": "forward"}),
        postsmoother=("gauss_seidel", {"sweep": "backward"}),
        max_coarse=500,
        coarse_solver="splu",
    )
    return levels.aspreconditioner().matvec


def _linear_to_quadratic(space: Space, free: Indices) -> Any:
    """Interpolation between the free dofs. scikit-fem numbers the corners' dofs first."""
    weights, _ = tabulate(element_type(space.grid.kind, 1)(), space.element.doflocs.T)
    dofs, corner_count = space.dofs.element_dofs, len(weights)
    owner = np.empty(space.size, dtype=np.intp)
    owner[dofs.ravel()] = np.arange(dofs.size)
    local, cell = np.divmod(owner[free], dofs.shape[1])
    rows, corners = weights.T[local].nonzero()
    entries = (weights[corners, local[rows]], (rows, dofs[corners, cell[rows]]))
    whole = scipy.sparse.csr_array(entries, (len(free), space.size))
    return _for_pyamg(whole[:, free[free <= dofs[:corner_count].max()]])


def _for_pyamg(matrix: Any) -> Any:
    """PyAMG's compiled kernels take 32-bit indices only."""
    matrix = scipy.sparse.csr_array(matrix)
    matrix.indices, matrix.indptr = (
        a.astype(np.int32, copy=False) for a in (matrix.indices, matrix.indptr)
    )
    return matrix
