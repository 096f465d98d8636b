"""NGSolve on unstructured triangles. A one-dimensional body is solved as a strip."""

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

SIGMA = 5.670374419e-8
_METHOD_KEYS = ("area", "arithmetic_mean", "sweeps", "extra_steps", "steps", "source_tilt")


def can_pose(problem):
    kinds = {key[0] if isinstance(key, tuple) else key for key in problem}
    is_beyond = kinds & {*_METHOD_KEYS, "R", "heater", "half_cell", "frozen_data"}
    return not is_beyond and not any(map(callable, problem.values()))


def meshed(problem, cells):
    breaks = problem["start"] + np.cumsum([0, *problem["layers"].values()])
    width = breaks[-1] - breaks[0]
    height, plan = problem.get("height", width / 2), SplineGeometry()
    low, high = ([plan.AppendPoint(x, y) for x in breaks] for y in (0, height))
    for index, name in enumerate(problem["layers"], 1):
        plan.Append(["line", low[index - 1], low[index]], leftdomain=index, bc="bottom")
        plan.Append(["line", high[index], high[index - 1]], leftdomain=index, bc="top")
        is_last = index == len(breaks) - 1
        beyond, edge = (0, problem["ends"][1]) if is_last else (index + 1, "joint")
        plan.Append(
            ["line", low[index], high[index]], leftdomain=index, rightdomain=beyond, bc=edge
        )
        plan.SetMaterial(index, name)
    plan.Append(["line", high[0], low[0]], leftdomain=1, bc=problem["ends"][0])
    return ng.Mesh(plan.GenerateMesh(maxh=np.sqrt(width * height) / cells))


def solve(problem, cells, degree=1):
    """The vertices, their temperatures and the triangles."""
    mesh = meshed(problem, cells)
    held = {key[1]: T for key, T in problem.items() if isinstance(key, tuple) and key[0] == "T"}
    space = ng.H1(mesh, order=degree, dirichlet="|".join(held))
    (u, v), T, past = space.TnT(), ng.GridFunction(space), ng.GridFunction(space)
    edges, weight = ng.GridFunction(space), ng.x ** problem["power"] if problem["power"] else 1
    if held:
        edges.Set(mesh.BoundaryCF(held), ng.BND)

    def inside(kind):
        return mesh.MaterialCF({name: problem.get((kind, name), 0) for name in problem["layers"]})

    def outside(kind):
        return mesh.BoundaryCF({n: problem.get((kind, n), 0) for n in set(mesh.GetBoundaries())})

    seen = problem.get("k_frozen_at", T + problem.get("k_shift", 0))
    k, length = (
        inside("k") * (1 + problem.get("k_slope", 0) * seen),
        sum(problem["layers"].values()),
    )
    near, far = T - problem["zero"], outside("ambient") - problem["zero"]
    h = outside("h") + outside("emissivity") * SIGMA * (near + far) * (near * near + far * far)
    flux = outside("flux") * (ng.sin(problem["wave"] * ng.x) if "wave" in problem else 1)
    rate, capacity = ng.Parameter(0), inside("rho") * inside("c")
    du, dv, dx, ds = ng.grad(u), ng.grad(v), ng.dx(bonus_intorder=2), ng.ds(bonus_intorder=2)
    conduction = k * (du[0] * dv[0] + problem.get("k_across", 1) * du[1] * dv[1])
    strays = k * (problem.get("drift", 0) / length * du[0] + problem.get("leak", 0) / length**2 * u)
    left = ng.BilinearForm(
        (conduction + (strays + rate * capacity * u) * v) * weight * dx + h * u * v * weight * ds
    )
    source = inside("source") * (1 if problem.get("bare_source") else weight)
    right = ng.LinearForm(
        (source + capacity * past * weight) * v * dx
        + (h * outside("ambient") + flux) * v * weight * ds
    )

    def settle(inverse=None):
        if inverse is None:
            inverse = left.Assemble().mat.Inverse(space.FreeDofs(), inverse="umfpack")
        T.vec.data = edges.vec + inverse * (right.Assemble().vec - left.mat * edges.vec).Evaluate()
        return inverse

    if "time" in problem:
        T.Set(inside("initial"))
        _march(problem, 2 * cells * degree, T.vec.FV().NumPy(), past.vec.FV().NumPy(), rate, settle)
    else:
        T.Set(problem.get("guess", 300.0))
        _iterate(problem, T.vec.FV().NumPy(), settle)
    points = np.array([vertex.point for vertex in mesh.vertices]).T
    triangles = [[vertex.nr for vertex in cell.vertices] for cell in mesh.Elements()]
    return points, T.vec.FV().NumPy()[: mesh.nv].copy(), np.array(triangles)


def _march(problem, steps, T, past, rate, settle):
    dt, before, inverse = problem["time"] / steps, None, None
    for step in range(steps):
        is_euler = step == 0 or problem.get("euler")
        rate.Set((1 if is_euler else 1.5) / dt)
        past[:] = (T if is_euler else 2 * T - before / 2) / dt
        before = T.copy()
        inverse = settle(inverse if step > 1 else None)


def _iterate(problem, T, settle):
    for _ in range(problem.get("iterations", 100)):
        last = T.copy()
        settle()
        if np.abs(T - last).max() < 1e-10 * np.abs(T).max():
            return
