"""The exams' nodal equations, from finite elements and from energy balances."""

from typing import Any

import numpy as np
import scipy

from verify import Problem


def assembled_row(
    node: str, spacing: float, k: float, h: float = 0, inflow: float = 0
) -> tuple[np.ndarray, float]:
    """One row of scikit-fem's matrix for linear right triangles, solved for its own node.

    `node` is "inner", or "edge" for one on the right face, which takes in `inflow` − h T. Returns
    the weights of the nodes above, below, to the left and to the right, and the constant term.
    """
    import skfem
    from skfem.models.poisson import laplace, unit_load

    lines = spacing * np.arange(5)
    mesh = skfem.MeshTri.init_tensor(lines, lines)
    basis = skfem.Basis(mesh, skfem.ElementTriP1())
    # Lumping gives each node the length of face that its shape function spans.
    face = unit_load.assemble(basis.boundary(lambda x: x[0] > 3.9 * spacing))
    matrix = k * laplace.assemble(basis).toarray() + h * np.diag(face)
    column = 4 if node == "edge" else 2
    i, j = np.rint(mesh.p / spacing) - [[column], [2]]  # the steps from the node to each other one
    own = np.flatnonzero((i == 0) & (j == 0))[0]
    row = -matrix[own] / matrix[own, own]
    weights = [row[(i == di) & (j == dj)].sum() for di, dj in [(0, 1), (0, -1), (-1, 0), (1, 0)]]
    return np.array(weights), inflow * face[own] / matrix[own, own]


def energy_balance_scheme(bar: Problem, cells: int) -> tuple[Any, Any, Any]:
    """The nodes and temperatures of a bar that is held on the left and cooled on the right.

    Each node balances conduction from its neighbours over its own cell, half cell or quarter cell.
    On the right face, with square cells, that is the key's equation.
    """
    (_, width), (_, height) = bar.geometry.bounds
    aspect = max(1, min(round(width / height), 16))  # keeps the cells nearly square
    x, y = np.linspace(0, width, aspect * cells + 1), np.linspace(0, height, cells + 1)
    links_x, spans_x = _line(x)
    links_y, spans_y = _line(y)
    k, cooling = bar.material().k, bar.condition("right").data
    # The nodes are numbered column by column, so the held face comes first and the cooled one last.
    on_face = np.zeros(len(x) * len(y))
    on_face[-len(y) :] = spans_y.diagonal()
    matrix = k * (scipy.sparse.kron(links_x, spans_y) + scipy.sparse.kron(spans_x, links_y))
    matrix = (matrix + scipy.sparse.diags_array(cooling["h"] * on_face)).tocsr()
    held = bar.condition("left").data["T"](y)
    load = (cooling["h"] * cooling["T_ambient"] + cooling["absorbed"]) * on_face
    free = slice(len(y), None)
    T = scipy.sparse.linalg.spsolve(matrix[free, free], load[free] - matrix[free, : len(y)] @ held)
    return *np.meshgrid(x, y, indexing="ij"), np.append(held, T).reshape(len(x), len(y))


def _line(nodes: np.ndarray) -> tuple[Any, Any]:
    """Along one axis: the conductances between nodes, and the length that each node stands for."""
    spacing, size = nodes[1], len(nodes)
    difference = scipy.sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(size - 1, size))
    spans = np.r_[0.5, np.ones(size - 2), 0.5] * spacing
    return difference.T @ difference / spacing, scipy.sparse.diags_array(spans)
