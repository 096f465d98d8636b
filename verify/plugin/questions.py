"""The quantities that are asked of a problem whose case names none."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from operator import methodcaller

from verify.meshing.corners import JUMP, singular_edges
from verify.plugin.quantity import Quantity
from verify.problem.block import Block
from verify.problem.conditions import Endless, FixedTemperature, HeatFlux, Insulated
from verify.problem.problem import Problem
from verify.solution import Solution

_KNOWN_FLUX = HeatFlux | Insulated | Endless


def jumping_faces(problem: Problem) -> set[str]:
    """Held faces that meet at different temperatures. The heat through them is infinite."""
    body = problem.geometry
    if not isinstance(body, Block):
        return set()
    beside = {f for *faces, kind in singular_edges(problem, body) if kind == JUMP for f in faces}
    return {name for name, faces in body.faces.items() if beside & {*faces}}


def usual_quantities(problem: Problem) -> list[Quantity]:
    """What is not known beforehand: temperatures, heat rates, and the energy that is stored."""
    body, infinite = problem.geometry, jumping_faces(problem)
    is_smooth = not _has_a_held_edge(problem)
    quantities = [
        Quantity(f"T_{name}", problem.scale, partial(temperature_at, point=point), about)
        for name, point, about in _places(problem)
    ]
    for name in body.boundaries:
        has_mass = any(mass.boundary == name for mass in problem.masses)
        is_known = isinstance(problem.condition(name), _KNOWN_FLUX) and not has_mass
        if not is_known and name not in infinite:
            rate, about = methodcaller("heat_rate", name), f"leaving through '{name}'"
            unit = body.heat_unit
            quantities.append(Quantity(f"heat_{name}", unit, rate, about, integral=is_smooth))
    if problem.is_transient:
        unit, gained = body.heat_unit.replace("W", "J"), methodcaller("energy_gained")
        quantities.append(
            Quantity("energy", unit, gained, "stored since the start", integral=is_smooth)
        )
    return quantities


def _has_a_held_edge(problem: Problem) -> bool:
    """Whether a held face meets one that is held or cooled. Heat rates then lose their extra order."""
    body = problem.geometry
    if not isinstance(body, Block):
        return False
    drawing = [c for c in problem.conditions if not isinstance(c, _KNOWN_FLUX)]
    for held, law in product(problem.held, drawing):
        pairs = product(body.faces[held.boundary], body.faces.get(law.boundary, ()))
        if held is not law and any(body.meet(*pair) for pair in pairs):
            return True
    return False


def temperature_at(solution: Solution, *, point: list[float]) -> float:
    return float(solution.temperature(*point))


def _places(problem: Problem) -> Iterator[tuple[str, list[float], str]]:
    body = problem.geometry
    if not isinstance(body, Block):
        return
    for name, faces in body.faces.items():
        if len(faces) == 1 and not isinstance(problem.condition(name), FixedTemperature | Endless):
            about = f"at '{name}'" if body.dimension == 1 else f"in the middle of '{name}'"
            yield name, body.face_extent(faces[0]).mean(axis=1).tolist(), about
    if len(body.tiles) == 1 and body.dimension > 1:
        yield "middle", body.bounds.mean(axis=1).tolist(), "midway along each coordinate"
    elif body.dimension == 1 and len(body.faces) == 1:
        yield "centre", [0.0], "at r = 0"
