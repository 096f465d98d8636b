"""NGSolve on Netgen's own meshes. It knows a problem only from an exported problem.json."""

from itertools import product

import meshio
import ngsolve as ng
import numpy as np
from netgen import occ

FUNCTIONS = {name: getattr(ng, name) for name in ("sin", "cos", "exp", "sqrt", "log", "atan2")}
GAMMA = 1 - np.sqrt(0.5)  # of the L-stable scheme with two stages


def disc(radius, name, x=0.0):
    face = occ.WorkPlane().Circle(x, 0, radius).Face()
    face.edges.name = name
    return face


def rectangle(x, y):
    return occ.WorkPlane().MoveTo(x[0], y[0]).Rectangle(x[1] - x[0], y[1] - y[0]).Face()


def rings(problem):
    """A cylinder's section in x and y, or a quarter of a sphere's in r and z."""
    named = {b["bounds"]["r"][0]: name for name, b in problem["boundaries"].items()}
    faces = []
    for name, region in problem["regions"].items():
        inner, outer = region["bounds"]["r"]
        face = disc(outer, named.get(outer, "between"))
        if inner:
            face -= disc(inner, named.get(inner, "between"))
        if problem["system"] == "spherical":
            face *= rectangle((0, 2 * outer), (0, 2 * outer))
        face.faces.name = name
        faces.append(face)
    return occ.Glue(faces)


def block(problem):
    bounds = list(problem["bounds"].values())
    body = rectangle(*bounds) if len(bounds) == 2 else occ.Box(*zip(*bounds, strict=True))
    for side in body.edges if len(bounds) == 2 else body.faces:
        for name, boundary in problem["boundaries"].items():
            middle = np.mean(list(boundary["bounds"].values()), axis=1)
            if np.allclose(list(side.center)[: len(bounds)], middle, rtol=0, atol=1e-9):
                side.name = name
    (body.faces if len(bounds) == 2 else body.solids).name = "body"
    return body


def shape_of(problem):
    given = {name: p["value"] for name, p in problem["parameters"].items()}
    match problem["case"]:
        case "eccentric-pipe":
            radius = given["radius"]
            body = disc(radius, "casing") - disc(0.4 * radius, "pipe", 0.3 * radius)
            body.faces.name = "insulation"
            return body
        case "circular-inclusion":
            core = disc(given["radius"], "between")
            matrix = disc(3 * given["radius"], "rim") - core
            core.faces.name, matrix.faces.name = "inclusion", "matrix"
            return occ.Glue([core, matrix])
        case "reentrant-corner":
            arm = given["arm"]
            body, notch = (
                rectangle((-arm, arm), (-arm, arm)),
                rectangle((0, 2 * arm), (-2 * arm, 0)),
            )
            body.edges.name, notch.edges.name = "outside", "notch"
            body -= notch
            body.faces.name = "body"
            return body
    return rings(problem) if problem["model"] == "1d" else block(problem)


