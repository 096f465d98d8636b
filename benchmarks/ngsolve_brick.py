"""The ladder of manufactured-brick in NGSolve: P2 tetrahedra, geometric multigrid, two threads.

Prints the unknowns and the root mean square errors of each level.
"""

import json
import math

import ngsolve as ng
from ngsolve.meshes import MakeStructured3DMesh

LENGTH, K, H, AMPLITUDE = 0.1, 5.0, 80.0, 50.0
SIDES, CELLS = (LENGTH, 0.8 * LENGTH, 0.6 * LENGTH), (6, 12, 24, 48)
HELD, COOLED = "back", "front"  # NGSolve's names for the low and the high end of x


def ladder():
    x, y, z = (coordinate / LENGTH for coordinate in (ng.x, ng.y, ng.z))
    exact = AMPLITUDE * ng.exp(x) * ng.cos(y + 0.2) * ng.sin(z + 0.5)
    slope = ng.CF((exact.Diff(ng.x), exact.Diff(ng.y), exact.Diff(ng.z)))
    mesh = MakeStructured3DMesh(
        False, CELLS[0], mapping=lambda *at: tuple(a * b for a, b in zip(SIDES, at, strict=True))
    )
    space = ng.H1(mesh, order=2, dirichlet=HELD, autoupdate=True)
    u, v = space.TnT()
    losses, gains = ng.BilinearForm(space), ng.LinearForm(space)
    losses += K * ng.grad(u) * ng.grad(v) * ng.dx
    losses += H * u * v * ng.ds(COOLED)
    gains += (K * exact / LENGTH**2).Compile() * v * ng.dx
    gains += (K * slope * ng.specialcf.normal(3)).Compile() * v * ng.ds
    gains += H * exact * v * ng.ds(COOLED)
    multigrid = ng.Preconditioner(losses, "multigrid")
    rise = ng.GridFunction(space, autoupdate=True)
    for cells in CELLS:
        if cells > CELLS[0]:
            mesh.Refine()
        losses.Assemble()
        gains.Assemble()
        rise.Set(exact, definedon=mesh.Boundaries(HELD))
        solver = ng.CGSolver(losses.mat, multigrid.mat, tol=1e-12, printrates=False)
        rise.vec.data += solver * (gains.vec - losses.mat * rise.vec).Evaluate()
        gap = ng.grad(rise) - slope
        squares = ng.Integrate(ng.CF(((rise - exact) ** 2, gap * gap)).Compile(), mesh, order=6)
        L2, H1 = (math.sqrt(square / math.prod(SIDES)) for square in squares)
        yield {"dofs": space.ndof, "L2": L2, "H1": H1}


if __name__ == "__main__":
    ng.SetNumThreads(2)
    with ng.TaskManager():
        print(json.dumps(list(ladder())))
