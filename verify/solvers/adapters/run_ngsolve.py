"""NGSolve, as a command for `heat-verify run`. It runs in a job's folder, and needs job.py."""

from collections.abc import Iterator
from typing import Any

import netgen.meshing as netgen
import ngsolve as ng
import numpy as np
from job import Array, Entry, Job, Lookup, iterate, march

FUNCTIONS = vars(ng) | {
    "Abs": lambda x: ng.IfPos(x, x, -x),
    "tanh": lambda x: 1 - 2 / (ng.exp(2 * x) + 1),
    "erfc": lambda x: 1 - ng.erf(x),
}


def mesh_of(job: Job) -> Any:
    """Of the corners alone. Its regions and surfaces are numbered, as Netgen's names are patterns."""
    mesh, elements = netgen.Mesh(dim=job.dimension), {2: netgen.Element2D, 3: netgen.Element3D}
    used = np.unique(job.corners)
    points = np.pad(job.points[used], [(0, 0), (0, 3 - job.dimension)])
    vertex = {
        n: mesh.Add(netgen.MeshPoint(netgen.Pnt(*p))) for n, p in zip(used, points, strict=True)
    }

    def add(name: str, dimension: int, rows: Array) -> None:
        index = mesh.AddRegion(name, dim=dimension)
        for vertices in ([vertex[node] for node in row] for row in rows.tolist()):
            if dimension == 0:
                mesh.Add(netgen.Element0D(vertices[0], index=index))
            elif dimension == 1:
                mesh.Add(netgen.Element1D(vertices, index=index))
            else:
                mesh.Add(elements[dimension](index, vertices))

    for number, rows in enumerate(job.rows.values()):
        add(f"region{number}", job.dimension, job.corners[rows])
    for number, surface in enumerate(s for parts in job.surfaces.values() for s in parts):
        facets = job.corners[surface.cells[:, None], job.shape.face_corners[surface.faces]]
        if job.dimension == 3:  # so that a facet's normal points out of its cell
            facets = facets[:, ::-1]
        add(f"surface{number}", job.dimension - 1, facets)
    return ng.Mesh(mesh)


class Basis:
    """Between values at the job's nodes and NGSolve's hierarchical coefficients."""

    def __init__(self, job: Job, space: Any) -> None:
        self.cells, self.nodes, self.size = job.cells, len(job.points), space.ndof
        self.dofs = np.array([cell.dofs for cell in space.Elements()])
        first = ng.ElementId(ng.VOL, 0)
        corners = np.array(job.shape.corners)
        if len(corners) == job.dimension + 1:  # NGSolve's simplices have the origin last
            corners = np.roll(corners, -1, axis=0)
        vertices = [vertex.nr for vertex in space.mesh[first].vertices]
        order = [vertices.index(v) for v in np.unique(job.corners).searchsorted(job.corners[0])]
        # Up to degree 2, the shape functions are the same in every cell.
        nodes = job.shape.nodes(job.degree, corners[order])
        self.shapes = np.array([list(space.GetFE(first).CalcShape(*node)) for node in nodes])

    def coefficients(self, field: Array) -> Array:
        found = np.zeros((len(field), self.size))
        found[:, self.dofs] = field[:, self.cells] @ np.linalg.inv(self.shapes).T
        return found.ravel()

    def field(self, coefficients: Array) -> Array:
        rows = coefficients.reshape(-1, self.size)
        found = np.zeros((len(rows), self.nodes))
        found[:, self.cells] = rows[:, self.dofs] @ self.shapes.T
        return found

    def is_among(self, nodes: Array) -> Array:
        """Whether each coefficient belongs to one of the nodes that are true in a field."""
        # Of the nodes at which a shape function is not zero, its own comes first.
        own = (abs(self.shapes) > 1e-12).argmax(axis=0)
        found = np.zeros((len(nodes), self.size), dtype=bool)
        found[:, self.dofs] = nodes[:, self.cells[:, own]]
        return found.ravel()


