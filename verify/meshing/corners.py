"""The edges of a tiled body at which two uniform conditions disagree, and T is singular."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from verify.problem.block import Block, Face
from verify.problem.conditions import Condition, Endless, FixedTemperature, Insulated, Periodic
from verify.problem.data import arguments, evaluate
from verify.problem.geometry import Focus
from verify.problem.problem import Problem
from verify.problem.widen import CORNER_GRADING

# What T varies as beside an edge, and the power that cells must shrink with to keep their order.
JUMP, STEEP, MILD = "a jump", "r ln r", "r² ln r"
GRADING = {JUMP: 2, STEEP: CORNER_GRADING, MILD: 2}


def singular_edges(problem: Problem, block: Block) -> Iterator[tuple[Face, Face, str]]:
    """Data that varies from place to place is taken to have been chosen to fit."""
    if any({*arguments(datum.data)} - {"t", "T"} for datum in problem._all_data()):
        return
    named = [(face, name) for name, faces in block.faces.items() for face in faces]
    for (one, first), (other, second) in combinations(named, 2):
        if block.meet(one, other):
            laws = problem.condition(first), problem.condition(second)
            kind = _in_line(*laws) if one.axis == other.axis else _at_corner(problem, *laws)
            if one.axis == other.axis and block.tiles[one.tile] != block.tiles[other.tile]:
                kind = kind or _under_an_interface(
                    problem, laws[0], block.tiles[one.tile], block.tiles[other.tile]
                )
            if kind:
                yield one, other, kind


def at_corners(problem: Problem, block: Block) -> list[Focus]:
    """Where several edges share a plane, the most singular one grades it."""
    found: dict[tuple[str, float], tuple[tuple[int, float], Focus]] = {}
    for one, other, kind in singular_edges(problem, block):
        extents = block.face_extent(one), block.face_extent(other)
        low, high = np.max(extents, axis=0)[:, 0], np.min(extents, axis=0)[:, 1]
        across = np.flatnonzero(low == high)
        sides = [np.ptp(block.extent(face.tile), axis=1)[across] for face in (one, other)]
        width = float(np.min(sides)) / (300 if kind == JUMP else 1)
        for axis in across:
            focus = Focus(block.coordinates[axis], float(low[axis]), width, GRADING[kind])
            severity = (-list(GRADING).index(kind), -width)
            known = found.setdefault((focus.coordinate, focus.at), (severity, focus))
            found[focus.coordinate, focus.at] = max(
                known, (severity, focus), key=lambda each: each[0]
            )
    return [focus for _, focus in found.values()]


def _at_corner(problem: Problem, first: Condition, second: Condition) -> str:
    if any(isinstance(law, Insulated | Endless | Periodic) for law in (first, second)):
        return ""  # the body's mirror image, or its next period, has no corner there
    held = [law for law in (first, second) if isinstance(law, FixedTemperature)]
    drawn_to = [law.data.get("T", law.data.get("T_ambient")) for law in (first, second)]
    has_inflow = any(law.data.get("inflow") or law.data.get("absorbed") for law in (first, second))
    if has_inflow or not _are_equal(drawn_to[0], drawn_to[1], problem):
        return (MILD, STEEP, JUMP)[len(held)]
    generates = any(problem.material(region).generation for region in problem.geometry.regions)
    return MILD if held and (generates or callable(drawn_to[0])) else ""


def _in_line(first: Condition, second: Condition) -> str:
    """Where a held patch ends, T varies as √r, which takes a Singularity."""
    if first.data == second.data:
        return ""
    return JUMP if all(isinstance(law, FixedTemperature) for law in (first, second)) else STEEP


def _under_an_interface(problem: Problem, law: Condition, *regions: str) -> str:
    """One flux asks for two slopes where the conductivity changes along the face."""
    if isinstance(law, Insulated | Endless | Periodic):
        return ""
    one, other = map(problem.material, regions)
    if isinstance(law, FixedTemperature):
        return MILD if one.generation or other.generation else ""
    return STEEP if one.k_rows != other.k_rows else ""


def _are_equal(one: Any, other: Any, problem: Problem) -> bool:
    if one is None or other is None:
        return one is other
    place = {"t": np.linspace(0, problem.duration or 0, 101)}
    return bool(np.all(evaluate(one, place) == evaluate(other, place)))