class Solution:
    def __init__(self, problem, h, degree, steps):
        self.problem, self.degree = problem, degree
        dimension = max(2, len(problem["coordinates"]))
        geometry = occ.OCCGeometry(shape_of(problem), dim=dimension)
        # Left to itself, Netgen keeps the cells on a curve small, and coarse levels come out alike.
        self.mesh = ng.Mesh(geometry.GenerateMesh(maxh=h, curvaturesafety=1))
        self.mesh.Curve(degree)
        is_round = problem["system"] == "spherical" or problem["model"] == "axisymmetric"
        self.weight = 2 * np.pi * ng.x if is_round else 1
        self._solve(steps)

    def data(self, entry):
        place = dict(zip(self.problem["coordinates"], (ng.x, ng.y, ng.z), strict=False))
        if self.problem["model"] == "1d":
            place = {"r": ng.sqrt(ng.x**2 + ng.y**2)}
        normal = ng.specialcf.normal(self.mesh.dim)
        place |= {f"n{name}": normal[i] for i, name in enumerate(self.problem["coordinates"])}
        return ng.CF(eval(entry["expression"], {**FUNCTIONS, "pi": np.pi}, place))

    def _solve(self, steps):
        mesh, boundaries = self.mesh, self.problem["boundaries"]
        held = {n: b["data"]["T_held"] for n, b in boundaries.items() if "T_held" in b["data"]}
        space = ng.H1(mesh, order=self.degree, dirichlet="|".join(held))
        u, v = space.TnT()
        stiffness, mass = ng.BilinearForm(space), ng.BilinearForm(space, check_unused=False)
        load, self.T = ng.LinearForm(space), ng.GridFunction(space)
        for name, region in self.problem["regions"].items():
            data = {key: self.data(entry) for key, entry in region["data"].items()}
            dx = ng.dx(name, bonus_intorder=3)
            k = data["k"] if "k" in data else ng.CF(tuple(data.values())[:4], dims=(2, 2))
            stiffness += self.weight * (k * ng.grad(u)) * ng.grad(v) * dx
            load += self.weight * data["generation"] * v * dx
            if steps:
                mass += self.weight * data["density"] * data["specific_heat"] * u * v * dx
                self.T.Set(data["T_initial"])
        self.outflows = {}
        for name, boundary in boundaries.items():
            data = {key: self.data(entry) for key, entry in boundary["data"].items()}
            ds = ng.ds(name, bonus_intorder=3)
            if "h" in data:
                gain = data["h"] * data["T_ambient"] + data["absorbed"]
                stiffness += self.weight * data["h"] * u * v * ds
                load += self.weight * gain * v * ds
                self.outflows[name] = data["h"] * self.T - gain
            if "inflow" in data:
                load += self.weight * data["inflow"] * v * ds
        if held:
            values = mesh.BoundaryCF({name: self.data(entry) for name, entry in held.items()})
            self.T.Set(values, definedon=mesh.Boundaries("|".join(held)))
        K, f, T = stiffness.Assemble().mat, load.Assemble().vec, self.T.vec
        if not steps:
            T.data += K.Inverse(space.FreeDofs(), "umfpack") * (f - K * T)
            return
        dt, matrix = self.problem["time"] / steps, mass.Assemble().mat
        matrix.AsVector().data += GAMMA * dt * K.AsVector()
        inverse = matrix.Inverse(space.FreeDofs(), "sparsecholesky")
        for _ in range(steps):
            first = (inverse * (f - K * T)).Evaluate()
            T.data += (1 - GAMMA) * dt * first
            T.data += GAMMA * dt * (inverse * (f - K * T)).Evaluate()

    def heat_rates(self):
        """Through the cooled boundaries, of the whole body."""
        copies = 2 if self.problem["system"] == "spherical" else self.problem["copies"]
        return {
            name: copies
            * ng.Integrate(self.weight * flux * ng.ds(name, bonus_intorder=4), self.mesh)
            for name, flux in self.outflows.items()
        }

    def sampled(self, nodes):
        """The places and temperatures at these points of every cell's reference cell."""
        rule = ng.IntegrationRule([tuple(node) for node in nodes], [0] * len(nodes))
        where = self.mesh.MapToAllElements(rule, ng.VOL)
        return ng.CF((ng.x, ng.y, ng.z))(where), self.T(where).ravel()

    def write(self, path, form):
        """As a `field` at its degree, on the `vertices` or `cells` alone, or as a `table`."""
        degree = self.degree if form in ("field", "table") else 1
        nodes = lagrange_nodes(self.mesh.dim, degree)
        points, T = self.sampled(nodes)
        _, first, index = np.unique(
            points.round(12), axis=0, return_index=True, return_inverse=True
        )
        if form == "table":
            rows = np.column_stack([points[first, : self.mesh.dim], T[first]])
            header = ",".join([*"xyz"[: self.mesh.dim], "T"])
            np.savetxt(path.with_suffix(".csv"), rows, "%.15g", ",", header=header, comments="")
            return path.with_suffix(".csv")
        kinds = {3: "triangle", 4: "tetra", 6: "triangle6"}
        kind = kinds.get(len(nodes), "VTK_LAGRANGE_TRIANGLE" if self.mesh.dim == 2 else "tetra10")
        data = {"point_data": {"T": T[first]}}
        if form == "cells":
            data = {"cell_data": {"T": [self.sampled(nodes.mean(axis=0, keepdims=True))[1]]}}
        meshio.Mesh(points[first], [(kind, index.reshape(-1, len(nodes)))], **data).write(path)
        return path


def lagrange_nodes(dimension, degree):
    """In VTK's order: the corners, the edges, and the middle."""
    corners = np.vstack([np.zeros(dimension), np.eye(dimension)])
    edges = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)][: 3 * (dimension - 1)]
    shares = np.arange(1, degree) / degree
    between = [(1 - s) * corners[a] + s * corners[b] for (a, b), s in product(edges, shares)]
    if degree == 3:
        between.append(corners.mean(axis=0))
    return np.vstack([corners, *between])
