"""The ladder of short-cylinder in NGSolve: Q2, 96 steps of Radau IIA, sparse Cholesky, two threads.

It computes no norms and no study in time. Prints the unknowns and the centre's temperature.
"""

import json

import ngsolve as ng
import numpy as np
from ngsolve.meshes import MakeStructured2DMesh
from scipy.signal import residue

RADIUS, HALF_LENGTH, K, CAPACITY, H = 0.04, 0.03, 17.0, 7900.0 * 520, 500.0
T_INITIAL, T_BATH, TIME, STEPS = 600.0, 30.0, 90.0, 96
# A step multiplies each mode by this Padé approximant of exp(z), so it is a sum over the poles.
RESIDUES, POLES, _ = residue([3, 24, 60], [-1, 9, -36, 60])


def assembled(mesh, storing, losing):
    space = ng.H1(mesh, order=2, complex=isinstance(storing, complex))
    u, v = space.TnT()
    form = ng.BilinearForm(space, symmetric=True)
    form += (storing * CAPACITY * u * v + losing * K * ng.grad(u) * ng.grad(v)) * ng.x * ng.dx
    if losing:
        form += losing * H * u * v * ng.x * ng.ds("right|top")
    return form.Assemble()


def fraction(mesh, weight, pole):
    """From the heat that is stored to one pole's part of the next state, with its conjugate's."""
    is_pair = pole.imag > 1e-9
    form = assembled(mesh, complex(pole) if is_pair else float(pole.real), TIME / STEPS)
    factors = form.mat.Inverse(inverse="sparsecholesky")
    load, found = form.mat.CreateColVector(), form.mat.CreateColVector()

    def part(stored):
        load.FV().NumPy()[:] = stored
        found.data = factors * load
        return -(1 + is_pair) * np.real(weight * found.FV().NumPy())

    return part


def level(cells):
    mesh = MakeStructured2DMesh(
        True, cells, cells, mapping=lambda r, z: (RADIUS * r, HALF_LENGTH * z)
    )
    parts = [fraction(mesh, *p) for p in zip(RESIDUES, POLES, strict=True) if p[1].imag > -1e-9]
    capacity = assembled(mesh, 1.0, 0.0)
    excess = ng.GridFunction(capacity.space)
    excess.Set(T_INITIAL - T_BATH)
    for _ in range(STEPS):
        stored = (capacity.mat * excess.vec).Evaluate()
        excess.vec.FV().NumPy()[:] = sum(part(stored.FV().NumPy()) for part in parts)
    return {"dofs": capacity.space.ndof, "T_centre": T_BATH + excess(mesh(0, 0))}


if __name__ == "__main__":
    ng.SetNumThreads(2)
    with ng.TaskManager():
        print(json.dumps([level(cells) for cells in (32, 64, 128, 256)]))
