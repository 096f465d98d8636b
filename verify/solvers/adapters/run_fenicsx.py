"""FEniCSx, as a command for `heat-verify run`. It runs in a job's folder, and needs job.py.

Each term is a form of its own, and each number a Constant. So FEniCSx compiles a kind of term
once, and finds it in its cache for every other problem.
"""

import inspect
import operator
from collections.abc import Iterator
from functools import reduce
from typing import Any

import basix
import dolfinx
import numpy as np
import ufl
from dolfinx import fem
from dolfinx.fem.petsc import assemble_matrix
from job import Array, Entry, Job, Lookup, iterate, march
from mpi4py import MPI
from petsc4py import PETSc
from scipy.spatial import KDTree

FUNCTIONS = vars(ufl) | {
    "Abs": abs,
    "log": ufl.ln,
    "atan2": getattr(ufl, "atan2", None) or ufl.atan_2,
    "erfc": lambda x: 1 - ufl.erf(x),
}
HAS_UFL_ELEMENTS = not hasattr(fem, "functionspace")  # up to version 0.6


def lagrange(job: Job, size: int | None) -> Any:
    """A scalar element, or one with so many components."""
    if HAS_UFL_ELEMENTS:
        scalar = ufl.FiniteElement("Lagrange", ufl.Cell(job.shape.name, job.dimension), job.degree)
        return ufl.VectorElement(scalar, dim=size) if size else scalar
    from basix.ufl import element

    return element("Lagrange", job.shape.name, job.degree, shape=(size,) if size else None)


def mesh_of(job: Job) -> Any:
    cell, variant = getattr(basix.CellType, job.shape.name), basix.LagrangeVariant.equispaced
    wanted = basix.create_element(basix.ElementFamily.P, cell, job.degree, variant).points
    order = KDTree(job.shape.nodes(job.degree, job.shape.corners)).query(wanted)[1]
    # Version 0.10 renamed the element, and put it before the points.
    create = dolfinx.mesh.create_mesh
    keyword = "domain" if "domain" in inspect.signature(create).parameters else "e"
    element = {keyword: ufl.Mesh(lagrange(job, job.dimension))}
    cells = np.ascontiguousarray(job.cells[:, order], dtype=np.int64)
    return create(MPI.COMM_SELF, cells, x=np.ascontiguousarray(job.points), **element)


