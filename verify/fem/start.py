"""The initial temperature, projected so that it holds the right energy."""

from typing import Any

import numpy as np
import scipy.sparse.linalg

from verify.arrays import Array
from verify.fem.assembly import summed
from verify.fem.conduction import Conduction
from verify.fem.linear import factorise
from verify.fem.state import Flows, State
from verify.problem.conditions import LumpedMass
from verify.problem.data import evaluate

LARGE = 10_000  # unknowns, from which on iterations are quicker than factors


def initial_state(model: Conduction) -> State:
    problem, space, storage = model.problem, model.space, model.storage
    initial = [problem.initial(region) for region in problem.geometry.regions]
    initial += [mass.T_initial for mass in problem.masses if mass.T_initial is not None]
    if len(set(initial)) == 1 and not callable(initial[0]):
        return State(0.0, np.full(space.size, initial[0] - model.reference))
    energy, parts = np.zeros(space.size), [storage.fixed]
    for cells, enthalpy, place in storage.batches():
        T = cells.evaluate(problem.initial(cells.region)) + np.zeros(cells.counts)
        capacity = enthalpy.capacity({**place, "T": T})
        cells.load(capacity * (T - model.reference), energy)
        if not enthalpy.is_linear:
            parts.append(cells.storage(capacity))
    of_masses = {mass.boundary: _heat_of(mass, model) for mass in problem.masses}
    rise = _solved(summed(parts, space.size), energy + sum(of_masses.values()))
    # The projection moves some heat between a mass and the solid.
    taken = storage.into_masses(rise)
    totals = Flows(outflows={name: taken[name] - heat.sum() for name, heat in of_masses.items()})
    return State(0.0, rise, totals=totals, surplus=_surplus(model, rise, of_masses))


def _heat_of(mass: LumpedMass, model: Conduction) -> Array:
    surface, body = model.space.boundary(mass.boundary), model.problem.geometry
    T = np.empty(len(surface.areas))
    for index, region in enumerate(body.regions):
        here = model.space.region_index[surface.sites.cells] == index
        start = model.problem.initial(region) if mass.T_initial is None else mass.T_initial
        if here.any():
            T[here] = evaluate(start, body.place(surface.sites.points[:, here]))
    return surface.load(model.storage.mass(mass) * (T - model.reference))


def _surplus(model: Conduction, rise: Array, of_masses: dict[str, Array]) -> Array | None:
    """Where ρc varies with T, a projection does not keep the heat. The first step makes up for it."""
    if not model.storage.varying:
        return None
    surplus = np.zeros_like(rise)
    for cells, enthalpy, place in model.storage.batches():
        stated = cells.evaluate(model.problem.initial(cells.region)) - model.reference
        cells.load(
            enthalpy.change(place, cells.values(rise), stated + np.zeros(cells.counts)), surplus
        )
    for mass in model.problem.masses:
        film = model.space.boundary(mass.boundary).film(model.storage.mass(mass))
        surplus += of_masses[mass.boundary] - film @ rise
    return surplus


def _solved(capacity: Any, energy: Array) -> Array:
    """Scaled by its diagonal, a capacity matrix is close to the identity on any mesh."""
    if len(energy) >= LARGE and np.all(capacity.diagonal() > 0):
        scale = scipy.sparse.diags_array(capacity.diagonal() ** -0.5)
        scaled = scale @ capacity @ scale
        found, failed = scipy.sparse.linalg.cg(scaled, scale @ energy, rtol=1e-15, maxiter=500)
        if not failed:
            return np.asarray(scale @ found)
    return np.asarray(factorise(capacity)(energy))
