"""The ladder of plate-nodes in NGSolve: P2 triangles, geometric multigrid, two threads.

Prints the unknowns and the errors of each level, scaled as heat-verify scales them.
"""

import json
import math

import ngsolve as ng
from ngsolve.meshes import MakeStructured2DMesh

SIDE, AMPLITUDE, K = 0.1, 40.0, 10.0
CELLS, COARSEST = (64, 128, 256, 512), 8


def ladder():
    wavenumber = math.pi / (2 * SIDE)
    rising = ng.sinh(wavenumber * ng.y) / math.sinh(wavenumber * SIDE)
    exact = AMPLITUDE * ng.sin(wavenumber * ng.x) * rising
    slope = ng.CF((exact.Diff(ng.x), exact.Diff(ng.y)))
    mesh = MakeStructured2DMesh(
        False, COARSEST, COARSEST, mapping=lambda x, y: (SIDE * x, SIDE * y)
    )
    space = ng.H1(mesh, order=2, dirichlet="left|bottom|top", autoupdate=True)
    u, v = space.TnT()
    conduction = ng.BilinearForm(K * ng.grad(u) * ng.grad(v) * ng.dx, symmetric=True)
    multigrid = ng.Preconditioner(conduction, "multigrid")
    rise = ng.GridFunction(space, autoupdate=True)
    conduction.Assemble()
    cells = COARSEST
    while cells < CELLS[-1]:
        mesh.Refine()
        cells *= 2
        conduction.Assemble()
        if cells in CELLS:
            rise.Set(exact, ng.BND)
            solver = ng.CGSolver(conduction.mat, multigrid.mat, tol=1e-12, printrates=False)
            rise.vec.data -= solver * (conduction.mat * rise.vec).Evaluate()
            gap = ng.grad(rise) - slope
            squares = ng.Integrate(ng.CF(((rise - exact) ** 2, gap * gap)).Compile(), mesh, order=6)
            L2, H1 = (math.sqrt(square) / SIDE / AMPLITUDE for square in squares)
            yield {"dofs": space.ndof, "L2": L2, "H1": H1 * SIDE}


if __name__ == "__main__":
    ng.SetNumThreads(2)
    with ng.TaskManager():
        print(json.dumps(list(ladder())))