class Conduction:
    def __init__(self, job: Job) -> None:
        self.job, self.mesh = job, mesh_of(job)
        scalar = ng.H1(self.mesh, order=job.degree)
        self.basis, self.space = Basis(job, scalar), ng.FESpace([scalar] * len(job.is_in_body))
        if job.degree == 2:
            self.bend(scalar)
        self.T, self.past = ng.GridFunction(self.space), ng.GridFunction(self.space)
        self.t, self.rate = ng.Parameter(0), ng.Parameter(0)
        self.balance = ng.BilinearForm(self.space)
        self.outflows: dict[str, Any] = {}
        for name, term in [*self.in_regions(), *self.on_surfaces()]:
            self.balance += term
            if name:
                self.outflows.setdefault(name, ng.BilinearForm(self.space)).Add(term)
        self.is_held = ~np.isnan(job.held_field(0))
        self.free = ng.BitArray(self.basis.is_among(job.is_in_body & ~self.is_held).tolist())
        self.keeps_matrix = job.keeps_matrix
        self.inverses: dict[float, Any] = {}  # by rate

    def bend(self, scalar: Any) -> None:
        """Move the middle nodes to where the mesh has them, which may be on a curve."""
        job, straight = self.job, self.job.points.copy()
        shares = job.shape.nodes(2, np.eye(len(job.shape.corners)))
        straight[job.cells] = shares @ job.points[job.corners]
        if abs(job.points - straight).max() > 1e-12 * abs(job.points).max():
            self.shift = ng.GridFunction(ng.VectorH1(self.mesh, order=2))
            self.shift.vec.FV().NumPy()[:] = self.basis.coefficients((job.points - straight).T)
            self.mesh.SetDeformation(self.shift)

    def data(self, owner: Entry, T: Any, normal: Any = ()) -> Lookup:
        names = dict(zip(self.job.coordinates, (ng.x, ng.y, ng.z), strict=False))
        names |= {f"n{name}": n for name, n in zip(self.job.coordinates, normal, strict=False)}
        return self.job.symbols(owner, FUNCTIONS | names | {"t": self.t, "T": T}, ng.CF)

    def unknown(self, region: str) -> tuple[Any, Any]:
        trials, tests = self.space.TnT()
        return trials[self.job.body[region]], tests[self.job.body[region]]

    def in_regions(self) -> Iterator[tuple[str, Any]]:
        """Each term of the residual, with the boundary whose outflow it is."""
        job = self.job
        for number, region in enumerate(job.rows):
            (T, v), dx = self.unknown(region), ng.dx(f"region{number}", bonus_intorder=2)
            data = self.data(job.regions[region], T)
            k = job.conductivity(region, data)
            tensor = k[0] if len(k) == 1 else ng.CF(tuple(k), dims=(job.dimension,) * 2)
            term = (tensor * ng.grad(T)) * ng.grad(v) - data("generation") * v
            if job.steps:
                warming = self.rate * (T - self.past.components[job.body[region]])
                term += data("density") * data("specific_heat") * warming * v
            yield "", (term * job.weight(data, ng.x)).Compile() * dx
            for name, side in job.sides.items():
                if side["side_of"] == region:
                    q_out = job.outflow(side, self.data(side, T), T)
                    yield name, q_out * data("perimeter") * v * dx

    def on_surfaces(self) -> Iterator[tuple[str, Any]]:
        job = self.job
        for number, surface in enumerate(s for parts in job.surfaces.values() for s in parts):
            name, (T, v) = surface.name, self.unknown(surface.region)
            ds = ng.ds(f"surface{number}", bonus_intorder=2)
            area = job.weight(self.data(job.regions[surface.region], T), ng.x)
            normal = ng.specialcf.normal(job.dimension)
            n = surface.normals[0] if job.dimension == 1 else [normal[i] for i in range(normal.dim)]
            if boundary := job.loaded.get(name):
                yield name, job.outflow(boundary, self.data(boundary, T, n), T) * area * v * ds
            elif contact := job.contacts.get(name):
                (other,) = {*contact["regions"]} - {surface.region}
                jump = T - self.unknown(other)[0]
                yield "", jump / self.data(contact, T)("resistance") * area * v * ds
            elif (heater := job.heaters.get(name)) and surface.region == heater["regions"][0]:
                yield "", -self.data(heater, T, n)("flux") * area * v * ds

    def residual(self, form: Any, T: Array) -> Any:
        self.T.vec.FV().NumPy()[:] = self.basis.coefficients(T)
        residual = self.T.vec.CreateVector()
        form.Apply(self.T.vec, residual)
        return residual

    def newton_step(self, T: Array) -> Array:
        residual, rate = self.residual(self.balance, T), self.rate.Get()
        if not self.keeps_matrix or rate not in self.inverses:
            self.balance.AssembleLinearization(self.T.vec)
            self.inverses = {rate: self.balance.mat.Inverse(self.free, inverse="umfpack")}
        change = (self.inverses[rate] * residual).Evaluate()
        return np.where(self.job.is_in_body, T - self.basis.field(change.FV().NumPy()), 0)

    def solve(self, t: float, rate: float, past: Array, guess: Array) -> Array:
        self.t.Set(t)
        self.rate.Set(rate)
        self.past.vec.FV().NumPy()[:] = self.basis.coefficients(past)
        return iterate(self.newton_step, np.where(self.is_held, self.job.held_field(t), guess))

    def heat_rates(self, T: Array) -> dict[str, float]:
        """At a held boundary it is the reaction, which converges faster than a gradient does."""

        def total(form: Any, where: Array) -> float:
            residual = self.residual(form, T)
            return float(residual.FV().NumPy() @ self.basis.coefficients(where))

        rates = {name: total(form, np.ones_like(T)) for name, form in self.outflows.items()}
        return rates | {n: -total(self.balance, self.job.is_on(n)) for n in self.job.held_apart()}


if __name__ == "__main__":
    job = Job()
    model = Conduction(job)
    T = march(job, job.start(), model.solve)
    job.write(T, model.heat_rates(T))
