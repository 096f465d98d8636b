"""What another code needs in order to be verified by `heat-verify run --solver`."""

from collections.abc import Sequence
from typing import Literal, Protocol

from numpy.typing import ArrayLike

from verify.mesh.grid import Grid as Mesh
from verify.problem.data import evaluate
from verify.problem.problem import Problem

__all__ = ["CannotPose", "Mesh", "Solver", "evaluate"]


class CannotPose(Exception):
    """The solver lacks something that the problem needs. The message says what."""


class Solver(Protocol):
    """Any object with these members. It is given a problem, and never its exact solution.

    It may also have `physics`, a list of those names from `Problem.needs` that it can pose. A
    problem that needs any other is skipped.
    """

    @property
    def name(self) -> str: ...

    @property
    def elements(self) -> Sequence[str]:
        """The meshes it takes, best first: "P1" for intervals and simplices, "Q1" for boxes."""

    @property
    def location(self) -> Literal["nodes", "cells"]:
        """Where its temperatures are. A cell's is at the mean of its corners."""

    @property
    def space_order(self) -> float:
        """The order of its temperatures, in theory."""

    @property
    def time_order(self) -> float | None:
        """The same in time; None if it solves steady problems only."""

    def solve(self, problem: Problem, mesh: Mesh, steps: int) -> ArrayLike:
        """A temperature for each row of `mesh.points`, or of `mesh.cells`.

        A transient takes `steps` equal steps to `problem.duration`. If it is steady, `steps` is 0.
        """
