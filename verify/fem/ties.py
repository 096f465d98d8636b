"""The dofs that periodic boundaries tie together."""

import numpy as np
import scipy

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.fem.space import Space
from verify.problem.conditions import Periodic
from verify.problem.problem import Problem


def leaders(problem: Problem, space: Space, is_held: np.ndarray) -> Indices:
    """For each dof, the one whose value it takes: itself, unless it is tied. A held one leads."""
    leader = np.arange(space.size)
    if not problem.periodic:
        return leader
    pairs = np.hstack([tied(space, periodic) for periodic in problem.periodic])
    links = scipy.sparse.coo_array((np.ones(pairs.shape[1]), tuple(pairs)), (space.size,) * 2)
    count, group = scipy.sparse.csgraph.connected_components(links, directed=False)
    of_group = np.empty(count, dtype=np.intp)
    of_group[group] = leader
    of_group[group[is_held]] = leader[is_held]
    return np.where(is_held, leader, of_group[group])


def tied(space: Space, periodic: Periodic) -> Indices:
    """The dofs of one boundary, and under them those of the other."""
    (dofs, here), (others, there) = (_marks(space, n) for n in (periodic.boundary, periodic.other))
    if len(dofs) == len(others):
        shift = there.mean(axis=0) - here.mean(axis=0)
        distances, nearest = scipy.spatial.KDTree(there).query(here + shift)
        if distances.max() <= 1e-7 * space.geometry.size:
            return np.array([dofs, others[nearest]])
    raise InputError(
        f"'{periodic.boundary}' and '{periodic.other}' are periodic, but the mesh of one is not "
        "the mesh of the other, shifted"
    )


def _marks(space: Space, boundary: str) -> tuple[Indices, Array]:
    """Each dof, and the middle of its shape function, which tells the sides of a contact apart."""
    sites, dofs = space.boundary(boundary).sites, space.boundary_dofs(boundary)
    weights = abs(sites.sampling[:, dofs]).T
    return dofs, weights @ sites.points.T / weights.sum(axis=1)[:, None]