class Conduction:
    def __init__(self, job: Job) -> None:
        self.job, self.mesh, bodies = job, mesh_of(job), len(job.is_in_body)
        space_of = fem.FunctionSpace if HAS_UFL_ELEMENTS else fem.functionspace
        self.space = space_of(self.mesh, lagrange(job, bodies if bodies > 1 else None))
        # FEniCSx numbers everything afresh, so things are found again by where they lie.
        places = self.space.tabulate_dof_coordinates()[:, : job.dimension]
        self.dofs = bodies * KDTree(places).query(job.points)[1] + np.arange(bodies)[:, None]
        self.centres = {d: self.centres_of(d) for d in (job.dimension - 1, job.dimension)}
        self.x, self.t, self.rate = ufl.SpatialCoordinate(self.mesh), self.number(0), self.number(0)
        self.T, self.past = fem.Function(self.space), fem.Function(self.space)
        terms = [*self.in_regions(), *self.on_surfaces()]
        forms = [term for _, term in terms]
        slopes = [ufl.derivative(form, self.T) for form in forms if self.T in form.coefficients()]
        # Compiling a form alters what it shares with its slope, so fix the cache's keys first.
        for form in forms + slopes:
            form.signature()
        self.residuals = [(name, fem.form(term)) for name, term in terms]
        self.jacobians = [fem.form(slope) for slope in slopes]
        self.is_held = ~np.isnan(job.held_field(0))
        self.fixed = self.dofs[self.is_held | ~job.is_in_body].astype(PETSc.IntType)
        self.keeps_matrix = job.keeps_matrix
        self.solvers: dict[float, Any] = {}  # by rate

    def centres_of(self, dimension: int) -> Any:
        topology, top = self.mesh.topology, self.job.dimension
        topology.create_entities(dimension)
        for pair in [(0, top), (dimension, 0), (dimension, top)]:
            topology.create_connectivity(*pair)
        vertices = np.arange(topology.index_map(0).size_local, dtype=np.int32)
        places = dolfinx.mesh.compute_midpoints(self.mesh, 0, vertices)[:, :top]
        count = topology.index_map(dimension).size_local
        return KDTree(places[topology.connectivity(dimension, 0).array.reshape(count, -1)].mean(1))

    def measure(self, kind: str, centres: Array) -> Any:
        dimension = self.job.dimension if kind == "dx" else self.job.dimension - 1
        found = np.sort(self.centres[dimension].query(centres)[1]).astype(np.int32)
        tags = dolfinx.mesh.meshtags(self.mesh, dimension, found, np.ones_like(found))
        rule = {"quadrature_degree": 2 * self.job.degree + 2}
        return ufl.Measure(kind, self.mesh, subdomain_id=1, subdomain_data=tags, metadata=rule)

    def number(self, value: float) -> Any:
        return fem.Constant(self.mesh, PETSc.ScalarType(value))

    def data(self, owner: Entry, T: Any) -> Lookup:
        names = {"t": self.t, "T": T}
        for axis, name in enumerate(self.job.coordinates):
            names |= {name: self.x[axis], f"n{name}": ufl.FacetNormal(self.mesh)[axis]}
        return self.job.symbols(owner, FUNCTIONS | names, self.number)

    def unknown(self, region: str) -> list[Any]:
        """The temperature, its test function and its past."""
        fields = [self.T, ufl.TestFunction(self.space), self.past]
        return [f[self.job.body[region]] if f.ufl_shape else f for f in fields]

    def in_regions(self) -> Iterator[tuple[str, Any]]:
        """Each term of the residual, with the boundary whose outflow it is."""
        job = self.job
        for region, rows in job.rows.items():
            T, v, past = self.unknown(region)
            dx = self.measure("dx", job.points[job.corners[rows]].mean(axis=1))
            data = self.data(job.regions[region], T)
            k, n = job.conductivity(region, data), job.dimension
            k_rows = [k[first : first + n] for first in range(0, len(k), n)]
            tensor = k[0] if len(k) == 1 else ufl.as_matrix(k_rows)
            term = ufl.dot(tensor * ufl.grad(T), ufl.grad(v)) - data("generation") * v
            if job.steps:
                term += data("density") * data("specific_heat") * self.rate * (T - past) * v
            yield "", term * job.weight(data, self.x[0]) * dx
            for name, side in job.sides.items():
                if side["side_of"] == region:
                    q_out = job.outflow(side, self.data(side, T), T)
                    yield name, q_out * data("perimeter") * v * dx

    def on_surfaces(self) -> Iterator[tuple[str, Any]]:
        job = self.job
        for surface in (s for parts in job.surfaces.values() for s in parts):
            name, (T, v, _) = surface.name, self.unknown(surface.region)
            ds = self.measure("dS" if name in job.interfaces else "ds", surface.centres)
            area = job.weight(self.data(job.regions[surface.region], T), self.x[0])
            # Each body's field is continuous, so either side of an inner facet will do.
            if boundary := job.loaded.get(name):
                yield name, job.outflow(boundary, self.data(boundary, T), T) * area * v * ds
            elif contact := job.contacts.get(name):
                (other,) = {*contact["regions"]} - {surface.region}
                jump = T - self.unknown(other)[0]
                yield "", (jump / self.data(contact, T)("resistance") * area * v)("+") * ds
            elif (heater := job.heaters.get(name)) and surface.region == heater["regions"][0]:
                yield "", (-self.data(heater, T)("flux") * area * v)("+") * ds

    def residual(self, T: Array, boundary: str | None = None) -> Array:
        self.T.x.array[self.dofs] = T
        total = np.zeros(T.size)
        for name, form in self.residuals:
            if boundary in (None, name):
                fem.assemble_vector(total, form)
        return total

    def factorised(self) -> Any:
        parts = [assemble_matrix(form) for form in self.jacobians]
        for part in parts:
            part.assemble()
        matrix = reduce(operator.add, parts)
        matrix.zeroRowsColumns(self.fixed)
        solver = PETSc.KSP().create(MPI.COMM_SELF)
        solver.setOperators(matrix)
        solver.setType("preonly")
        solver.getPC().setType("lu")
        return solver

    def newton_step(self, T: Array) -> Array:
        residual, rate = self.residual(T), float(self.rate.value)
        residual[self.fixed] = 0
        if not self.keeps_matrix or rate not in self.solvers:
            self.solvers = {rate: self.factorised()}
        change, load = self.solvers[rate].getOperators()[0].createVecs()
        load.array[:] = residual
        self.solvers[rate].solve(load, change)
        return T - change.array[self.dofs]

    def solve(self, t: float, rate: float, past: Array, guess: Array) -> Array:
        self.t.value, self.rate.value = t, rate
        self.past.x.array[self.dofs] = past
        return iterate(self.newton_step, np.where(self.is_held, self.job.held_field(t), guess))

    def heat_rates(self, T: Array) -> dict[str, float]:
        """At a held boundary it is the reaction, which converges faster than a gradient does."""
        job, reactions = self.job, self.residual(T)[self.dofs]
        rates = {name: self.residual(T, name).sum() for name in job.loaded | job.sides}
        return rates | {name: -reactions[job.is_on(name)].sum() for name in job.held_apart()}


if __name__ == "__main__":
    job = Job()
    model = Conduction(job)
    T = march(job, job.start(), model.solve)
    job.write(T, model.heat_rates(T))
