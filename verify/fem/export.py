"""A solution as a VTU file."""

import tempfile
from pathlib import Path

import numpy as np

from verify.fem.solution import Numerical
from verify.mesh.mapping import reference_nodes
from verify.solution import Solution

_KINDS = {
    "lin": ("line", "line3"),
    "tri": ("triangle", "triangle6"),
    "qua": ("quad", "quad9"),
    "tet": ("tetra", "tetra10"),
    "hex": ("hexahedron", "hexahedron27"),
}


def as_vtu(solution: Numerical, exact: Solution | None) -> bytes:
    """Every dof is a node, with the fields T and, if there is an exact solution, T_exact and error."""
    import meshio

    space = solution.space
    kind = _KINDS[space.grid.kind[:3]][space.degree - 1]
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
