"""A solution as a VTU file."""

import tempfile
from pathlib import Path

import numpy as np

from verify.fem.solution import Numerical
from verify.mesh.mapping import reference_nodes
from verify.mesh.topology import first_order
from verify.solution import Solution


def as_vtu(solution: Numerical, exact: Solution | None) -> bytes:
    """Every dof is a node, with the fields T and, if there is an exact solution, T_exact and error."""
    import meshio

    space = solution.space
    kind = first_order(space.grid.kind)
    if space.degree == 2:
        kind += str(len(space.element.doflocs))  # as in triangle6
    order = [space.element.doflocs.tolist().index(node) for node in reference_nodes(kind).tolist()]
    cells, T = space.dofs.element_dofs[order].T, solution.nodal_temperature
    fields = {"T": T}
    if exact:
        fields["T_exact"] = np.empty_like(T)
        for region, indices in space.grid.regions.items():
            dofs = np.unique(cells[indices])
            with np.errstate(all="ignore"):  # the gradient, which is not wanted, may be singular
                fields["T_exact"][dofs] = exact._field(space.locations[:, dofs], region)[0]
        fields["error"] = T - fields["T_exact"]
    points = np.pad(space.locations.T, [(0, 0), (0, 3 - space.grid.dimension)])
    mesh = meshio.Mesh(points, {kind: cells}, fields, {"region": [space.region_index]})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "field.vtu"
        meshio.write(path, mesh)
        return path.read_bytes()
