"""A solver for `heat-verify run --solver examples/finite_differences.py:EnergyBalance`.

It balances the heat at each node of a steady plane wall, as one would by hand.
"""

import numpy as np
from scipy.linalg import solve_banded

from verify import Convection, FixedTemperature, HeatFlux, Insulated, Problem
from verify.solvers import CannotPose, Mesh, evaluate


class EnergyBalance:
    name = "nodal energy balance"
    elements = ("P1",)
    location = "nodes"
    space_order = 2
    time_order = None

    def solve(self, problem: Problem, mesh: Mesh, steps: int) -> np.ndarray:
        body = problem.geometry
        if body.coordinates != ("x",) or body.section:
            raise CannotPose("it solves plane walls only")
        if problem.interfaces or not problem.is_linear:
            raise CannotPose("it has no contacts, heaters or nonlinear terms")
        order = np.argsort(mesh.points[:, 0])
        x = mesh.points[order, 0]
        rank = np.argsort(order)  # of each of the mesh's points, counted from the left
        bands, heat = np.zeros((3, len(x))), np.zeros(len(x))
        above, diagonal, below = bands

        for region, cells in mesh.regions.items():
            material = problem.material(region)
            left = rank[mesh.cells[cells]].min(axis=1)  # the left node of each cell
            width = x[left + 1] - x[left]
            middle = {"x": (x[left] + x[left + 1]) / 2, "t": 0}
            conductance = evaluate(material.k, middle) / width
            above[left + 1] = below[left] = -conductance
            for node in (left, left + 1):
                diagonal[node] += conductance
                heat[node] += evaluate(material.generation, middle) * width / 2

        for condition in problem.conditions:
            node = rank[mesh.boundaries[condition.boundary].item()]
            place = {"x": x[node], "t": 0, "n": [-1 if node == 0 else 1]}
            match condition:
                case FixedTemperature(T=T):
                    diagonal[node], heat[node] = 1, evaluate(T, place)
                    if node == 0:  # a held node's row has no term for its neighbour
                        above[1] = 0
                    else:
                        below[node - 1] = 0
                case Convection(h=h, T_ambient=T_ambient, absorbed=absorbed):
                    diagonal[node] += evaluate(h, place)
                    heat[node] += evaluate(h, place) * evaluate(T_ambient, place)
                    heat[node] += evaluate(absorbed, place)
                case HeatFlux(inflow=inflow):
                    heat[node] += evaluate(inflow, place)
                case Insulated():
                    pass
                case _:
                    raise CannotPose(f"it has no {type(condition).__name__}")
        return solve_banded((1, 1), bands, heat)[rank]
